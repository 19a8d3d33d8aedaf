using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using Ratewright.Tariff.Engine.Demand;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The optimiser against brute force, and against a bisection of the dual.</summary>
public class OptimiserTests
{
    private static readonly OptimiseSettings Coarse = new() { Range = [0.8, 1.2], Step = 0.1 };

    private static readonly DemandModel Model = new(
        false,
        new Rating("", [], []),
        new PriceEffect(PriceEvidence.Randomised, 4, 3, 5, -0.5, -0.6, -0.4)
        {
            LowestChange = -0.1,
            HighestChange = 0.1,
        }
    );

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(1e-6, 0.3)]
    [InlineData(1e9, 0.3)]
    [InlineData(1, 4)]
    public void Single_policies_equal_brute_force_at_any_scale_and_however_lopsided(double unit, double spread)
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var book = new Book(1 + seed % 6, seed, unit, spread, hasLimits: seed % 3 == 0);
            var settings = seed % 2 == 0 ? Coarse : Coarse with { MinVolume = 0.999 * book.Total(_ => 1).Premium };
            var optimum = book.Optimiser(settings).ByPolicy(book.Held);

            double best = BruteForce(book, settings, book.Count, multipliers => policy => multipliers[policy]);
            Close(best, optimum.Best.Margin);
            Assert.True(optimum.IsProven && optimum.Bound >= optimum.Best.Margin);
            Assert.All(optimum.Prices!.Prices.Index(), own =>
                Assert.InRange(own.Item, book.Held.Lowest[own.Index], book.Held.Highest[own.Index])
            );
        }
    }

    [Theory]
    [InlineData(4, 0)]
    [InlineData(3, 2)]
    public void Levels_equal_brute_force(int first, int second)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var book = new Book(24, seed, 1, seed % 2 == 0 ? 0.3 : 2, hasLimits: seed % 3 == 0);
            var settings = seed % 4 == 0 ? Coarse with { MinVolume = book.Total(_ => 1).Premium } : Coarse;
            var (optimum, _) = book.Optimiser(settings).ByLevel(Factors(book, first, second), book.Held.Times);

            Func<int, double> Products(double[] multipliers) =>
                policy => multipliers[policy % first] * (second > 0 ? multipliers[first + policy / first % second] : 1);
            Close(BruteForce(book, settings, first + second, Products), optimum.Best.Margin);
            Assert.True(optimum.IsProven);
        }
    }

    [Fact]
    public void Optimising_one_factor_at_a_time_comes_close_to_the_best_of_all_combinations()
    {
        double[] grid = new OptimiseSettings { Range = [0.88, 1.12], Step = 0.02 }.CheckedGrid();
        for (int seed = 0; seed < 6; seed++)
        {
            var book = new Book(90, seed, 1, 0.3, hasLimits: seed % 3 == 1);
            int[][] levels = [.. Factors(book, 6, 3).Select(factor => factor.LevelOfCustomer)];
            var search = new LevelSearch(
                new LevelCells(levels, book.Of, grid, new Calculation()),
                grid,
                new Calculation()
            );
            var floor = new Floor(Measure.Retention, book.Total(_ => 1).Kept);
            var (ofAll, byTurns) = (search.Solve(floor), search.SolveByTurns(floor));

            Assert.True(ofAll.IsProven && !byTurns.IsProven && floor.IsMetBy(byTurns.Total));
            Assert.InRange(ofAll.Total.Margin, byTurns.Total.Margin * (1 - 1e-12), byTurns.Bound!.Value);
            Close(ofAll.Total.Margin, byTurns.Total.Margin, 0.01);
        }
    }

    [Theory]
    [InlineData(50_000, 0.3, false)]
    [InlineData(20_000, 3, true)]
    public void A_large_book_meets_the_dual_bound_and_its_frontier_falls(int policies, double spread, bool hasLimits)
    {
        var book = new Book(policies, 1, 1, spread, hasLimits);
        var settings = new OptimiseSettings();
        var optimum = book.Optimiser(settings).ByPolicy(book.Held);

        double[] grid = settings.CheckedGrid();
        Outcome[][] table =
        [
            .. Enumerable.Range(0, policies).Select(policy => grid.Select(by => book.Of(policy, by)).ToArray()),
        ];
        double required = book.Total(_ => 1).Kept;
        Outcome BestAt(double rate) =>
            table.Aggregate(default(Outcome), (sum, own) =>
                sum + own.MaxBy(option => option.Margin + rate * option.Kept)
            );
        var (low, high) = (0.0, 1e5);
        for (int halving = 0; halving < 36; halving++)
        {
            double middle = (low + high) / 2;
            if (BestAt(middle).Kept < required)
                low = middle;
            else
                high = middle;
        }

        Close(BestAt(high).Margin + high * (BestAt(high).Kept - required), optimum.Bound, 1e-9);
        Close(optimum.Bound!.Value, optimum.Best.Margin, 1e-5);
        Assert.True(optimum.Best.Retention >= optimum.Before.Retention - 1e-11);
        Close(BestAt(0).Margin, optimum.Frontier[0].Margin);
        Close(book.Total(_ => grid[0]).Kept / policies, optimum.Frontier[^1].Retention);
        Assert.All(optimum.Frontier.Zip(optimum.Frontier.Skip(1)), pair =>
            Assert.True(pair.First.Margin > pair.Second.Margin && pair.First.Retention < pair.Second.Retention)
        );
    }

    [Fact]
    public void Identical_policies_are_split_between_two_prices_to_meet_the_floor()
    {
        const int Policies = 30_000;
        double[] All(double value) => [.. Enumerable.Repeat(value, Policies)];
        double Kept(double price) => 1 / (1 + Math.Exp(-2) * Math.Pow(price / 100, 4));
        var customers = new Customers(All(100), All(-2), All(4), All(70), All(1));
        var settings = new OptimiseSettings { MinRetention = (2 * Kept(103) + Kept(104)) / 3 };
        var calculation = new Calculation();

        var optimum = new PriceOptimiser(Model, customers, All(100), settings, calculation).ByPolicy(
            new(All(100), All(0), All(1e9))
        );

        Close(20_000 * 33 * Kept(103) + 10_000 * 34 * Kept(104), optimum.Best.Margin);
        Assert.Equal(
            [(1.03, 20_000), (1.04, 10_000)],
            optimum.Multipliers.Where(own => own.Rows > 0).Select(own => (own.Multiplier, own.Rows))
        );
        Assert.Empty(calculation.Warnings);
    }

    [Fact]
    public void Prices_beyond_those_observed_or_at_the_end_of_the_range_are_doubted()
    {
        var book = new Book(200, 2, 1, 0.3, hasLimits: false);
        var calculation = new Calculation();
        book.Optimiser(Coarse with { MinRetention = 0 }, calculation).ByPolicy(book.Held);

        calculation.Warned("beyond_observed_prices");
        calculation.Warned("optimum_at_end_of_range");
    }

    [Fact]
    public void A_floor_out_of_reach_and_a_grid_that_does_not_fit_are_refused()
    {
        var book = new Book(12, 3, 1, 0.3, hasLimits: false);
        string most = $"the most is {book.Total(_ => 0.8).Kept / 12:F4}";
        var tooHigh = Coarse with { MinRetention = 0.9999 };

        Refused(most, () => book.Optimiser(tooHigh).ByPolicy(book.Held));
        Refused(most, () => book.Optimiser(tooHigh).ByLevel(Factors(book, 3, 0), book.Held.Times));
        Refused("whole steps", () => book.Optimiser(Coarse with { Step = 0.15 }));
        Refused("such as [0.9, 1.1]", () => book.Optimiser(Coarse with { Range = [-0.1, 0.1] }));
        Refused("not both", () => book.Optimiser(Coarse with { MinRetention = 0.5, MinVolume = 1 }));
    }

    private static OptimisedFactor[] Factors(Book book, int first, int second)
    {
        OptimisedFactor Of(string name, int levels, int stride) =>
            new(
                name,
                [.. Enumerable.Range(0, levels).Select(level => $"{level}")],
                [.. Enumerable.Range(0, book.Count).Select(policy => policy / stride % levels)]
            );

        return second > 0 ? [Of("first", first, 1), Of("second", second, first)] : [Of("first", first, 1)];
    }

    private static IEnumerable<int[]> Combinations(int choices, int options) =>
        choices == 0
            ?
            [
                [],
            ]
            : Combinations(choices - 1, options)
                .SelectMany(_ => Enumerable.Range(0, options), (rest, option) => (int[])[.. rest, option]);

    private static double BruteForce(
        Book book,
        OptimiseSettings settings,
        int choices,
        Func<double[], Func<int, double>> productsOf
    )
    {
        double[] grid = settings.CheckedGrid();
        double kept = book.Total(_ => 1).Kept;
        return Combinations(choices, grid.Length)
            .Select(options => book.Total(productsOf([.. options.Select(option => grid[option])])))
            .Where(total => settings.MinVolume is { } volume ? total.Premium >= volume : total.Kept >= kept)
            .Max(total => total.Margin);
    }

    /// <summary>
    /// Synthetic policies. Their slopes run from 0.3, where the margin is not concave in the retention, to 12.
    /// </summary>
    private sealed class Book
    {
        public Book(int policies, int seed, double unit, double spread, bool hasLimits)
        {
            var random = new Random(seed);
            double[] Each(Func<int, double> ofPolicy) => [.. Enumerable.Range(0, policies).Select(ofPolicy)];
            double[] slopes = [0.3, 2, 5, 12];
            double[] previous = Each(_ => unit * LogNormal.Sample(random, 6, spread));
            Customers = new Customers(
                previous,
                Each(_ => Normal.Sample(random, -1.5, 1)),
                Each(_ => slopes[random.Next(slopes.Length)]),
                Each(policy => previous[policy] * LogNormal.Sample(random, -0.3, 0.3)),
                Each(_ => 1)
            );
            Held = new HeldPrices(
                Each(policy => previous[policy] * ContinuousUniform.Sample(random, 0.95, 1.1)),
                Each(policy => hasLimits ? 0.93 * previous[policy] : 0),
                Each(policy => hasLimits ? 1.15 * previous[policy] : double.MaxValue)
            );
        }

        public Customers Customers { get; }

        public HeldPrices Held { get; }

        public int Count => Customers.Count;

        public PriceOptimiser Optimiser(OptimiseSettings settings, Calculation? calculation = null) =>
            new(Model, Customers, Held.Offered, settings, calculation ?? new Calculation());

        public Outcome Of(int policy, double multiplier)
        {
            double price = Math.Min(
                Math.Max(Held.Offered[policy] * multiplier, Held.Lowest[policy]),
                Held.Highest[policy]
            );
            double odds =
                Math.Exp(Customers.LogOdds[policy])
                * Math.Pow(price / Customers.References[policy], Customers.Slopes[policy]);
            return new Outcome(1 / (1 + odds), price / (1 + odds), (price - Customers.Costs[policy]) / (1 + odds));
        }

        public Outcome Total(Func<int, double> multiplierOf) =>
            Enumerable
                .Range(0, Count)
                .Aggregate(default(Outcome), (sum, policy) => sum + Of(policy, multiplierOf(policy)));
    }
}
