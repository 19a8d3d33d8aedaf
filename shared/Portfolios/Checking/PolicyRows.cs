using System.Runtime.CompilerServices;
using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>The policies table, read and checked, with all its rows still in place.</summary>
/// <param name="Dates">Null without dates of cover.</param>
/// <param name="Keys">Null without ids.</param>
internal sealed record PolicyRows(
    PolicyTable Spec,
    TableFile Source,
    CheckedTable Table,
    PeriodColumn? PeriodColumn,
    RowDates? Dates,
    double[] Exposure,
    PerilCells[] Perils,
    double[]? Premium,
    CoverCells[] Covers,
    KeptColumns Columns,
    RowKeys? Keys
)
{
    /// <summary>Whether most premiums were billed in equal parts, and restated by days; null if none was.</summary>
    public bool? MostAreInstalments { get; init; }

    public string[] IdColumns => PolicyReader.IdColumnsOf(Spec);

    /// <summary>By row; null without a column of periods.</summary>
    public int[]? Periods { get; } = PeriodColumn?.ByRow();

    /// <summary>The names of the perils' counts and costs; empty for one that a peril lacks.</summary>
    public IEnumerable<string> ClaimColumns =>
        Perils.SelectMany(peril =>
            new[] { peril.Columns.ClaimCount, peril.Columns.ClaimAmount, peril.Columns.ClaimAverage }
        );

    /// <summary>The policy's own premium and each cover's, as far as they are named.</summary>
    public IEnumerable<double[]> Premiums => Covers.Select(cover => cover.Premium).Append(Premium).OfType<double[]>();

    /// <summary>What the rows used say of time.</summary>
    public RowTimes TimesOf(UsedRows used)
    {
        var named = PeriodColumn is { } column
            ? new NamedPeriods(column.Scheme, used.Of(Periods!), column.Labels)
            : null;
        return new RowTimes(
            used.Of(Exposure),
            NumberPolicies(Keys, used),
            named,
            Dates?.On(used.Count, index => used[index])
        )
        {
            LaterRows = index => RowsAfterValuation(used[index]),
        };
    }

    private IEnumerable<DayRange> RowsAfterValuation(int row) =>
        from other in Keys?.RowsOf(Keys[row]) ?? []
        where Table.Reasons[other] == Reason.AfterValuation && !Dates!.IsOpen(other)
        let days = Dates!.Written(other)
        where days.First <= days.Last
        select new DayRange((int)days.First, (int)days.Last);

    /// <summary>
    /// The policies of the rows used, numbered in order of first appearance. A row without an id is a policy of its
    /// own.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] NumberPolicies(RowKeys? keys, UsedRows used)
    {
        if (keys is null or { AreUnique: true })
            return [.. Enumerable.Range(0, used.Count)];
        var numbers = new int[used.Count];
        var numberOfKey = new int[keys.Count];
        Array.Fill(numberOfKey, -1);
        int policies = 0;
        for (int index = 0; index < numbers.Length; index++)
        {
            int key = keys[used[index]];
            if (key != RowKeys.None && numberOfKey[key] < 0)
                numberOfKey[key] = policies++;
            numbers[index] = key == RowKeys.None ? policies++ : numberOfKey[key];
        }

        return numbers;
    }
}
