using CsCheck;
using MathNet.Numerics.Distributions;
using Ratewright.BonusMalus.Engine;
using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

public class BonusMalusTests
{
    private static readonly BonusMalusSystem Belgium = Build(StepRules.Belgium1971());

    [Fact]
    public void Belgium_has_Lemaires_thirty_states()
    {
        // Each state, then where 0, 1, 2... claims lead, from his transition table.
        const string Printed =
            "18 17.1 18|17.0 16.1 18|17.1 16.2 18|16.0 15.1 18|16.1 15.2 18|16.2 15.3 18|15.0 14.1 17.0 18|15.1 14.2 17.0 18|15.2 14.3 17.0 18|15.3 10 17.0 18|"
            + "14.0 13 16.0 18|14.1 13.2 16.0 18|14.2 13.3 16.0 18|14.3 10 16.0 18|13 12 15.0 18|13.2 12.3 15.0 18|13.3 10 15.0 18|12 11 14.0 17.0 18|12.3 10 14.0 17.0 18|"
            + "11 10 13 16.0 18|10 9 12 15.0 18|9 8 11 14.0 17.0 18|8 7 10 13 16.0 18|7 6 9 12 15.0 18|6 5 8 11 14.0 17.0 18|5 4 7 10 13 16.0 18|4 3 6 9 12 15.0 18|"
            + "3 2 5 8 11 14.0 17.0 18|2 1 4 7 10 13 16.0 18|1 1 3 6 9 12 15.0 18";
        Assert.Equal(
            Printed.Split('|'),
            Belgium
                .States.Reverse()
                .Select(state =>
                    string.Join(' ', state.Next.Select(next => Belgium.States[next].Name).Prepend(state.Name))
                )
        );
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
        double clean = Math.Exp(-0.3),
            mixed = Math.Pow(0.4 / 0.7, 0.4);
        Close(
            [2 - clean, 0.3 * clean / (2 - clean), Math.Sqrt(clean * (1 - clean)) / (2 - clean), 1 - clean, 100, clean],
            [
                analysis.Driver.MeanLevel,
                analysis.Driver.Efficiency,
                analysis.Driver.Variation,
                analysis.Driver.RelativeLevel,
                analysis.Driver.MeanPremium,
                analysis.Driver.Path[0].Distance,
            ],
            1e-7
        );
        Close(
            [mixed, 0.4 / 0.7, 100 / (2 - mixed)],
            [
                analysis.Classes[0].PortfolioShare!.Value,
                analysis.Classes[0].OptimalRelativity!.Value,
                analysis.Portfolio!.BalancingBasePremium!.Value,
            ],
            1e-7
        );
    }

    [Fact]
    public void Any_scale_settles_and_its_optimal_relativities_balance() =>
        Gen.Select(Gen.Int[2, 12], Gen.Int[1, 2], Gen.Double[0.02, 0.3], Gen.Double[0.3, 30])
            .Sample(
                (classes, up, frequency, shape) =>
                {
                    var analysis = SystemAnalysis.Of(
                        Build(
                            new StepRules(
                                [.. Enumerable.Range(1, classes).Select(level => (double)level)],
                                [classes],
                                1,
                                [up],
                                returns: [new(3, 1)]
                            )
                        ),
                        new(frequency, shape),
                        60,
                        new Calculation()
                    );
                    Close(1, analysis.Classes.Sum(entry => entry.PortfolioShare * entry.OptimalRelativity), 1e-6);
                    Assert.InRange(analysis.Driver.Path[^1].Distance, 0, 1e-6);
                },
                seed: "0N0XIzNsQ0O2",
                iter: 15,
                threads: 1
            );

    [Fact]
    public void Simulated_drivers_pay_the_analytic_costs_and_gain_nothing_from_other_retentions()
    {
        var problem = new HungerProblem(Belgium, 0.21, 10_000, 0.06, new LognormalSeverity(8.4, 1.3));
        var hunger = problem.Solve(new Calculation());
        double Cost(double scale)
        {
            // Every policy meets the same accidents.
            var random = new Random(5);
            return Enumerable
                .Range(0, 40_000)
                .Average(_ =>
                {
                    double total = 0,
                        discount = 1;
                    for (int year = 0, state = Belgium.Entries[0]; year < 200; year++, discount /= 1.06)
                    {
                        int reported = 0;
                        total += discount * 10_000 * Belgium.States[state].Level;
                        for (int accidents = Poisson.Sample(random, 0.21); accidents > 0; accidents--)
                        {
                            double size = LogNormal.Sample(random, 8.4, 1.3);
                            (reported, total) =
                                size > scale * hunger.States[state].Retention
                                    ? (reported + 1, total)
                                    : (reported, total + discount * size / Math.Sqrt(1.06));
                        }

                        state = Belgium.States[state].After(reported);
                    }

                    return total;
                });
        }

        double optimal = Cost(1);
        Close(
            [hunger.States[Belgium.Entries[0]].CostOptimal, hunger.States[Belgium.Entries[0]].CostReportingAll],
            [optimal, Cost(0)],
            0.002
        );
        Assert.All([0.8, 1.25], scale => Assert.True(Cost(scale) > optimal));
    }

