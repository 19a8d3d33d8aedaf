namespace Ratewright.Portfolios;

/// <summary>
/// Recognises a table that is all groups, each followed by its sums. Chance may make one row the sum of the two above
/// it, but it does not go on doing so to the end of a table.
/// </summary>
/// <param name="columns">By summed column and row; NaN where a cell is no number.</param>
/// <param name="standsOut">Whether a row has a blank cell or the label of a total.</param>
internal sealed class SummedGroups(double[][] columns, Func<int, bool> standsOut)
{
    /// <summary>Longer tables are of single policies, whose groups are large enough to show themselves.</summary>
    public const int MostRows = 20_000;

    /// <summary>Up to here a sum may be one policy's exposure, and 0.25 + 0.5 = 0.75 is common.</summary>
    public const double SmallSum = 2;

    private const int ConvincingSigns = 3;

    private int Rows => columns[0].Length;

    /// <summary>How far a sum may be from that of its parts, which are rounded to cents.</summary>
    public static double Rounding(int parts) => 0.005 * Math.Sqrt(1 + parts);

    /// <returns>The rows of sums, with any grand total; null if the table is not of this kind.</returns>
    public List<int>? Find() => Partition(repeatsAreSums: false) ?? Partition(repeatsAreSums: true);

    /// <param name="repeatsAreSums">A row that repeats the one above is the sum of a group of one.</param>
    private List<int>? Partition(bool repeatsAreSums)
    {
        List<int> sums = [];
        int signs = 0;
        int first = 0;
        var group = new double[columns.Length];
        var all = new double[columns.Length];
        for (int row = 0; row < Rows; row++)
        {
            int parts = row - first;
            bool isGrandTotal = row == Rows - 1 && parts == 0 && Holds(row, all, row);
            bool mayBeSum = parts > 1 || (parts == 1 && (repeatsAreSums || standsOut(row)));
            if (isGrandTotal || (mayBeSum && Holds(row, group, parts)))
            {
                bool isLarge = columns.Any(column => column[row] > SmallSum);

                // Among rows without claims, any claim that equals the one before would pass for a sum.
                bool addsUpSeveral =
                    isGrandTotal || standsOut(row) || Enumerable.Range(first, parts).Count(HasFigure) > 1;
                signs += parts != 1 && isLarge && addsUpSeveral ? (standsOut(row) ? 2 : 1) : 0;
                sums.Add(row);
                first = row + 1;
                Array.Clear(group);
                continue;
            }

            foreach (var (place, column) in columns.Index().Where(column => !double.IsNaN(column.Item[row])))
            {
                group[place] += column[row];
                all[place] += column[row];
            }
        }

        return first == Rows && signs >= ConvincingSigns ? sums : null;
    }

    private bool HasFigure(int row) => columns.Any(column => Math.Abs(column[row]) > 0);

    private bool Holds(int row, double[] totals, int parts)
    {
        foreach (var (column, total) in columns.Zip(totals))
        {
            if (Math.Abs(column[row] - total) > Rounding(parts))
                return false;
        }

        return HasFigure(row);
    }
}
