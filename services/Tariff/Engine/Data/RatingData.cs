using System.Collections.Concurrent;

namespace Ratewright.Tariff.Engine;

/// <summary>A portfolio's rows, as columns.</summary>
/// <param name="Exposure">Years, each above 0.</param>
/// <param name="Policy">Each row's policy, numbered from 0.</param>
/// <param name="Column">Finds a column by name, or throws an <see cref="InputException"/>.</param>
public sealed record RatingData(
    double[] Exposure,
    int[] Policy,
    IReadOnlyList<Peril> Perils,
    Func<string, Column> Column
)
{
    /// <summary>Each row's period, if there are periods.</summary>
    public int[]? Periods { get; init; }

    /// <summary>The rows are summed cells, and not single policies.</summary>
    public bool IsSummed { get; init; }

    /// <summary>The costs are those of single claims, even if the rows are summed.</summary>
    internal bool ListsClaims { get; init; }

    internal bool HidesSingleClaims => IsSummed && !ListsClaims;

    /// <summary>How a period is written. Default: as its number.</summary>
    public Func<int, string>? PeriodLabel { get; init; }

    internal int Rows => Exposure.Length;

    internal bool HasAmounts => Perils.All(peril => peril.Costs is not null);

    /// <summary>Whether a rating is of these perils, in their order.</summary>
    internal bool HasPerilsOf(Rating rating) =>
        rating.Perils.Select(rated => rated.Peril).SequenceEqual(Perils.Select(peril => peril.Name));

    internal string LabelOf(int period) => PeriodLabel?.Invoke(period) ?? $"{period}";

    /// <summary>Each row's cost over some perils.</summary>
    internal double[] RowCosts(IEnumerable<Peril> perils)
    {
        var costs = new double[Rows];
        foreach (var entries in perils.Select(peril => peril.Costs).OfType<ClaimCosts>())
        {
            for (int entry = 0; entry < entries.Rows.Length; entry++)
                costs[entries.Rows[entry]] += entries.Amounts[entry];
        }

        return costs;
    }

    /// <summary>Each row's claims over some perils.</summary>
    internal double[] RowClaims(IEnumerable<Peril> perils)
    {
        var claims = new double[Rows];
        foreach (int[] counts in perils.Select(peril => peril.Counts))
        {
            for (int row = 0; row < claims.Length; row++)
                claims[row] += counts[row];
        }

        return claims;
    }

    /// <summary>What models are judged on: each row's cost over all perils, or without amounts its claims.</summary>
    internal double[] RowLosses() => HasAmounts ? RowCosts(Perils) : RowClaims(Perils);

    /// <summary>The same losses without a figure for every row. A row may come several times, or not at all.</summary>
    internal IEnumerable<(int Row, double Loss)> Losses() =>
        HasAmounts
            ? Perils.SelectMany(peril => peril.Costs!.Rows.Zip(peril.Costs.Amounts))
            : Perils.SelectMany(peril => peril.Counts.Select((claims, row) => (row, (double)claims)));

    /// <summary>
    /// The portfolio with only the claims that have a cost, so that frequency and severity speak of the same ones.
    /// </summary>
    /// <returns>This one if it has no others, or no amounts.</returns>
    internal RatingData PaidOnly()
    {
        Peril Paid(Peril peril)
        {
            var counts = new int[Rows];
            foreach (var (row, claims) in peril.Costs!.Rows.Zip(peril.Costs.Counts))
                counts[row] += claims;
            return counts.AsSpan().SequenceEqual(peril.Counts) ? peril : peril with { Counts = counts };
        }

        Peril[] paid = HasAmounts ? [.. Perils.Select(Paid)] : [.. Perils];
        return paid.SequenceEqual(Perils) ? this : this with { Perils = paid };
    }

    /// <summary>A row's fold. It depends on the policy alone, through the SplitMix64 hash.</summary>
    /// <param name="round">Tells apart cross-validations that nest. The outermost, which compares models, is 0.</param>
    internal int Fold(int row, int folds, int round = 0)
    {
        ulong hash = ((ulong)Policy[row] + ((ulong)round << 32) + 1) * 0x9E3779B97F4A7C15;
        hash = (hash ^ (hash >> 30)) * 0xBF58476D1CE4E5B9;
        hash = (hash ^ (hash >> 27)) * 0x94D049BB133111EB;
        return (int)((hash ^ (hash >> 31)) % (ulong)folds);
    }

    /// <summary>
    /// The portfolio of some rows alone. Its columns keep every level, so that a fit on it can price the others.
    /// </summary>
    /// <param name="rows">Rising.</param>
    internal RatingData On(int[] rows)
    {
        ClaimCosts CostsOn(ClaimCosts costs)
        {
            int[] newRows = Array.ConvertAll(costs.Rows, row => rows.AsSpan().BinarySearch(row));
            int[] kept = Selection.Where(newRows.Length, entry => newRows[entry] >= 0);
            int[] keptRows = Selection.Of(newRows, kept);
            return new ClaimCosts(keptRows, Selection.Of(costs.Amounts, kept), Selection.Of(costs.Counts, kept));
        }

        Peril PerilOn(Peril peril) =>
            new(peril.Name, Selection.Of(peril.Counts, rows), peril.Costs is null ? null : CostsOn(peril.Costs))
            {
                Holders = peril.Holders is null ? null : Selection.Of(peril.Holders, rows),
                CountOffsets = peril.CountOffsets is null ? null : Selection.Of(peril.CountOffsets, rows),
            };

        Column ColumnOn(string name)
        {
            var column = Column(name);
            return Numerics.Column.Of(column.Name, column.RowCodes.On(rows), column.Levels, column.Numbers);
        }

        // A fit and each of its predictions ask for the same columns.
        ConcurrentDictionary<string, Column> columns = new(Level.Equality);
        return this with
        {
            Exposure = Selection.Of(Exposure, rows),
            Policy = Selection.Of(Policy, rows),
            Perils = [.. Perils.Select(PerilOn)],
            Column = name => columns.GetOrAdd(name, ColumnOn),
            Periods = Periods is null ? null : Selection.Of(Periods, rows),
        };
    }
}
