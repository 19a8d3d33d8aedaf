namespace Ratewright.Experience.Engine;

/// <summary>
/// Policies followed over periods: each policy's years in order, with rows of one period added together.
/// </summary>
public sealed class Panel
{
    /// <param name="periods">Each row's year. Rows of its months or quarters are added together.</param>
    public Panel(ClaimHistories histories, int[] periods)
    {
        Histories = histories;
        RowPeriods = periods;
        Frequency = histories.Frequency;
        Require.That(Frequency > 0, "portfolio_id", "the portfolio has no claim");

        List<DriverYear> years = [];
        List<int> yearPeriods = [];
        List<int> starts = [];
        int? lastPolicy = null;
        foreach (int row in ByPolicyAndPeriod(histories.Policy, periods))
        {
            double frequency = histories.Fitted?[row] ?? Frequency;
            var year = new DriverYear(histories.Exposure[row], frequency, histories.Claims[row]);
            bool isNewPolicy = histories.Policy[row] != lastPolicy;
            lastPolicy = histories.Policy[row];
            if (isNewPolicy)
                starts.Add(years.Count);
            if (isNewPolicy || periods[row] != yearPeriods[^1])
            {
                years.Add(year);
                yearPeriods.Add(periods[row]);
            }
            else
            {
                years[^1] = Joined(years[^1], year);
            }
        }

        Years = [.. years];
        Periods = [.. yearPeriods];
        Starts = [.. starts, years.Count];
    }

    /// <summary>The observed claims per year.</summary>
    public double Frequency { get; }

    internal ClaimHistories Histories { get; }

    internal int[] RowPeriods { get; }

    internal int Policies => Starts.Length - 1;

    /// <summary>Every policy's years, one policy after another.</summary>
    internal DriverYear[] Years { get; }

    /// <summary>The period of each of <see cref="Years"/>.</summary>
    internal int[] Periods { get; }

    /// <summary>Where each policy's years start, and then where the last one's end.</summary>
    internal int[] Starts { get; }

    /// <summary>
    /// Acher-Thiry's a, from the frequency after a clean year against that of all years that follow another.
    /// </summary>
    /// <param name="beforePeriod">Use only earlier periods.</param>
    public double CalibrateA(int beforePeriod = int.MaxValue)
    {
        int[] following = [.. Following(1).Where(year => Periods[year] < beforePeriod)];
        var afterCleanYear = following.Where(year => Years[year - 1].Claims == 0);
        return AcherThiryRule.Calibrate(ObservedFrequency(following), ObservedFrequency(afterCleanYear));
    }

    /// <summary>The years that come right after so many consecutive years of the same policy.</summary>
    internal IEnumerable<int> Following(int consecutive)
    {
        for (int policy = 0; policy < Policies; policy++)
        {
            for (int year = Starts[policy] + consecutive; year < Starts[policy + 1]; year++)
            {
                if (Periods[year] - Periods[year - consecutive] == consecutive)
                    yield return year;
            }
        }
    }

    /// <summary>
    /// The claims that a rule predicts for a year, from the policy's years since <paramref name="firstYear"/>.
    /// </summary>
    internal double Predict(RatingRule rule, int firstYear, int year)
    {
        double aPriori = Years[year].Exposure * Years[year].Frequency;
        return aPriori * rule.Relativity(Years.AsSpan(firstYear..year));
    }

    private double ObservedFrequency(IEnumerable<int> years)
    {
        var totals = HistoryTotals.Of([.. years.Select(year => Years[year])]);
        return totals.Claims / totals.Years;
    }

    private static int[] ByPolicyAndPeriod(int[] policies, int[] periods)
    {
        // One key sorts on both: the policy in its upper half, and the period, made positive, in its lower.
        long[] keys = [.. periods.Select((period, row) => ((long)policies[row] << 32) + period - int.MinValue)];
        int[] rows = [.. Enumerable.Range(0, periods.Length)];
        Array.Sort(keys, rows);
        return rows;
    }

    private static DriverYear Joined(DriverYear first, DriverYear second)
    {
        var totals = HistoryTotals.Of([first, second]);
        return new DriverYear(totals.Years, totals.Expected / totals.Years, totals.Claims);
    }
}
