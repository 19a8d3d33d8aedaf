using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Each row's first and last day on risk, as day numbers; NaN where a date is missing.</summary>
internal sealed record Cover(double[] First, double[] Last)
{
    private static readonly int Never = new DateOnly(2200, 1, 1).DayNumber;

    /// <exception cref="InputException">A row ends before it starts, or never.</exception>
    public static Cover Of(RawTable table, PolicyTable spec)
    {
        var (start, end) = (table[spec.StartDate], table[spec.EndDate]);
        double[][] days = table.Days(start, end);
        double[] first = start.ByRow(days[0]);
        return new Cover(
            first,
            [
                .. end.ByRow(days[1])
                    .Select(
                        (last, row) =>
                            last < first[row] ? throw table.Fault(end, row, $"is before the start, '{start.Text(row)}'")
                            : last >= Never
                                ? throw table.Fault(
                                    end,
                                    row,
                                    "stands for no end; put the last day for which claims are known"
                                )
                            : last - (spec.EndDateExclusive ? 1 : 0)
                    ),
            ]
        );
    }

    public double[] Years() => [.. First.Zip(Last, (first, last) => (last - first + 1) / 365)];

    /// <summary>0 if the row covers the day.</summary>
    public double DaysOutside(int row, double day) =>
        Math.Max(0, Math.Max(First[row] - day, day - Last[row])) is var days && !double.IsNaN(days)
            ? days
            : double.MaxValue;
}
