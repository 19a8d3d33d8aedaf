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

    /// <summary>A cell as a level: trimmed, named if it is empty, and with its accents and spaces written one way.</summary>
    public static string Of(string cell) =>
        cell.Trim() is not { Length: > 0 } name ? Empty
        : Ascii.IsValid(name) ? name
        : Accents.Compose(name).Replace('\u00A0', ' ');

    private static int Compare(string left, string right)
    {
        int order = Value(left).CompareTo(Value(right));
        for (int i = 0; order == 0 && i < Math.Min(left.Length, right.Length); i++)
        {
            // Where both have digits, the longer run is the larger number.
            order = char.IsAsciiDigit(left[i]) && char.IsAsciiDigit(right[i]) ? Digits(left, i) - Digits(right, i) : 0;
            order = order != 0 ? order : char.ToUpperInvariant(left[i]) - char.ToUpperInvariant(right[i]);
        }

        order = order != 0 ? order : left.Length - right.Length;
        return order != 0 ? order : string.CompareOrdinal(left, right);
    }

    private static int Digits(string text, int from) =>
        text.AsSpan(from).IndexOfAnyExceptInRange('0', '9') is >= 0 and var run ? run : text.Length - from;

    private static double Value(string level) =>
        double.TryParse(level, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : double.MaxValue;
}
