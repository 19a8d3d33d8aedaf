namespace Ratewright.Portfolios;

/// <summary>Says where a column of exposure starts or stops within the dates of cover, or may do so.</summary>
internal sealed class ExtractWarnings(string column, Calculation calculation)
{
    /// <param name="stated">The days that the study says were observed.</param>
    /// <param name="shown">Those that the exposure proves it to be for.</param>
    /// <param name="possible">Those that it agrees with.</param>
    public void Warn(DayRange stated, DayRange shown, DayRange possible)
    {
        if (EndsWithin(shown, stated) is { Length: > 0 } ends)
            calculation.Warn(
                "extract_taken_from_exposure",
                $"The exposure in column '{column}' {ends}, although the dates of cover run further. The experience "
                    + "is taken to do so too, and losses outside it are left out. To confirm this, set "
                    + "portfolio.observed_from and valuation_date."
            );
        if (EndsWithin(possible, stated.Within(shown)) is { Length: > 0 } possibleEnds)
            calculation.Warn(
                "exposure_may_be_cut",
                $"The exposure in column '{column}' looks as if it {possibleEnds}, but it may also be a season or the "
                    + "insurer's share, so the dates of cover are followed. If the extract does so, yearly figures and "
                    + "the premium in force are too low: set portfolio.observed_from and valuation_date."
            );
    }

    private static string EndsWithin(DayRange days, DayRange wider)
    {
        List<string> ends = [];
        if (days.First > wider.First)
            ends.Add($"starts on {Day.Text(days.First)}");
        if (days.Last < wider.Last)
            ends.Add($"stops on {Day.Text(days.Last)}");
        return string.Join(" and ", ends);
    }
}
