using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine;

/// <summary>The pure premium P = Σc / Σw of some rows. With z = c − P·w, Var(P) ≈ n·Var(z) / (Σw)².</summary>
/// <param name="Variance">Of z, with divisor n.</param>
internal readonly record struct ClassMoments(double Exposure, double Premium, double Variance, double StandardError)
{
    public static ClassMoments Of(int[] rows, double[] exposures, double[] costs)
    {
        double exposure = 0;
        double cost = 0;
        foreach (int row in rows)
        {
            exposure += exposures[row];
            cost += costs[row];
        }

        double premium = cost / exposure;
        double squares = 0;
        foreach (int row in rows)
        {
            double residual = costs[row] - premium * exposures[row];
            squares += residual * residual;
        }

        return new ClassMoments(exposure, premium, squares / rows.Length, Math.Sqrt(squares) / exposure);
    }
}

/// <summary>One class of the inlier search, or several merged, and what the last search made of it.</summary>
internal sealed class SearchedClass
{
    private readonly double[] _exposures;
    private readonly double[] _costs;
    private readonly InlierSettings _settings;
    private readonly int[] _referenceRows;

    /// <param name="rows">The rows searched.</param>
    /// <param name="referenceRows">The rows that rank the class: the same, or those of the gap period.</param>
    /// <param name="costs">By row of the portfolio, like <paramref name="exposures"/>.</param>
    public SearchedClass(
        string[] members,
        int[] rows,
        int[] referenceRows,
        double[] exposures,
        double[] costs,
        InlierSettings settings
    )
    {
        _exposures = exposures;
        _costs = costs;
        _settings = settings;
        _referenceRows = referenceRows;
        Members = members;
        Rows = rows;
        RowsWithCost = Array.FindAll(rows, row => costs[row] > 0);
        Own = ClassMoments.Of(rows, exposures, costs);
        Reference = ReferenceEquals(rows, referenceRows) ? Own : ClassMoments.Of(referenceRows, exposures, costs);
        double size = Own.Exposure * Own.Exposure / rows.Length;
        Ranked = new RankedClass(Reference.Premium, size, members.Min(settings.AlphaOf), Reference.StandardError);
    }

    public string[] Members { get; }

    public string Name => string.Join(" + ", Members);

    public int[] Rows { get; }

    public int[] RowsWithCost { get; }

    public ClassMoments Own { get; }

    public ClassMoments Reference { get; }

    public RankedClass Ranked { get; }

    /// <summary>Null for the top class, which has no gap above it.</summary>
    public (double Gap, double Limit)? Limit { get; private set; }

    /// <summary>The inliers' rows, the costliest first.</summary>
    public int[] Flagged { get; private set; } = [];

    public bool Unresolved => Limit is not null && Flagged.Length > _settings.MaxFlaggedShare * RowsWithCost.Length;

    /// <summary>The largest cost not flagged; null if nothing is capped.</summary>
    public double? Threshold =>
        Flagged.Length == 0 || Unresolved ? null : RowsWithCost.Except(Flagged).Max(row => (double?)_costs[row]);

    public SearchedClass MergedWith(SearchedClass other) =>
        new(
            [.. Members, .. other.Members],
            [.. Rows, .. other.Rows],
            [.. _referenceRows, .. other._referenceRows],
            _exposures,
            _costs,
            _settings
        );

    public void Flag((double Gap, double Limit)? limit)
    {
        bool isUnchanged = limit is not null && limit == Limit;
        if (isUnchanged)
            return;
        Limit = limit;
        var inliers = limit is { } bound ? PastVarianceLimit(bound.Limit) : PastFence();
        Flagged = [.. inliers.OrderByDescending(row => _costs[row])];
    }

    /// <summary>z: a row's cost less its share of the class's.</summary>
    private double Residual(int row) => _costs[row] - Own.Premium * _exposures[row];

    /// <summary>
    /// In the order of z, the rows with a cost from the first at which the running variance passes the limit.
    /// </summary>
    private IEnumerable<int> PastVarianceLimit(double limit)
    {
        // Most rows have no cost, and a z between the lowest and 0. No variance of such values can exceed lowest² / 4,
        // so they need sorting only if that passes the limit.
        var (lowest, upToZero) = ResidualsUpToZero();
        bool sortsAllRows = lowest * lowest / 4 > limit;
        var variance = sortsAllRows ? new RunningVariance() : upToZero;

        var candidates = sortsAllRows ? Rows : RowsWithCost.Where(row => Residual(row) > 0);
        int[] sorted = [.. candidates.OrderBy(Residual)];
        for (int place = 0; place < sorted.Length; place++)
        {
            variance.Add(Residual(sorted[place]));
            if (variance.Value > limit)
                return sorted[place..].Where(row => _costs[row] > 0);
        }

        return [];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Lowest, RunningVariance Variance) ResidualsUpToZero()
    {
        double lowest = 0;
        var variance = new RunningVariance();
        foreach (int row in Rows)
        {
            double residual = Residual(row);
            lowest = Math.Min(lowest, residual);
            if (residual <= 0)
                variance.Add(residual);
        }

        return (lowest, variance);
    }

    private IEnumerable<int> PastFence()
    {
        if (_settings.TopFence is not { } reach || RowsWithCost.Length == 0)
            return [];
        double[] sorted = [.. RowsWithCost.Select(row => _costs[row]).Order()];
        double lowerQuartile = BoxPlot.Quantile(sorted, 0.25);
        double upperQuartile = BoxPlot.Quantile(sorted, 0.75);
        double fence = upperQuartile + reach * (upperQuartile - lowerQuartile);
        return RowsWithCost.Where(row => _costs[row] > fence);
    }

    /// <summary>Welford's update, which subtracts no near-equal moments. The divisor is the count.</summary>
    private sealed class RunningVariance
    {
        private int _count;
        private double _mean;
        private double _squares;

        public double Value => _squares / _count;

        public void Add(double value)
        {
            double fromOldMean = value - _mean;
            _count++;
            _mean += fromOldMean / _count;
            _squares += fromOldMean * (value - _mean);
        }
    }
}
