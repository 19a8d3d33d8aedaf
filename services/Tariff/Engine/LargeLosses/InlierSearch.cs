using MathNet.Numerics.Statistics;

namespace Ratewright.Tariff.Engine;

/// <summary>Finds, in each class, the losses that push the variance of its pure premium past what its rank can bear.</summary>
/// <remarks>Source: Grun-Rehomme, Benlagha and Vasechko, section 4, with guards for nearly tied classes.</remarks>
internal sealed class InlierSearch
{
    private readonly RatingData _data;
    private readonly InlierSettings _settings;
    private readonly double[] _costs;
    private List<Group> _groups;

    public InlierSearch(
        RatingData data,
        IReadOnlyList<Factor> classFactors,
        InlierSettings settings,
        Calculation calculation
    )
    {
        (_data, _settings, _costs) = (data, settings, data.RowCosts(data.Perils));
        Require.That(!data.IsSummed, "", "summed cells do not show single losses, so no inlier can be found");
        Require.Share(settings.MaxFlaggedShare, "max_flagged_share");
        Require.Positive(settings.TopFence ?? 1, "top_fence");
        Require.That(
            settings.GapPeriod is null || data.Periods is not null,
            "gap_period",
            "needs a portfolio with a period column"
        );

        var classes = RiskClasses.Of(classFactors, data, "classes", calculation);
        foreach (var (name, _) in settings.ClassAlphas)
            Require.That(classes.Names.Contains(name, Level.Equality), "class_alphas", $"there is no class '{name}'");
        List<int>[] searched = [.. classes.Names.Select(_ => new List<int>())],
            reference = settings.GapPeriod is null ? searched : [.. classes.Names.Select(_ => new List<int>())];
        for (int row = 0; row < data.Rows; row++)
        {
            int order = settings.GapPeriod is { } period ? data.Periods![row].CompareTo(period) : 1;
            if (order >= 0)
                (order > 0 ? searched : reference)[classes.ClassOfRow[row]].Add(row);
        }

        var unmatched = classes
            .Names.Index()
            .Where(entry => searched[entry.Index].Count > 0 && reference[entry.Index].Count == 0)
            .Select(entry => entry.Item)
            .ToArray();
        _groups =
        [
            .. Enumerable
                .Range(0, searched.Length)
                .Where(i => searched[i].Count > 0 && reference[i].Count > 0)
                .Select(i => Form([classes.Names[i]], searched[i], reference[i])),
        ];
        Require.That(
            _groups.Count > 0,
            "gap_period",
            $"no class has rows both in period {settings.GapPeriod} and after it"
        );
        if (unmatched.Length > 0)
            calculation.Warn(
                "class_without_reference",
                $"{unmatched.Length} classes have no row in period {settings.GapPeriod}, so they are not searched.",
                unmatched.Length,
                unmatched
            );

        for (
            Flag(calculation);
            settings.MergeUnresolved
                && _groups.Count > 1
                && _groups.FindIndex(group => group.Unresolved) is >= 0 and var rank;
            Flag(calculation)
        )
        {
            var (own, other) = (_groups[rank], _groups[Neighbour(rank)]);
            _groups =
            [
                .. _groups.Except([own, other]),
                Form(
                    [.. own.Members, .. other.Members],
                    [.. own.Rows, .. other.Rows],
                    [.. own.ReferenceRows, .. other.ReferenceRows]
                ),
            ];
        }

        if (
            _groups.Where(group => group.Unresolved).Select(group => group.Name).ToArray() is { Length: > 0 } unresolved
        )
            calculation.Warn(
                "inliers_unresolved",
                $"In {unresolved.Length} of {_groups.Count} classes the method flags over {100 * settings.MaxFlaggedShare:G3}% of the rows with a cost, because their neighbours' premiums are too close. They are not capped; merge_unresolved merges each with its neighbour.",
                unresolved.Length,
                unresolved
            );
    }

    /// <summary>The threshold of every class that has one.</summary>
    public ClassThreshold[] Thresholds =>
        [
            .. _groups.SelectMany(group =>
                group
                    .Members.Where(_ => group.Threshold is not null)
                    .Select(name => new ClassThreshold(name, group.Threshold!.Value))
            ),
        ];

    /// <param name="cappedCosts">Each row's cost under the cap and the thresholds.</param>
    public Inliers Describe(double[] cappedCosts)
    {
        double total = _groups.Sum(group => group.Own.Premium * group.Own.Exposure),
            overall = total / _groups.Sum(group => group.Own.Exposure);
        double[] kept = [.. _groups.Select(group => group.Rows.Sum(row => cappedCosts[row]))];
        Require.That(total > 0, "", "the rows searched have no cost");
        double spread = total / kept.Sum();
        double[] after = [.. _groups.Select((group, rank) => spread * kept[rank] / group.Own.Exposure)];
        int[] ranksAfter = [.. Enumerable.Range(0, after.Length).OrderBy(rank => after[rank])];
        return new Inliers(
            overall,
            [
                .. _groups.Select(
                    (group, rank) =>
                        new InlierClass(
                            group.Name,
                            rank + 1,
                            group.Rows.Count,
                            group.WithCost.Length,
                            group.Own.Exposure,
                            group.Own.Premium,
                            group.Own.Error,
                            group.Own.Premium / overall,
                            group.Own.Error / overall,
                            group.Own.Variance,
                            group.Limit?.Gap,
                            group.Limit?.Limit,
                            group.Flagged.Length,
                            group.Threshold,
                            group.Unresolved,
                            group.Unresolved && _groups.Count > 1 ? _groups[Neighbour(rank)].Name : "",
                            after[rank],
                            Array.IndexOf(ranksAfter, rank) + 1
                        )
                ),
            ],
            [
                .. _groups
                    .Where(group => !group.Unresolved)
                    .SelectMany(group => group.Flagged.Select(row => new FlaggedRow(group.Name, row, _costs[row]))),
            ]
        );
    }

