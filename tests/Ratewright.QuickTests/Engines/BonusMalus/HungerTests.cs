using CsCheck;
using MathNet.Numerics.Distributions;
using Ratewright.BonusMalus.Engine;
using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Lemaire's optimal retentions, against simulated drivers.</summary>
public class HungerTests
{
    private static readonly BonusMalusSystem Belgium = new("belgium", StepRules.Belgium1971(), new Calculation());

    [Fact]
    public void Simulated_drivers_pay_the_analytic_costs_and_gain_nothing_from_other_retentions()
    {
        var problem = new HungerProblem(Belgium, 0.21, 10_000, 0.06, new LognormalSeverity(8.4, 1.3));
        var hunger = problem.Solve(new Calculation());
        double OneDriversCost(Random random, double scale)
        {
            double total = 0;
            double discount = 1;
            int state = Belgium.Entries[0];
            for (int year = 0; year < 200; year++)
            {
                int reported = 0;
                total += discount * 10_000 * Belgium.States[state].Level;
                for (int accidents = Poisson.Sample(random, 0.21); accidents > 0; accidents--)
                {
                    double size = LogNormal.Sample(random, 8.4, 1.3);
                    if (size > scale * hunger.States[state].Retention)
                        reported++;
                    else
                        total += discount * size / Math.Sqrt(1.06);
                }

                state = Belgium.States[state].After(reported);
                discount /= 1.06;
            }

            return total;
        }

        // The same seed gives every multiple of the retentions the same accidents.
        double Cost(double scale)
        {
            var random = new Random(5);
            return Enumerable.Range(0, 40_000).Average(_ => OneDriversCost(random, scale));
        }

        double optimal = Cost(1);
        Close(hunger.States[Belgium.Entries[0]].CostOptimal, optimal, 0.002);
        Close(hunger.States[Belgium.Entries[0]].CostReportingAll, Cost(0), 0.002);
        Assert.All([0.8, 1.25], scale => Assert.True(Cost(scale) > optimal));
    }

    [Fact]
    public void Advice_on_a_claim_runs_from_the_retention_to_the_cost_of_the_lost_classes_at_the_years_end()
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
        double DrawSize() =>
            family == SizeFamily.Lognormal
                ? LogNormal.Sample(random, 8.4, 1.1)
                : Gamma.Sample(random, 1.5, 1.5 / 9_000);
        int state = 0;
        for (int year = 0; year < Years; year++)
        {
            int before = reported.Count;
            for (int accidents = Poisson.Sample(random, 0.2); accidents > 0; accidents--)
            {
                double size = DrawSize();
                if (size > hunger.States[state].Retention)
                    reported.Add(size);
            }

            state = Belgium.States[state].After(reported.Count - before);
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
        Assert.True(estimate.Converged);
        Assert.True(estimate.ReportedFrequency < 0.17);
        Close(0.2, estimate.Frequency, 0.02);
        Close(truth.Mean, estimate.Severity.Mean, 0.02);
        Close(truth.InverseSurvival(0.5), estimate.Severity.InverseSurvival(0.5), 0.02);
    }

    [Fact]
    public void A_retention_above_the_last_band_uses_a_tail_and_says_so()
    {
        var calculation = new Calculation();
        var hunger = new HungerProblem(
            new BonusMalusSystem("france", new FrenchRules(), new Calculation()),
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
    public void Impossible_problems_name_their_cause()
    {
        Refused("interest", () =>
            new HungerProblem(Belgium, 0.1, 100, 0, new GammaSeverity(1, 1)).Solve(new Calculation())
        );
        Refused("overlap", () => new BandedSeverity([new(10, 1, 5), new(8, 1, 9)]));
        Refused("impossible", () => new BandedSeverity([new(10, 1, 12)]));
    }
}
