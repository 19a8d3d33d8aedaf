using System.Globalization;
using System.Text.RegularExpressions;

namespace Ratewright.WebConsole;

/// <summary>
/// A number as a person types it, with either decimal mark. A browser's own number field would drop the comma of
/// 650,50 and send 65050.
/// </summary>
internal static partial class TypedNumber
{
    /// <param name="label">The field's label, for the error.</param>
    /// <returns>Null for an empty field.</returns>
    /// <exception cref="InputException">It is no number, or could be two.</exception>
    public static double? Read(string text, string label)
    {
        string typed = text.Trim().Replace('−', '-');
        if (typed.Length == 0)
            return null;
        if (SpacedThousands().IsMatch(typed))
            typed = string.Concat(typed.Where(letter => !char.IsWhiteSpace(letter)));
        Require.That(
            !OneCommaBeforeThreeDigits().IsMatch(typed),
            label,
            $"{typed} could be {typed.Replace(",", "")} or {typed.Replace(',', '.')}: type one of those"
        );

        string plain = typed switch
        {
            _ when CommaThousands().IsMatch(typed) => typed.Replace(",", ""),
            _ when PointThousands().IsMatch(typed) => typed.Replace(".", "").Replace(',', '.'),
            _ => typed.Replace(',', '.'),
        };
        bool isNumber = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double number);
        Require.That(isNumber && double.IsFinite(number), label, $"must be a number, not '{text.Trim()}'");
        return number;
    }

    /// <summary>To 15 digits, so that moving the decimal point leaves no trace of binary rounding.</summary>
    public static string Write(double number) => number.ToString("G15", CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(\s[0-9]{3})+([.,][0-9]+)?$")]
    private static partial Regex SpacedThousands();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex OneCommaBeforeThreeDigits();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?$")]
    private static partial Regex CommaThousands();

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}((\.[0-9]{3})+,[0-9]+|(\.[0-9]{3}){2,})$")]
    private static partial Regex PointThousands();
}