    private int Neighbour(int rank) =>
        ((int[])[rank + 1, rank - 1])
            .Where(other => other >= 0 && other < _groups.Count)
            .MinBy(other => Math.Abs(_groups[other].Reference.Premium - _groups[rank].Reference.Premium));

    private Group Form(string[] members, List<int> rows, List<int> reference)
    {
        var own = Measure(rows);
        double alpha = members.Min(name =>
            Require.Fraction(
                _settings
                    .ClassAlphas.FirstOrDefault(
                        entry => Level.Equality.Equals(entry.Name, name),
                        (Name: name, _settings.Alpha)
                    )
                    .Alpha,
                "alpha"
            )
        );
        return new Group(
            members,
            rows,
            reference,
            [.. rows.Where(row => _costs[row] > 0)],
            alpha,
            own,
            ReferenceEquals(rows, reference) ? own : Measure(reference)
        );
    }

    // P = Σc / Σw, z = c − P·w, and Var(P) ≈ n·Var(z) / (Σw)².
    private Moments Measure(List<int> rows)
    {
        double exposure = 0,
            cost = 0,
            squares = 0;
        foreach (int row in rows)
            (exposure, cost) = (exposure + _data.Exposure[row], cost + _costs[row]);
        foreach (int row in rows)
            squares +=
                (_costs[row] - cost / exposure * _data.Exposure[row])
                * (_costs[row] - cost / exposure * _data.Exposure[row]);
        return new Moments(exposure, cost / exposure, squares / rows.Count, Math.Sqrt(squares) / exposure);
    }

    private void Flag(Calculation calculation)
    {
        _groups = [.. _groups.OrderBy(group => group.Reference.Premium)];
        var limits = InlierSettings.VarianceLimits(
            [
                .. _groups.Select(group => new RankedClass(
                    group.Reference.Premium,
                    Math.Pow(group.Own.Exposure, 2) / group.Rows.Count,
                    group.Alpha,
                    group.Reference.Error
                )),
            ],
            _settings.Gap
        );
        calculation.For(_groups.Count, rank =>
        {
            var group = _groups[rank];
            (double, double Limit)? limit = rank < limits.Count ? limits[rank] : null;
            if (limit is not null && limit == group.Limit)
                return;
            group.Limit = limit;
            group.Flagged =
            [
                .. (limit is { } bound ? PastLimit(group, bound.Limit) : PastFence(group)).OrderByDescending(row =>
                    _costs[row]
                ),
            ];
            group.Unresolved =
                limit is not null && group.Flagged.Length > _settings.MaxFlaggedShare * group.WithCost.Length;
            group.Threshold =
                group.Flagged.Length == 0 || group.Unresolved
                    ? null
                    : group.WithCost.Except(group.Flagged).Max(row => (double?)_costs[row]);
        });
    }

    private IEnumerable<int> PastLimit(Group group, double limit)
    {
        double Z(int row) => _costs[row] - group.Own.Premium * _data.Exposure[row];

        // Most rows have no cost and a z in [lowest, 0], where no variance can exceed lowest² / 4. Sort them only if that might pass.
        double count = 0,
            sum = 0,
            squares = 0,
            lowest = 0;
        foreach (int row in group.Rows)
        {
            double z = Z(row);
            if (z <= 0)
                (count, sum, squares, lowest) = (count + 1, sum + z, squares + z * z, Math.Min(lowest, z));
        }

        bool allRows = lowest * lowest / 4 > limit;
        if (allRows)
            (count, sum, squares) = (0, 0, 0);
        return (allRows ? group.Rows : group.WithCost.Where(row => Z(row) > 0))
            .OrderBy(Z)
            .SkipWhile(row =>
            {
                (count, sum, squares) = (count + 1, sum + Z(row), squares + Z(row) * Z(row));
                return squares / count - Math.Pow(sum / count, 2) <= limit;
            })
            .Where(row => _costs[row] > 0);
    }

    private IEnumerable<int> PastFence(Group group)
    {
        if (_settings.TopFence is not { } reach || group.WithCost.Length == 0)
            return [];
        double[] sorted = [.. group.WithCost.Select(row => _costs[row]).Order()];
        double lower = SortedArrayStatistics.QuantileCustom(sorted, 0.25, QuantileDefinition.R7),
            upper = SortedArrayStatistics.QuantileCustom(sorted, 0.75, QuantileDefinition.R7);
        return group.WithCost.Where(row => _costs[row] > upper + reach * (upper - lower));
    }

    private readonly record struct Moments(double Exposure, double Premium, double Variance, double Error);

    /// <summary>One class, or several merged, and what the last search made of it.</summary>
    private sealed class Group(
        string[] members,
        List<int> rows,
        List<int> referenceRows,
        int[] withCost,
        double alpha,
        Moments own,
        Moments reference
    )
    {
        public string[] Members => members;

        public string Name => string.Join(" + ", members);

        public List<int> Rows => rows;

        public List<int> ReferenceRows => referenceRows;

        public int[] WithCost => withCost;

        public double Alpha => alpha;

        public Moments Own => own;

        public Moments Reference => reference;

        public (double Gap, double Limit)? Limit { get; set; }

        public int[] Flagged { get; set; } = [];

        public bool Unresolved { get; set; }

        public double? Threshold { get; set; }
    }
}
