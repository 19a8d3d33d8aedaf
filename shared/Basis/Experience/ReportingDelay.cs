namespace Ratewright.Bases;

/// <summary>
/// How one peril's late claims fall within its periods. A period's count factor is for all its losses together, but
/// those of its last months are the least reported, and they are what a new or growing segment has.
/// </summary>
/// <param name="sharesByAge">By a loss's age in whole months, the share reported. It is 1 at greater ages.</param>
internal sealed class ReportingDelay(RecordedExperience recorded, int peril, IReadOnlyList<double> sharesByAge)
{
    private readonly Ledger _ledger = recorded.Ledger!;

    private PeriodSplit Split => recorded.Timeline.ClaimPeriods;

    /// <summary>Shares each period's late claims among its recorded ones, by the ages of their losses.</summary>
    /// <param name="weights">By entry. This peril's are set, and average 1 in each period.</param>
    /// <param name="placeOf">An entry's period.</param>
    /// <param name="sizeOf">An entry's weight in that average.</param>
    public void Weigh(double[] weights, Func<int, int> placeOf, Func<int, double> sizeOf)
    {
        double FactorOf(int entry) => 1 / ShareOn(_ledger.LossDays[entry]);

        var entries = Enumerable.Range(0, weights.Length).Where(entry => recorded.Costs.Peril[entry] == peril);
        foreach (var ofPeriod in entries.GroupBy(placeOf).Where(own => own.Sum(sizeOf) > 0))
        {
            double meanFactor = ofPeriod.Sum(entry => sizeOf(entry) * FactorOf(entry)) / ofPeriod.Sum(sizeOf);
            foreach (int entry in ofPeriod)
                weights[entry] = FactorOf(entry) / meanFactor;
        }
    }

    /// <summary>Each row's share of its claims that are shown. It needs dates of cover.</summary>
    /// <param name="byPeriod">That share for each period as a whole, which its rows keep on average.</param>
    public double[] SharesShown(double[] byPeriod)
    {
        var window = Split.Covers!.Window;
        var upTo = new double[window.Days + 1];
        for (int day = 0; day < window.Days; day++)
            upTo[day + 1] = upTo[day] + ShareOn(window.First + day);
        double Reported(int row, int place)
        {
            var days = Split.EarnedIn(row, place);
            return days.Days > 0
                ? (upTo[days.Last + 1 - window.First] - upTo[days.First - window.First]) / days.Days
                : 0;
        }

        var years = new double[byPeriod.Length];
        var yearsReported = new double[byPeriod.Length];
        Split.Visit(recorded.Rows, (row, place, share) =>
        {
            double held = recorded.Perils[peril].Holders?[row] == false ? 0 : share * recorded.Exposure[row];
            years[place] += held;
            yearsReported[place] += held * Reported(row, place);
        });

        var shown = new double[recorded.Rows];
        Split.Visit(recorded.Rows, (row, place, share) =>
        {
            double overMean = years[place] > 0 ? Reported(row, place) * years[place] / yearsReported[place] : 1;
            shown[row] += share * byPeriod[place] * overMean;
        });
        return shown;
    }

    private double ShareOn(int lossDay) =>
        Math.Max(0, _ledger.MonthsSince(lossDay)) is var age && age < sharesByAge.Count ? sharesByAge[age] : 1;
}
