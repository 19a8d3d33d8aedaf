namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// Reads the periods of claims that come without a portfolio: years, quarters such as 20231, or months such as 202301.
/// </summary>
internal static class NumberedPeriods
{
    private const int MostYears = 1_000;

    private static readonly Unit Years = new(PerYear: 1, Base: 1);
    private static readonly Unit[] PartsOfYears = [new(PerYear: 4, Base: 10), new(PerYear: 12, Base: 100)];

    /// <param name="seen">The claims' periods.</param>
    /// <param name="listed">
    /// Those observed, with or without a claim. Default: all from the first seen to the last.
    /// </param>
    public static ObservedYears Read(IEnumerable<int> seen, IEnumerable<int>? listed)
    {
        int[] numbers = [.. seen.Union(listed ?? []).DefaultIfEmpty().Order()];
        var unit = PartsOfYears.FirstOrDefault(parts => numbers.All(parts.Fits), Years);
        long first = unit.PlaceOf(numbers[0]);
        long span = unit.PlaceOf(numbers[^1]) - first + 1;
        Require.That(
            span <= MostYears * unit.PerYear,
            "claims",
            $"the periods run from {numbers[0]} to {numbers[^1]}, which cannot be all years, all quarters or all months"
        );

        // A treaty year is a run of twelve months from the first period, named after its start.
        ObservedPeriod PeriodAt(long place) =>
            new(
                unit.NumberAt(place),
                Year: (int)(first / unit.PerYear + (place - first) / unit.PerYear),
                Length: 1.0 / unit.PerYear,
                Middle: (place + 0.5) / unit.PerYear
            );
        var places = listed is null
            ? Enumerable.Range(0, (int)span).Select(later => first + later)
            : numbers.Select(unit.PlaceOf);
        return new ObservedYears(places.Select(PeriodAt));
    }

    /// <summary>A part's number is its year × <paramref name="Base"/>, plus its place in that year from 1.</summary>
    private sealed record Unit(int PerYear, int Base)
    {
        public bool Fits(int number) =>
            number / Base is >= 1800 and <= 2200 && number % Base >= 1 && number % Base <= PerYear;

        /// <summary>The periods since the start of year 0.</summary>
        public long PlaceOf(int number) => PerYear == 1 ? number : number / Base * PerYear + number % Base - 1;

        public int NumberAt(long place) => (int)(PerYear == 1 ? place : place / PerYear * Base + place % PerYear + 1);
    }
}
