namespace Ratewright.Portfolios;

/// <summary>
/// Premiums that are billed in equal monthly or quarterly parts, on rows whose exposure goes by days. February's part
/// is a twelfth of a year's premium, though its exposure is 28/365.
/// </summary>
/// <param name="keys">Null without ids.</param>
/// <param name="billed">By row, the premium of all its covers.</param>
internal sealed class Instalments(BilledTime time, CheckedTable table, RowKeys? keys, Func<int, double> billed)
{
    private const int RowsSampled = 2_000;
    private const int VehiclesSampled = 20;

    /// <summary>As a share of a premium. A quarter of 92 days has 1.1% more than one of 91.</summary>
    private const double Rounding = 0.004;

    private const double OneCent = 0.0101;

    private readonly Dictionary<int, bool?> _byPolicy = [];

    /// <summary>Whether most of the policies whose rows tell pay instalments; null if none of them does.</summary>
    public bool? AreUsual()
    {
        if (keys is null or { AreUnique: true })
            return null;
        var sample = Enumerable.Range(0, table.Rows).Where(IsWhole).Take(RowsSampled).Select(row => keys[row]);
        int[] votes = [.. sample.Distinct().Select(key => Math.Sign(VotesOf([.. keys.RowsOf(key)])))];
        return votes.Contains(1) ? votes.Sum() > 0 : null;
    }

    /// <summary>By row, what turns the premium billed into that which its exposure earns.</summary>
    /// <param name="areUsual">Holds for a policy whose own rows do not tell.</param>
    public double[] Factors(bool areUsual)
    {
        double FactorOf(int row) =>
            time.YearsBilled(row) is { } years && (AreOfPolicy(row) ?? areUsual) ? time.Years(row) / years : 1;
        return [.. Enumerable.Range(0, table.Rows).Select(FactorOf)];
    }

    private static bool AreAlike(double premium, double other) =>
        Math.Abs(premium - other) <= Math.Max(OneCent, Rounding * premium);

    private bool IsWhole(int row) => table.IsUsed(row) && billed(row) > 0 && time.IsWholeMonths(row);

    private bool? AreOfPolicy(int row)
    {
        if (keys is null || keys[row] == RowKeys.None)
            return null;
        if (_byPolicy.TryGetValue(keys[row], out bool? known))
            return known;

        int[] rows = [.. keys.RowsOf(keys[row])];
        int votes = VotesOf(rows);
        bool paysByTerm = rows.Any(time.IsOverAQuarter);
        return _byPolicy[keys[row]] = votes != 0 || paysByTerm ? votes > 0 : null;
    }

    /// <summary>
    /// A row votes for instalments if one of the next month's, with other days, has the same premium. It votes against
    /// if one has the same premium a day.
    /// </summary>
    /// <param name="rows">One policy's, which may have several vehicles.</param>
    private int VotesOf(int[] rows)
    {
        IGrouping<double, int>[] months =
        [
            .. rows.Where(IsWhole).GroupBy(row => time.FirstDay(row) ?? row).OrderBy(month => month.Key),
        ];
        int votes = 0;
        foreach (var (month, nextMonth) in months.Zip(months.Skip(1)))
        {
            foreach (int row in month.Take(VehiclesSampled))
            {
                int[] next = [.. nextMonth.Where(other => time.DifferInDaysAlone(row, other))];
                double AtSameRate(int other) => billed(row) * time.Years(other) / time.Years(row);
                votes += next.Any(other => AreAlike(billed(other), billed(row))) ? 1 : 0;
                votes -= next.Any(other => AreAlike(billed(other), AtSameRate(other))) ? 1 : 0;
            }
        }

        return votes;
    }
}
