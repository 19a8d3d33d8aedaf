using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Demand;

/// <summary>An option for each item.</summary>
/// <param name="Bound">No choice that meets the floor has more margin.</param>
/// <param name="IsProven">No choice that meets the floor has more margin than this one.</param>
internal sealed record Choice(int[] Options, Outcome Total, double Bound, bool IsProven);

/// <summary>Gives each item the option that makes the most margin in all, while enough is kept.</summary>
/// <remarks>
/// This is a multiple-choice knapsack. Every item starts at its best margin. The steps along the items' hulls are then
/// taken, the cheapest first, until the floor is met. The rate λ of the last step gives the bound
/// Σ max(margin + λ × amount) − λ × floor, which is within that one step of the choice.
/// The steps of a large book are never stored. One pass sums them into buckets by rate, and another sorts the steps of
/// the bucket in which a floor is met.
/// </remarks>
internal sealed class PriceSearch
{
    private const int MostStepsInOneBucket = 100_000;

    // A bucket is the leading bits of a rate in single precision, so its rates are within 0.4% of each other.
    private const int BucketBits = 16;

    // The parts depend on the data alone, so threads cannot change a sum.
    private const int PartsOfLargeBook = 8;

    private readonly IPriceOptions _options;
    private readonly Measure _measure;
    private readonly Calculation _calculation;
    private readonly int _parts;
    private readonly int _shift;

    // By bucket, the total before any of its steps. The last entry is the total after all.
    private readonly Outcome[] _before;

    public PriceSearch(IPriceOptions options, Measure measure, Calculation calculation)
    {
        _options = options;
        _measure = measure;
        _calculation = calculation;
        bool isLarge = (long)options.Items * options.Options > MostStepsInOneBucket;
        _parts = isLarge ? PartsOfLargeBook : 1;
        _shift = isLarge ? 31 - BucketBits : 31;
        _before = new Outcome[(isLarge ? 1 << BucketBits : 1) + 1];

        var sums = new Outcome[_parts][];
        calculation.For(_parts, part => sums[part] = SumByBucket(part));
        for (int bucket = 0; bucket < _before.Length; bucket++)
        {
            _before[bucket] = bucket > 0 ? _before[bucket - 1] : default;
            foreach (var ofPart in sums)
                _before[bucket] += ofPart[bucket];
        }
    }

    /// <summary>With every item at its best margin.</summary>
    public Outcome MostProfitable => _before[0];

    /// <summary>With every item at the option that keeps most.</summary>
    public Outcome Fullest => _before[^1];

    /// <summary>Floors at equal distances, from that of <see cref="MostProfitable"/> to the highest.</summary>
    public static Floor[] Spread(Outcome mostProfitable, Outcome fullest, int points) =>
        [
            .. Enumerable
                .Range(0, points)
                .Select(point => double.Lerp(mostProfitable.Kept, fullest.Kept, point / (points - 1.0)))
                .Select(kept => new Floor(Measure.Retention, kept)),
        ];

    /// <summary>The totals at which the cheapest steps meet each of some floors.</summary>
    public Outcome[] Frontier(Floor[] floors)
    {
        int[] buckets = Array.ConvertAll(floors, BucketThatMeets);
        var steps = Collect(buckets, options: null);
        Outcome TotalAt(Floor floor, int bucket)
        {
            var total = _before[bucket];
            foreach (var step in steps[bucket].TakeWhile(_ => !floor.IsMetBy(total)))
                total += step.Change;
            return total;
        }

        return [.. floors.Zip(buckets, TotalAt)];
    }

    /// <summary>The best choice that meets a floor or, if none does, the one that keeps most.</summary>
    public Choice Solve(Floor floor)
    {
        floor = floor with { Amount = Math.Min(floor.Amount, floor.AmountOf(Fullest)) };
        int bucket = BucketThatMeets(floor);
        var options = new int[_options.Items];
        var total = _before[bucket];
        double rate = 0;
        foreach (var step in Collect([bucket], options)[bucket].TakeWhile(_ => !floor.IsMetBy(total)))
        {
            options[step.Item] = step.Option;
            total += step.Change;
            rate = step.Rate;
        }

        double bound = total.Margin + rate * Math.Max(0, floor.AmountOf(total) - floor.Least);
        var choice = new Choice(options, total, bound, IsProven: rate == 0);
        return choice.IsProven ? choice : new GapSearch(_options, floor, rate, choice, _calculation).Run();
    }

    private int BucketOf(double rate) => (BitConverter.SingleToInt32Bits((float)rate) & int.MaxValue) >> _shift;

    private int BucketThatMeets(Floor floor)
    {
        int firstMet = Array.FindIndex(_before, floor.IsMetBy);
        return firstMet < 0 ? _before.Length - 2 : Math.Max(0, firstMet - 1);
    }

    private int FirstItem(int part) => (int)((long)_options.Items * part / _parts);

    /// <returns>The items' first corners, and then the steps of each bucket.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Outcome[] SumByBucket(int part)
    {
        var sums = new Outcome[_before.Length];
        var hull = new OptionHull(_options, _measure);
        for (int item = FirstItem(part), end = FirstItem(part + 1); item < end; item++)
        {
            int corners = hull.Build(item);
            sums[0] += hull.Outcomes[hull.Corners[0]];
            for (int corner = 1; corner < corners; corner++)
                sums[1 + BucketOf(hull.Rates[corner])] += hull.StepTo(corner);
        }

        return sums;
    }

    /// <summary>The steps of some buckets, each from the cheapest.</summary>
    /// <param name="options">If given, it takes each item's option before the first of those buckets.</param>
    private Dictionary<int, Step[]> Collect(int[] buckets, int[]? options)
    {
        var found = new List<Step>?[_parts][];
        _calculation.For(_parts, part => found[part] = Collect(part, buckets, options));

        int[] distinct = [.. buckets.Distinct()];
        var sorted = new Step[distinct.Length][];
        _calculation.For(distinct.Length, place =>
        {
            sorted[place] = [.. found.SelectMany(ofPart => ofPart[distinct[place]]!)];
            Array.Sort(Array.ConvertAll(sorted[place], step => step.Rate), sorted[place]);
        });
        return distinct.Zip(sorted).ToDictionary();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Step>?[] Collect(int part, int[] buckets, int[]? options)
    {
        var byBucket = new List<Step>?[_before.Length];
        foreach (int bucket in buckets)
            byBucket[bucket] = [];

        var hull = new OptionHull(_options, _measure);
        for (int item = FirstItem(part), end = FirstItem(part + 1); item < end; item++)
        {
            int corners = hull.Build(item);
            int lastTaken = 0;
            for (int corner = 1; corner < corners; corner++)
            {
                int bucket = BucketOf(hull.Rates[corner]);
                byBucket[bucket]?.Add(new Step(hull.Rates[corner], item, hull.Corners[corner], hull.StepTo(corner)));
                if (bucket < buckets[0])
                    lastTaken = corner;
            }

            options?[item] = hull.Corners[lastTaken];
        }

        return byBucket;
    }

    /// <summary>An item's move to its next corner.</summary>
    private readonly record struct Step(double Rate, int Item, int Option, Outcome Change);
}
