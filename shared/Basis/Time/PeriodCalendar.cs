namespace Ratewright.Bases;

/// <summary>What a period of experience stands for.</summary>
internal enum ExperienceBasis
{
    /// <summary>The losses that occur in it, and the exposure earned in it.</summary>
    Accident = 1,

    /// <summary>The policies whose terms start in it, with their losses whenever they occur.</summary>
    Underwriting,
}

/// <summary>A year, half-year, quarter or month of experience.</summary>
/// <param name="Number">As its <see cref="PeriodScheme"/> numbers it.</param>
/// <param name="Year">The run of twelve months that it belongs to, named after the year in which that starts.</param>
/// <param name="Length">The years that it counts for in a yearly figure.</param>
/// <param name="Middle">In years, on the scale of its label: 2023.5 for the whole of 2023, or of 2023/24.</param>
internal sealed record ExperiencePeriod(int Number, string Label, int Year, double Length, double Middle)
{
    /// <summary>All its days, observed or not; null if the calendar does not place it.</summary>
    public DayRange? Days { get; init; }

    /// <summary>The valuation date falls before its end or, in a period of underwriting, before its covers'.</summary>
    public bool CutShort { get; init; }

    /// <summary>It is an accident year in which the book runs up or off.</summary>
    public bool PartlyCovered { get; init; }

    public static ExperiencePeriod WholeYear(int year) => new(year, $"{year}", year, Length: 1, Middle: year + 0.5);

    /// <summary>Whether a setting means this period: by its number, or by its label whatever the punctuation.</summary>
    public bool IsNamed(string name)
    {
        // Where 2021/22 is written 2122, 2021 is the year before it.
        bool hasTwoDigitYear = Label.Length <= 4 && Label.All(char.IsAsciiDigit);
        return Level.Equality.Equals(Bare(name), Bare(Label)) || (!hasTwoDigitYear && name.Trim() == $"{Number}");
    }

    private static string Bare(string name) => string.Concat(name.Where(char.IsLetterOrDigit));
}

/// <summary>The periods observed, in order. Experience that names none is one period, numbered 0.</summary>
internal sealed class PeriodCalendar(IReadOnlyList<ExperiencePeriod> periods)
{
    private const int MostLabelsListed = 6;

    private readonly int[] _numbers = [.. periods.Select(period => period.Number)];

    public static PeriodCalendar OneYear { get; } = new([ExperiencePeriod.WholeYear(0)]);

    public IReadOnlyList<ExperiencePeriod> Periods => periods;

    public int Count => periods.Count;

    public bool IsNamed => _numbers is not [0];

    /// <summary>The length of the experience, by which a total becomes a yearly figure.</summary>
    public double Years => periods.Sum(period => period.Length);

    /// <summary>The periods' labels, for a message.</summary>
    public string Labels =>
        Count <= MostLabelsListed
            ? string.Join(", ", periods.Select(period => period.Label))
            : $"{periods[0].Label} to {periods[^1].Label}";

    public ExperiencePeriod this[int place] => periods[place];

    /// <returns>A period's place in the calendar; negative if it has none.</returns>
    public int PlaceOf(int number) => Array.BinarySearch(_numbers, number);

    /// <summary>The place of a period that a setting names.</summary>
    /// <exception cref="InputException">There is no such period.</exception>
    public int PlaceOf(string name, string field)
    {
        Require.That(IsNamed, field, "needs a portfolio with periods or dates of loss");
        var named = periods.FirstOrDefault(period => period.IsNamed(name))
            ?? throw new InputException(field, $"the portfolio has no period '{name}'; it has {Labels}");
        return PlaceOf(named.Number);
    }

    public string LabelOf(int number) => PlaceOf(number) is >= 0 and var place ? periods[place].Label : $"{number}";

    /// <summary>The number of a period that a setting may name as the table writes it, such as 202324.</summary>
    public int? NumberOf(int? named) => periods.FirstOrDefault(period => period.Label == $"{named}")?.Number ?? named;

    /// <summary>The run of twelve months that each of some periods belongs to.</summary>
    public int[] YearsOf(int[] numbers) =>
        periods.All(period => period.Year == period.Number)
            ? numbers
            : Array.ConvertAll(numbers, number => periods[NearestPlace(number)].Year);

    /// <summary>A period's place or, if it has none, that of the next one or else of the last.</summary>
    public int NearestPlace(int number)
    {
        int place = PlaceOf(number);
        return place >= 0 ? place : Math.Min(~place, Count - 1);
    }
}