    [Fact]
    public void Advice_follows_the_second_equation_through_the_year()
    {
        var problem = new HungerProblem(Belgium, 0.21, 10_000, 0.06, new LognormalSeverity(8.4, 1.3));
        var hunger = problem.Solve(new Calculation());
        HungerState State(string name) => hunger.States.Single(state => state.State == name);
        ClaimAdvice Ask(double amount, double time = 0, int claims = 0) =>
            problem.Advise(hunger, "6", amount, time, claims, new Calculation());
        Close(State("6").Retention, Ask(1).Threshold, 1e-7);
        Assert.Equal((false, true), (Ask(State("6").Retention - 1).Report, Ask(State("6").Retention + 1).Report));
        Close(State("11").CostOptimal - State("8").CostOptimal, Ask(1, 1 - 1e-10, 1).Threshold, 1e-7);
    }

    [Theory]
    [InlineData(SizeFamily.Lognormal)]
    [InlineData(SizeFamily.Gamma)]
    public void The_true_claims_are_recovered_from_the_reported_ones(SizeFamily family)
    {
        Severity truth =
            family == SizeFamily.Lognormal ? new LognormalSeverity(8.4, 1.1) : new GammaSeverity(1.5, 9_000);
        var problem = new HungerProblem(Belgium, 0.2, 10_000, 0.06, truth);
        var hunger = problem.Solve(new Calculation());
        var random = new Random(9);
        List<double> reported = [];
        const int Years = 2_000_000;
        for (
            int year = 0, state = 0, before = 0;
            year < Years;
            year++, state = Belgium.States[state].After(reported.Count - before), before = reported.Count
        )
        {
            for (int accidents = Poisson.Sample(random, 0.2); accidents > 0; accidents--)
            {
                if (
                    (
                        family == SizeFamily.Lognormal
                            ? LogNormal.Sample(random, 8.4, 1.1)
                            : Gamma.Sample(random, 1.5, 1.5 / 9_000)
                    )
                        is var size
                    && size > hunger.States[state].Retention
                )
                    reported.Add(size);
            }
        }

        var estimate = TrueClaims.Estimate(
            problem with
            {
                Frequency = (double)reported.Count / Years,
                Sizes = new EmpiricalSeverity(reported),
            },
            family,
            new Calculation()
        );
        Assert.True(estimate.Converged && estimate.ReportedFrequency < 0.17);
        Close(
            [0.2, truth.Mean, truth.InverseSurvival(0.5)],
            [estimate.Frequency, estimate.Severity.Mean, estimate.Severity.InverseSurvival(0.5)],
            0.02
        );
    }

    [Fact]
    public void A_retention_above_the_last_band_uses_a_tail_and_says_so()
    {
        var calculation = new Calculation();
        var hunger = new HungerProblem(
            Build(new FrenchRules()),
            0.1,
            1_000,
            0.04,
            new BandedSeverity([new(500, 60, 200), new(null, 40, 3_000)])
        ).Solve(calculation);
        Assert.True(hunger.Summary.Converged);
        var high = hunger.States.MaxBy(state => state.Retention)!;
        Close(1 - 0.4 * Math.Pow(500 / high.Retention, 1.2), high.ProbabilityUnreported);
        calculation.Warned("retention_in_tail");
    }

    [Fact]
    public void Impossible_systems_name_their_cause()
    {
        Refused("entry_class", () => new StepRules([1, 2], [3], 1, [1]));
        Refused("returns[0].to_class", () => new StepRules([1, 2], [1], 1, [1], returns: [new(2, 5)]));
        Refused("points outside the scale", () => new TableRules([new("a", 1, ["a", "b"])], "a"));
        Refused("no single stationary distribution", () => Build(new StepRules([1, 2], [1], 0, [0])));
        Refused("interest", () =>
            new HungerProblem(Belgium, 0.1, 100, 0, new GammaSeverity(1, 1)).Solve(new Calculation())
        );
        Refused("overlap", () => new BandedSeverity([new(10, 1, 5), new(8, 1, 9)]));
        Refused("impossible", () => new BandedSeverity([new(10, 1, 12)]));
        Refused("RATEWRIGHT_MAX_STATES", () =>
            new BonusMalusSystem("", new FrenchRules(), new Calculation(new Limits { States = 400 }))
        );
    }

    private static BonusMalusSystem Build(ScaleRules rules) => new("system", rules, new Calculation());

    private static SystemAnalysis Analyse(ScaleRules rules, Population population) =>
        SystemAnalysis.Of(Build(rules), population, 5, new Calculation());
}
