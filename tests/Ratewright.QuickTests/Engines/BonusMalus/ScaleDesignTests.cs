using MathNet.Numerics.Distributions;
using Ratewright.BonusMalus.Engine;
using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

public class ScaleDesignTests
{
    private static readonly Population Drivers = new(Frequency: 0.2, Shape: 1.3, BasePremium: 400);
    private static readonly DesignHunger Hunger = new(Interest: 0.05, new LognormalSeverity(7, 1.1));
    private static readonly DriverSimulation Simulation = new(0.2, 1.3, 400, 0.05, Mu: 7, Sigma: 1.1);

    [Fact]
    public void Two_classes_have_their_closed_form()
    {
        // A driver is in the best class after a clean year, so its level is the posterior mean after one.
        double share = Math.Pow(1.3 / 1.5, 1.3);
        double[] levels = [1.3 / 1.5, (1 - share * 1.3 / 1.5) / (1 - share)];
        var best = Best(new([2], [1]));
        Close(levels, best.Levels);
        Close(1 + 1 / 1.3 - share * levels[0] * levels[0] - (1 - share) * levels[1] * levels[1], best.MeanSquaredError);

        double floor = 1 / (share + 1.5 * (1 - share));
        Close([floor, 1.5 * floor], Best(new([2], [1]) { MaxRatio = 1.5 }).Levels);
    }

    [Fact]
    public void Without_a_limit_the_levels_are_Norbergs()
    {
        var best = Best(new([10], [2]));
        var analysis = SystemAnalysis.Of(SystemOf(best.Levels, 2), Drivers, years: 0, new Calculation());
        Close(analysis.Classes.Select(entry => entry.OptimalRelativity!.Value), best.Levels);
    }

