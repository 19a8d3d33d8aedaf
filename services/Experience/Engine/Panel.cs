namespace Ratewright.Experience.Engine;

/// <summary>Policies followed over periods: each policy's years in order, with rows of one period added together.</summary>
public sealed class Panel
{
    /// <param name="periods">Each row's period.</param>
    public Panel(ClaimHistories histories, int[] periods)
    {
        (Histories, RowPeriods, Frequency) = (histories, periods, histories.Frequency);
        Require.That(Frequency > 0, "portfolio_id", "the portfolio has no claim");
        long[] keys = [.. periods.Select((period, row) => ((long)histories.Policy[row] << 32) + period - int.MinValue)];
        int[] order = [.. Enumerable.Range(0, periods.Length)];
        Array.Sort(keys, order);

        List<DriverYear> years = [];
        List<int> yearPeriods = [],
            starts = [];
        for (int i = 0; i < order.Length; i++)
        {
            int row = order[i];
            var year = new DriverYear(
                histories.Exposure[row],
                histories.Fitted?[row] ?? Frequency,
                histories.Claims[row]
            );
            if (i > 0 && keys[i] == keys[i - 1])
            {
                var totals = HistoryTotals.Of([years[^1], year]);
                years[^1] = new DriverYear(totals.Years, totals.Expected / totals.Years, totals.Claims);
                continue;
            }

            if (i == 0 || keys[i] >> 32 != keys[i - 1] >> 32)
                starts.Add(years.Count);
            years.Add(year);
            yearPeriods.Add(periods[row]);
        }

        (Years, Periods, Starts) = ([.. years], [.. yearPeriods], [.. starts, years.Count]);
    }

    /// <summary>The observed claims per year.</summary>
    public double Frequency { get; }

    internal ClaimHistories Histories { get; }

    internal int[] RowPeriods { get; }

    internal DriverYear[] Years { get; }

    internal int[] Periods { get; }

    /// <summary>Where each policy's years start, and then where the last one's end.</summary>
    internal int[] Starts { get; }

    /// <summary>Acher-Thiry's a, from the frequency after a clean year against that of all years that follow another.</summary>
    /// <param name="beforePeriod">Use only earlier periods.</param>
    public double CalibrateA(int beforePeriod = int.MaxValue)
    {
        int[] following = [.. Following(1).Where(year => Periods[year] < beforePeriod)];
        static double Rate(HistoryTotals totals) => totals.Claims / totals.Years;
        return AcherThiryRule.Calibrate(
            Rate(HistoryTotals.Of([.. following.Select(year => Years[year])])),
            Rate(
                HistoryTotals.Of([.. following.Where(year => Years[year - 1].Claims == 0).Select(year => Years[year])])
            )
        );
    }

    /// <summary>The years that come right after so many consecutive years of the same policy.</summary>
    internal IEnumerable<int> Following(int consecutive) =>
        from policy in Enumerable.Range(0, Starts.Length - 1)
        from year in Enumerable.Range(
            Starts[policy] + consecutive,
            Math.Max(0, Starts[policy + 1] - Starts[policy] - consecutive)
        )
        where Periods[year] - Periods[year - consecutive] == consecutive
        select year;
}
