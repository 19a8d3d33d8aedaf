using Ratewright.BonusMalus.Engine;
using Ratewright.Experience.Engine;
using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>
/// Experience and bonus-malus requests that are too large to answer, or at the edge of what numbers can hold.
/// </summary>
public class RatingLimitTests
{
    [Fact]
    public void Tables_too_large_to_hold_are_refused_and_large_useful_ones_are_not()
    {
        static Scales Tabulate(int rules, int years, int maxClaims)
        {
            RuleSpec[] specs = [.. Enumerable.Repeat(new RuleSpec(RuleKind.Brichler), rules)];
            return Scales.Tabulate(
                new ScaleSettings(0.1, null, specs, years, maxClaims),
                null,
                null,
                new Calculation()
            );
        }

        Refused("rules: give at most 200", () => Tabulate(2_000, 100, 100));
        Refused("give fewer rules, years or max_claims", () => Tabulate(200, 100, 100));
        Assert.Equal(30, Tabulate(30, 40, 20).Tables.Count);
    }

    [Theory]
    [InlineData(1e-300)]
    [InlineData(1e-20)]
    [InlineData(1e11)]
    [InlineData(1e300)]
    public void A_driver_is_rated_under_any_shape(double shape)
    {
        MixingLaw[] mixings =
        [
            MixingLaw.Gamma(shape),
            MixingLaw.Delaporte(shape, 0.3),
            MixingLaw.InverseGaussian(shape),
        ];
        foreach (var law in mixings)
        {
            var rating = new BayesRule("bayes", law).Rate([new DriverYear(1, 0.1, 0)]);
            Assert.InRange(rating.Relativity, 0, 1 + 1e-9);
            Assert.InRange(rating.Lower!.Value, 0, rating.Upper!.Value);
        }
    }

    [Fact]
    public void A_history_too_long_to_rate_at_once_is_refused()
    {
        var rule = new BayesRule("bayes", MixingLaw.Delaporte(1, 0.5));
        Refused("at most 20,000 claims", () =>
            rule.Rate([.. Enumerable.Repeat(new DriverYear(1_000, 1, 1_000), 1_000)])
        );
        Refused("which is too many", () => rule.Rate([new DriverYear(1e200, 1e200, 0)]));
    }

    [Fact]
    public void A_chain_that_would_take_hours_is_refused_before_it_is_solved()
    {
        const int States = 1_500;
        var random = new Random(1);
        TableState Tangled(int state) =>
            new(
                $"{state}",
                1 + state,
                [$"{Math.Max(0, state - 1)}", $"{random.Next(States)}", $"{random.Next(States)}", $"{States - 1}"]
            );
        var rules = new TableRules([.. Enumerable.Range(0, States).Select(Tangled)], "0");
        var system = new BonusMalusSystem("tangled", rules, new Calculation());
        Refused("RATEWRIGHT_MAX_CHAIN_WORK", () =>
            SystemAnalysis.Of(system, new Population(0.1, Shape: 1), 30, new Calculation())
        );
    }

    [Fact]
    public void The_largest_sweep_of_the_French_system_is_within_the_limit()
    {
        var french = new BonusMalusSystem("france", new FrenchRules(), new Calculation());
        Assert.InRange(1_000 * ChainWork.OfHunger(french) / 1e6, 1, new Limits().ChainWork);
    }
}