    [Fact]
    public void No_other_admissible_levels_do_better_for_any_drivers()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 40; trial++)
        {
            var drivers = new Population(
                Math.Exp(ContinuousUniform.Sample(random, -7, 2)),
                Math.Exp(ContinuousUniform.Sample(random, -4, 5))
            );
            double ratio = 1 + Math.Exp(ContinuousUniform.Sample(random, -4, 2));
            var settings = new DesignSettings([random.Next(2, 16)], [random.Next(1, 7)])
            {
                MaxRatio = ratio,
                LapseRate = trial % 2 * 0.2,
            };
            var best = ScaleDesign.Search(settings, drivers, null, new Calculation()).Candidates[0];
            AssertAdmissible(best, ratio);

            // The problem is convex, and every admissible scale is a blend of those with one full jump, or none.
            // So the levels are the best if the error falls towards none of these.
            for (int jump = 0; jump < best.Classes; jump++)
            {
                double[] corner = [.. best.Levels.Select((_, index) => index < jump ? 1 : ratio)];
                double mean = corner.Zip(best.Shares, (level, share) => level * share).Sum();
                double Slope(int index) =>
                    best.Shares[index]
                    * (best.Levels[index] - best.MeanRiskFactors[index])
                    * (corner[index] / mean - best.Levels[index]);
                Assert.InRange(Enumerable.Range(0, best.Classes).Sum(Slope), -1e-9, double.MaxValue);
            }
        }
    }

    [Fact]
    public void A_lapse_rate_weighs_the_years_since_entry_and_the_best_entry_class_is_proposed()
    {
        var settings = new DesignSettings([7], [2]) { LapseRate = 0.15, MaxRatio = 3 };
        var best = Best(settings);
        var path = SystemAnalysis
            .Of(SystemOf(best.Levels, 2, best.EntryClass), Drivers, 200, new Calculation())
            .Portfolio!.Path;
        double Share(int index) => path.Sum(year => 0.15 * Math.Pow(0.85, year.Year) * year.Shares[index]);
        Close(Enumerable.Range(0, 7).Select(Share), best.Shares);

        var byEntry = Enumerable.Range(1, 7).Select(entry => Best(settings with { EntryClass = entry }));
        Assert.Equal(byEntry.MinBy(candidate => candidate.MeanSquaredError)!.EntryClass, best.EntryClass);
    }

    [Theory]
    [InlineData(2, 0, null)]
    [InlineData(3, 0.12, 0.2)]
    public void Simulated_drivers_bear_out_the_figures_with_hunger(int up, double lapse, double? limit)
    {
        var best = Best(
            new([6], [up])
            {
                MaxRatio = 4,
                LapseRate = lapse,
                MaxUnreported = limit,
            },
            Hunger
        );
        AssertAdmissible(best, 4);
        var designed = Simulation.Run(best.Levels, up, best.EntryClass, lapse, years: 5_000);
        Within(best.MeanSquaredError, designed.Error, 0.004);
        Within(1, designed.MeanLevel, 0.004);
        Within(best.UnreportedShare!.Value, designed.Unreported, 0.004);

        var naive = best.IgnoringHunger!;
        var real = Simulation.Run(naive.Levels, up, naive.EntryClass, lapse, years: 5_000);
        Within(naive.MeanSquaredError, real.Error, 0.004);
        Within(naive.MeanLevel, real.MeanLevel, 0.004);
        Within(naive.UnreportedShare, real.Unreported, 0.004);
        Assert.True(
            real.MeanLevel < 0.99 && real.Error > naive.PromisedError + 0.02,
            "hunger must matter in this case"
        );
        if (limit is { } most)
            Assert.InRange(best.UnreportedShare.Value, most - 1e-3, most);
    }

    [Fact]
    public void With_hunger_no_nearby_levels_do_better_by_the_general_solver()
    {
        var best = Best(new([5], [2]) { MaxRatio = 4 }, Hunger);
        var (error, mean) = ByGeneralSolver(best.Levels);
        Close([best.MeanSquaredError, 1], [error, mean], 1e-5);
        Assert.True(error < best.IgnoringHunger!.RebalancedError - 0.005);

        // Raise or lower the levels from one class on, and balance again.
        foreach (int from in Enumerable.Range(1, 4))
        {
            foreach (double change in (double[])[0.97, 1.03])
            {
                double[] levels = [.. best.Levels.Select((level, index) => index < from ? level : change * level)];
                if (levels[from] < levels[from - 1])
                    continue;
                var other = ByGeneralSolver(levels);
                while (Math.Abs(other.MeanLevel - 1) > 1e-5)
                {
                    levels = Array.ConvertAll(levels, level => level / other.MeanLevel);
                    other = ByGeneralSolver(levels);
                }

                Assert.True(other.Error > error, $"from class {from + 1} × {change}");
            }
        }
    }

    [Fact]
    public void Hunger_fades_when_accidents_dwarf_the_premium_and_the_currency_does_not_matter()
    {
        var settings = new DesignSettings([5], [2]) { MaxRatio = 3 };
        Close(
            Best(settings).Levels,
            Best(settings, Hunger with { Sizes = new LognormalSeverity(16, 1.1) }).Levels,
            1e-3
        );

        var inCents = Hunger with { Sizes = new LognormalSeverity(7 + Math.Log(100), 1.1) };
        var design = ScaleDesign.Search(settings, Drivers with { BasePremium = 40_000 }, inCents, new Calculation());
        Close(Best(settings, Hunger).Levels, design.Candidates[0].Levels, 1e-4);
    }

    [Fact]
    public void A_candidate_is_efficient_unless_another_beats_it_on_both_counts()
    {
        static ScaleDesign Part(int classes, double error, double hidden) =>
            new(0.2, 1.3, 400, 0, [new ScaleCandidate(classes, 1, 1, error, 1, hidden, [], [], [])]);

        var design = ScaleDesign.Join([Part(2, 0.7, 0.1), Part(3, 0.5, 0.4), Part(4, 0.65, 0.3), Part(5, 0.6, 0.2)]);
        Assert.Equal([3, 5, 4, 2], design.Candidates.Select(candidate => candidate.Classes));
        Assert.Equal([true, true, false, true], design.Candidates.Select(candidate => candidate.Efficient));
        Refused("must share", () => ScaleDesign.Join([Part(2, 0.7, 0.1), Part(3, 0.5, 0.4) with { Shape = 2 }]));
    }

    [Fact]
    public void Steps_past_the_worst_class_are_one_candidate_and_bad_settings_are_refused()
    {
        var design = ScaleDesign.Search(new([3], [1, 2, 5]), Drivers, null, new Calculation());
        Assert.Equal([1, 2], design.Candidates.Select(candidate => candidate.Up).Order());
        Refused("design.classes: must be from 2", () => Best(new([1], [1])));
        Refused("design.max_ratio: must be above 1", () => Best(new([5], [1]) { MaxRatio = 0.5 }));
        Refused("design.lapse_rate", () => Best(new([5], [1]) { LapseRate = 15 }));
        Refused("design.entry_class", () => Best(new([5, 9], [1]) { EntryClass = 7 }));
        Refused("design.max_unreported: needs hunger", () => Best(new([5], [1]) { MaxUnreported = 0.2 }));
        Refused("RATEWRIGHT_MAX_CHAIN_WORK", () => Best(new([48, 49, 50], [1, 2, 3]), Hunger));
        Refused("shape: is needed", () => ScaleDesign.Search(new([5], [1]), new(0.1), null, new Calculation()));
    }

    private static ScaleCandidate Best(DesignSettings settings, DesignHunger? hunger = null) =>
        ScaleDesign.Search(settings, Drivers, hunger, new Calculation()).Candidates[0];

    private static BonusMalusSystem SystemOf(IReadOnlyList<double> levels, int up, int entry = 1) =>
        new("designed", new StepRules(levels, [entry], down: 1, [up]), new Calculation());

    private static void AssertAdmissible(ScaleCandidate candidate, double maxRatio)
    {
        Assert.Equal(candidate.Levels.Order(), candidate.Levels);
        Assert.InRange(candidate.Levels[^1] / candidate.Levels[0], 1, maxRatio * (1 + 1e-12));
        Close(1, candidate.Levels.Zip(candidate.Shares, (level, share) => level * share).Sum());
    }

    /// <summary>Solves each kind of driver as any system is solved, and sums by the trapezoid rule in ln Θ.</summary>
    private static (double Error, double MeanLevel) ByGeneralSolver(IReadOnlyList<double> levels)
    {
        const double Step = 0.25;
        var system = SystemOf(levels, up: 2);
        double error = 0;
        double meanLevel = 0;
        foreach (double factor in Enumerable.Range(-44, 58).Select(node => Math.Exp(node * Step)))
        {
            double weight = Step * factor * Gamma.PDF(1.3, 1.3, factor);
            var states = new HungerProblem(system, 0.2 * factor, 400, 0.05, Hunger.Sizes)
                .Solve(new Calculation())
                .States;
            error += weight * states.Sum(state => state.ShareOptimal * Math.Pow(factor - state.Level, 2));
            meanLevel += weight * states.Sum(state => state.ShareOptimal * state.Level);
        }

        return (error, meanLevel);
    }
}
