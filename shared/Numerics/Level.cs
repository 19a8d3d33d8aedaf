using System.Globalization;
using System.Text;

namespace Ratewright.Numerics;

/// <summary>How the names of levels compare.</summary>
public static class Level
{
    /// <summary>The name of the level of empty cells.</summary>
    public const string Empty = "(empty)";

    /// <summary>Levels that differ only by case are one.</summary>
    public static StringComparer Equality => StringComparer.OrdinalIgnoreCase;

    /// <summary>Numbers by value, then other text with its runs of digits by value: 2, 10, B2, B10.</summary>
    public static IComparer<string> Order { get; } = Comparer<string>.Create(Compare);

    /// <summary>Whether two names, as of columns, differ at most by case and by spaces around them.</summary>
    public static bool SameName(string? left, string? right) => Equality.Equals(left?.Trim(), right?.Trim());

    /// <summary>
    /// A cell as a level: trimmed, named if it is empty, and with its accents and spaces written one way.
    /// </summary>
    public static string Of(string cell)
    {
        string name = cell.Trim();
        if (name.Length == 0)
            return Empty;
        return Ascii.IsValid(name) ? name : Accents.Compose(name).Replace('\u00A0', ' ');
    }

    private static int Compare(string left, string right)
    {
        int byValue = Value(left).CompareTo(Value(right));
        if (byValue != 0)
            return byValue;

        for (int i = 0; i < Math.Min(left.Length, right.Length); i++)
        {
            // Where both have digits, the longer run is the larger number.
            bool bothDigits = char.IsAsciiDigit(left[i]) && char.IsAsciiDigit(right[i]);
            int byDigits = bothDigits ? DigitsFrom(left, i) - DigitsFrom(right, i) : 0;
            if (byDigits != 0)
                return byDigits;
            int byLetter = char.ToUpperInvariant(left[i]) - char.ToUpperInvariant(right[i]);
            if (byLetter != 0)
                return byLetter;
        }

        return left.Length != right.Length ? left.Length - right.Length : string.CompareOrdinal(left, right);
    }

    private static int DigitsFrom(string text, int start)
    {
        int run = text.AsSpan(start).IndexOfAnyExceptInRange('0', '9');
        return run >= 0 ? run : text.Length - start;
    }

    /// <summary>A level's number; text comes after every number.</summary>
    private static double Value(string level) =>
        double.TryParse(level, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : double.MaxValue;
}
