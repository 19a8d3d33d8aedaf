namespace Ratewright.Bases;

/// <summary>Reads the periods of claims that come without a portfolio, such as 2023, 202301 or 202324.</summary>
internal static class NumberedPeriods
{
    private const int MostYears = 1_000;

    /// <param name="seen">The claims' periods.</param>
    /// <param name="listed">
    /// Those observed, with or without a claim. Default: all from the first seen to the last.
    /// </param>
    /// <returns>Periods that keep the numbers given.</returns>
    public static PeriodCalendar Read(IEnumerable<int> seen, IEnumerable<int>? listed)
    {
        int[] given = [.. seen.Union(listed ?? []).DefaultIfEmpty().Order()];
        PeriodText[] texts = Array.ConvertAll(given, PeriodText.OfNumber);
        var withoutCentury = TwoDigitYears.SchemeOf(texts, other: null);
        if (withoutCentury is null)
            return OfFullYears(given, areAllListed: listed is not null);

        int[] inFull = [.. texts.Select(text => text.In(withoutCentury)!.Value).Order()];
        var periods = OfFullYears(inFull, areAllListed: listed is not null).Periods;
        return Renumbered(periods, number => TwoDigitYears.Write(number, withoutCentury));
    }

    /// <param name="given">Rising.</param>
    private static PeriodCalendar OfFullYears(int[] given, bool areAllListed)
    {
        PeriodText[] texts = Array.ConvertAll(given, PeriodText.OfNumber);
        var likeliest = PeriodText.LikeliestUnit(texts, other: null);
        var unit = texts.All(text => text.In(likeliest) is not null) ? likeliest : PeriodUnit.Year;
        bool areSplitYears = unit == PeriodUnit.Year && texts.All(text => text.LabelledYear is not null);
        int[] numbers = areSplitYears ? Array.ConvertAll(texts, text => text.LabelledYear!.Value) : given;

        var scheme = new PeriodScheme(unit);
        long months = scheme.FirstMonth(numbers[^1]) - scheme.FirstMonth(numbers[0]) + scheme.Months;
        Require.That(
            months <= MostYears * PeriodScheme.MonthsInYear,
            "claims",
            $"the periods run from {given[0]} to {given[^1]}, which cannot be all years, all quarters or all months"
        );

        var grid = new PeriodGrid(scheme, Labels: null, ShiftMonths: null);
        var periods = grid.Whole(areAllListed ? numbers : grid.Run(numbers[0], numbers[^1]));
        if (!areSplitYears)
            return new PeriodCalendar(periods);

        // 2021 and the year after it are written 202122, or 20212022.
        int digits = given[0] / numbers[0] >= 10_000 ? 10_000 : 100;
        return Renumbered(periods, year => year * digits + (year + 1) % digits);
    }

    private static PeriodCalendar Renumbered(IEnumerable<ExperiencePeriod> periods, Func<int, int> asGiven) =>
        new([.. periods.Select(period => period with { Number = asGiven(period.Number) }).OrderBy(own => own.Number)]);
}
