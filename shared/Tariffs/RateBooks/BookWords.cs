namespace Ratewright.Tariffs;

/// <summary>The words in a rate book's rows that are neither factors nor levels.</summary>
internal static class BookWords
{
    public const string Base = "(base)";
    public const string Fee = "(fee)";
    public const string Minimum = "(minimum)";
    public const string Tax = "(tax)";

    // These rows say something of the column that stands in the place of their level.
    public const string Coefficient = "(coefficient)";
    public const string Age = "(age)";
    public const string Levels = "(levels)";
    public const string StandIn = "(stand-in)";
    public const string MissingCode = "(missing code)";
    public const string Assumed = "(assumed)";
    public const string Cover = "(cover)";

    /// <summary>The level of a slope whose relativity r makes rˣ.</summary>
    public const string PerUnit = "(per unit)";

    /// <summary>The level of a slope whose exponent p makes xᵖ.</summary>
    public const string Power = "(power)";

    /// <summary>Any level that the book does not list.</summary>
    public const string Other = "(other)";

    public const string Refer = "refer";
    public const string Decline = "decline";

    /// <summary>The one peril of a book that names none.</summary>
    public const string WholePolicy = "all";

    public static bool Is(string text, string word) => Level.SameName(text, word);

    public static bool IsAmount(string factor) => IsAny(factor, Base, Fee, Minimum, Tax);

    public static bool IsKeyword(string factor) =>
        IsAmount(factor) || IsAny(factor, Coefficient, Age, Levels, StandIn, MissingCode, Assumed, Cover);

    public static bool IsSlope(string level) => IsAny(level, PerUnit, Power);

    public static bool IsMark(string text) => IsAny(text, Refer, Decline);

    /// <summary>Among bands, these name the row of policies that have no number.</summary>
    public static bool MeansMissing(string level) =>
        IsAny(level, TableAxis.MissingLabel, Level.Empty, "missing", "unknown", "NA", "n/a");

    /// <summary>Whether a factor's levels are slopes or mostly bands. Single numbers alone are levels.</summary>
    public static bool AreOfNumber(IEnumerable<string> levels)
    {
        string[] named = [.. levels.Where(level => !MeansMissing(level)).Distinct(Level.Equality)];
        TypedBand?[] bands = Array.ConvertAll(named, level => TypedBand.Parse(level, decimalComma: false));
        bool areMostlyBands = 2 * bands.Count(band => band is not null) > bands.Length;
        return named.Any(IsSlope) || (areMostlyBands && bands.Any(band => band is { IsSingle: false }));
    }

    private static bool IsAny(string text, params ReadOnlySpan<string> words)
    {
        foreach (string word in words)
        {
            if (Is(text, word))
                return true;
        }

        return false;
    }
}
