using System.Globalization;

namespace Ratewright.Tariff.Engine.Projections;

/// <summary>A triangle's origins and ages, with the time at which each cell falls.</summary>
/// <remarks>Times are counted in steps of age from the first origin's first cell, so a diagonal has one time.</remarks>
/// <param name="OriginPlaces">The periods from the first origin to each. An origin may be absent.</param>
/// <param name="AgesPerOrigin">The steps of age in one origin's period: 4 for years that are valued quarterly.</param>
internal sealed record TriangleGrid(string[] Origins, int[] OriginPlaces, double[] Ages, double AgesPerOrigin = 1)
{
    private const int MostOriginsOrAges = 1_000;
    private const double Rounding = 1e-6;

    private static readonly double[] UsualAgesPerOrigin = [1, 4, 12, 2, 3, 1 / 4.0, 1 / 12.0, 1 / 2.0, 1 / 3.0];

    public int OldestAge => Ages.Length - 1;

    /// <exception cref="InputException">The ages are too few, or they or the origins are too many.</exception>
    public static TriangleGrid Of(IEnumerable<string> originOfCells, IEnumerable<double> ageOfCells, TriangleForm form)
    {
        string[] origins = [.. originOfCells.Select(Level.Of).Distinct(Level.Equality).Order(Level.Order)];
        double[] ages = [.. ageOfCells.Distinct().Order()];
        Require.That(ages.Length > 1, "cells", "a triangle needs two ages or more");
        Require.That(
            Math.Max(origins.Length, ages.Length) <= MostOriginsOrAges,
            "cells",
            $"a triangle has at most {MostOriginsOrAges:N0} origins and as many ages"
        );
        return new TriangleGrid(origins, PlacesOf(origins), form == TriangleForm.Incremental ? Unbroken(ages) : ages);
    }

    /// <summary>Whether a setting means this origin, whatever the punctuation.</summary>
    public static bool SameOrigin(string first, string second)
    {
        static string Bare(string name) => string.Concat(name.Where(char.IsLetterOrDigit));
        return Level.Equality.Equals(Bare(first), Bare(second));
    }

    public double TimeOf(int origin, int age) => OriginPlaces[origin] * AgesPerOrigin + age;

    /// <summary>The oldest age that an origin has reached at a time; below 0 if it has reached none.</summary>
    public int AgeAt(int origin, double time) =>
        Math.Min(OldestAge, (int)Math.Floor(time - TimeOf(origin, 0) + Rounding));

    /// <summary>The number of an origin's ages that fall before a time.</summary>
    public int AgesBefore(int origin, double time) =>
        Math.Clamp((int)Math.Ceiling(time - TimeOf(origin, 0) - Rounding), 0, Ages.Length);

    /// <summary>The latest time that some origin's last age falls on.</summary>
    public double DiagonalOf(int[] lastAges) => lastAges.Select((age, origin) => TimeOf(origin, age)).Max();

    /// <summary>Whether most of the origins that are short of the oldest age end on one diagonal.</summary>
    public bool EndOnOneDiagonal(int[] lastAges) => 2 * OnDiagonal(lastAges) > lastAges.Count(age => age < OldestAge);

    /// <summary>The grid whose diagonal most of the origins end on.</summary>
    public TriangleGrid FittedTo(int[] lastAges) =>
        UsualAgesPerOrigin
            .Select(ratio => this with { AgesPerOrigin = ratio })
            .MaxBy(grid => grid.OnDiagonal(lastAges))!;

    /// <summary>The time at which a period begins that is named as the origins are.</summary>
    /// <exception cref="InputException">It is not.</exception>
    public double StartOf(string period, string field)
    {
        int origin = Array.FindIndex(Origins, own => SameOrigin(own, period));
        if (origin >= 0)
            return TimeOf(origin, 0);

        // With one age a year, a date tells no more than its year.
        bool isDate = DateOnly.TryParseExact(period.Trim(), "yyyy-MM-dd", out var date) && AgesPerOrigin == 1;
        int? year = isDate ? date.Year : YearOf(period);
        return (year - YearOf(Origins[0])) * AgesPerOrigin
            ?? throw new InputException(
                field,
                $"'{period}' is not written as the origins are ({Origins[0]} to {Origins[^1]})"
            );
    }

    /// <returns>Null unless it is a year, or a number such as 1 or 2 that stands for one.</returns>
    private static int? YearOf(string origin) =>
        origin.Trim().Length <= 4 && int.TryParse(origin, CultureInfo.InvariantCulture, out int year) ? year : null;

    /// <summary>Years keep their distances, unless they are all far apart. Other labels follow each other.</summary>
    private static int[] PlacesOf(string[] origins)
    {
        int[] years = [.. origins.Select(YearOf).OfType<int>()];
        bool areYears = years.Length == origins.Length && years[^1] - years[0] < 2 * years.Length - 2;
        return areYears ? Array.ConvertAll(years, year => year - years[0]) : [.. Enumerable.Range(0, origins.Length)];
    }

    /// <summary>Puts back the ages of an even run at which nothing was paid, and which therefore have no row.</summary>
    private static double[] Unbroken(double[] ages)
    {
        double[] gaps = [.. ages.Zip(ages.Skip(1), (earlier, later) => later - earlier)];
        double step = gaps.Min();
        int[] places = Array.ConvertAll(ages, age =>
            (int)Math.Min(MostOriginsOrAges, Math.Round((age - ages[0]) / step))
        );
        bool areOnSteps = ages.Zip(places)
            .All(age => Math.Abs(ages[0] + age.Second * step - age.First) < Rounding * step);
        bool areMostlyEven = 2 * gaps.Count(gap => gap < 1.5 * step) >= gaps.Length;
        if (!areOnSteps || !areMostlyEven)
            return ages;
        double[] run = [.. Enumerable.Range(0, places[^1] + 1).Select(place => ages[0] + place * step)];
        foreach (var (age, place) in ages.Zip(places))
            run[place] = age;
        return run;
    }

    private int OnDiagonal(int[] lastAges)
    {
        double diagonal = DiagonalOf(lastAges);
        return lastAges.Where((age, origin) => age < OldestAge && age == AgeAt(origin, diagonal)).Count();
    }
}
