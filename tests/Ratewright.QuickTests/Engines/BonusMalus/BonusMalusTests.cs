using CsCheck;
using Ratewright.BonusMalus.Engine;
using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The rules of bonus-malus systems and their long run, against published tables and closed forms.</summary>
public class BonusMalusTests
{
    private static readonly BonusMalusSystem Belgium = Build(StepRules.Belgium1971());

    [Fact]
    public void Belgium_has_Lemaires_thirty_states()
    {
        // Each state, then where 0, 1, 2... claims lead, from his transition table.
        const string Printed = """
            18 17.1 18
            17.0 16.1 18
            17.1 16.2 18
            16.0 15.1 18
            16.1 15.2 18
            16.2 15.3 18
            15.0 14.1 17.0 18
            15.1 14.2 17.0 18
            15.2 14.3 17.0 18
            15.3 10 17.0 18
            14.0 13 16.0 18
            14.1 13.2 16.0 18
            14.2 13.3 16.0 18
            14.3 10 16.0 18
            13 12 15.0 18
            13.2 12.3 15.0 18
            13.3 10 15.0 18
            12 11 14.0 17.0 18
            12.3 10 14.0 17.0 18
            11 10 13 16.0 18
            10 9 12 15.0 18
            9 8 11 14.0 17.0 18
            8 7 10 13 16.0 18
            7 6 9 12 15.0 18
            6 5 8 11 14.0 17.0 18
            5 4 7 10 13 16.0 18
            4 3 6 9 12 15.0 18
            3 2 5 8 11 14.0 17.0 18
            2 1 4 7 10 13 16.0 18
            1 1 3 6 9 12 15.0 18
            """;
        var transitions = Belgium.States.Select(state =>
            string.Join(' ', state.Next.Select(next => Belgium.States[next].Name).Prepend(state.Name))
        );
        Assert.Equal(Printed.Split('\n'), transitions.Reverse());
    }

    [Theory]
    [InlineData(
        "1.00",
        "0 0 0 0 0 0 0 0 0 0 0 0 0",
        "0.95 0.90 0.85 0.80 0.76 0.72 0.68 0.64 0.60 0.57 0.54 0.51 0.50"
    )]
    [InlineData("0.72", "1", "0.90")]
    [InlineData("0.8", "s", "0.90")]
    [InlineData("3.00", "1 0 0", "3.50 3.32 1.00")]
    [InlineData("0.50", "0 0 0 1 1", "0.50 0.50 0.50 0.50 0.62")]
    [InlineData("0.50", "0 0 1", "0.50 0.50 0.62")]
    [InlineData("0.50", "0 0 0 2", "0.50 0.50 0.50 0.62")]
    [InlineData("0.51", "2", "0.79")]
    public void The_French_coefficient_is_exact_in_hundredths(string start, string years, string expected)
    {
        var france = Build(new FrenchRules());
        var history = years.Split().Select(year => year == "s" ? new ClaimYear(0, 1) : new ClaimYear(int.Parse(year)));
        Assert.Equal(
            expected.Split(),
            france.Rules.Follow(france.StandingOf(start, "start"), history).Select(step => step.Name)
        );
    }

    [Fact]
    public void French_options_change_the_steps()
    {
        Assert.Equal("0.78", new FrenchRules(roundEachClaim: true).Follow(new Standing(1), [new(2)])[0].Name);
        Assert.Equal(
            ["0.93", "1.11", "1.22"],
            new FrenchRules(touring: true)
                .Follow(new Standing(50), [new(0), new(1), new(0, 1)])
                .Select(step => step.Name)
        );
    }

    [Fact]
    public void Published_stationary_levels_are_reproduced()
    {
        Assert.Equal(
            0.656523,
            Analyse(new StepRules([0.65, 0.70, 0.75, 0.80, 0.85, 0.90, 1], [7], 1, [1]), new(0.1)).Driver.MeanLevel,
            1e-6
        );
        Assert.Equal(
            0.565781,
            Analyse(new StepRules([0.45, 0.55, 0.6167, 0.70, 0.75, 1], [6], 1, [5]), new(0.1)).Driver.MeanLevel,
            1e-6
        );
    }

    [Fact]
    public void A_two_state_table_has_its_closed_forms()
    {
        var analysis = Analyse(
            new TableRules([new("malus", 2, ["bonus", "malus"]), new("bonus", 1, ["bonus", "malus"])], "malus"),
            new(0.3, Shape: 0.4, PurePremium: 100)
        );
        double clean = Math.Exp(-0.3);
        double mixed = Math.Pow(0.4 / 0.7, 0.4);
        Close(2 - clean, analysis.Driver.MeanLevel, 1e-7);
        Close(0.3 * clean / (2 - clean), analysis.Driver.Efficiency, 1e-7);
        Close(Math.Sqrt(clean * (1 - clean)) / (2 - clean), analysis.Driver.Variation, 1e-7);
        Close(1 - clean, analysis.Driver.RelativeLevel, 1e-7);
        Close(100, analysis.Driver.MeanPremium, 1e-7);
        Close(clean, analysis.Driver.Path[0].Distance, 1e-7);
        Close(mixed, analysis.Classes[0].PortfolioShare, 1e-7);
        Close(0.4 / 0.7, analysis.Classes[0].OptimalRelativity, 1e-7);
        Close(100 / (2 - mixed), analysis.Portfolio!.BalancingBasePremium, 1e-7);
    }

    [Fact]
    public void Any_scale_settles_and_its_optimal_relativities_balance()
    {
        var scales = Gen.Select(Gen.Int[2, 12], Gen.Int[1, 2], Gen.Double[0.02, 0.3], Gen.Double[0.3, 30]);
        Seeded.ForAll(scales, cases: 15, scale =>
        {
            var (classes, up, frequency, shape) = scale;
            double[] levels = [.. Enumerable.Range(1, classes).Select(level => (double)level)];
            var rules = new StepRules(levels, [classes], down: 1, [up], returns: [new(3, 1)]);
            var analysis = SystemAnalysis.Of(Build(rules), new(frequency, shape), years: 60, new Calculation());
            Close(1, analysis.Classes.Sum(entry => entry.PortfolioShare * entry.OptimalRelativity), 1e-6);
            Assert.InRange(analysis.Driver.Path[^1].Distance, 0, 1e-6);
        });
    }

    [Fact]
    public void Impossible_systems_name_their_cause()
    {
        Refused("entry_class", () => new StepRules([1, 2], [3], 1, [1]));
        Refused("returns[0].to_class", () => new StepRules([1, 2], [1], 1, [1], returns: [new(2, 5)]));
        Refused("points outside the scale", () => new TableRules([new("a", 1, ["a", "b"])], "a"));
        Refused("no single stationary distribution", () => Build(new StepRules([1, 2], [1], 0, [0])));
        Refused("RATEWRIGHT_MAX_STATES", () =>
            new BonusMalusSystem("", new FrenchRules(), new Calculation(new Limits { States = 400 }))
        );
    }

    private static BonusMalusSystem Build(ScaleRules rules) => new("system", rules, new Calculation());

    private static SystemAnalysis Analyse(ScaleRules rules, Population population) =>
        SystemAnalysis.Of(Build(rules), population, 5, new Calculation());
}
