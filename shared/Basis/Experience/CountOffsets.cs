namespace Ratewright.Bases;

/// <summary>
/// A row shows its projected claims over its period's count factors. The offsets average 1 over the holders' exposure,
/// since the level is set apart.
/// </summary>
internal static class CountOffsets
{
    /// <summary>The share of its claims that a period is taken to show if it has only a reserve.</summary>
    private const double NextToNothing = 1e-6;

    /// <param name="byPeriod">The peril's factors.</param>
    /// <param name="delay">Null unless a ledger shows it.</param>
    /// <returns>By row; null if all rows show their claims alike, or cannot be told by period.</returns>
    public static double[]? Of(
        RecordedExperience recorded,
        RecordedPeril peril,
        IEnumerable<PeriodFactors> byPeriod,
        ReportingDelay? delay
    )
    {
        var split = recorded.Timeline.ClaimPeriods;
        double[] sharesShown = [.. byPeriod.Select(own => own.Reserve > 0 ? NextToNothing : 1 / own.OnCount)];
        bool goesByDays = delay is not null && split.Covers is not null;
        bool areAlike = !goesByDays && sharesShown.All(share => share == sharesShown[0]);
        if (areAlike || recorded.Rows == 0 || !split.PlacesRows)
            return null;

        double[] offsets = goesByDays ? delay!.SharesShown(sharesShown) : split.Mean(recorded.Rows, sharesShown)!;
        double years = 0;
        double yearsShown = 0;
        for (int row = 0; row < offsets.Length; row++)
        {
            double held = peril.Holders?[row] == false ? 0 : recorded.Exposure[row];
            years += held;
            yearsShown += held * offsets[row];
        }

        return Array.ConvertAll(offsets, offset => offset * years / yearsShown);
    }
}
