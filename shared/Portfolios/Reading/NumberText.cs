using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>A cell read as a number under each decimal mark; NaN where it cannot be one.</summary>
/// <param name="Currency">Its currency sign or code, if any.</param>
internal readonly partial record struct NumberText(
    double ByPoint,
    double ByComma,
    bool IsMissing = false,
    string? Currency = null
)
{
    private const int ExactDigits = 15;
    private const int LongestNumber = 60;

    private static readonly HashSet<string> Missing = new(
        [
            "",
            "NA",
            "N/A",
            "N.A.",
            "#N/A",
            "#NA",
            "<NA>",
            "NaN",
            "null",
            "(null)",
            "none",
            "nil",
            "missing",
            "\\N",
            ".",
            "-",
            "--",
            "–",
            "—",
            "?",
        ],
        StringComparer.OrdinalIgnoreCase
    );

    private static readonly double[] PowersOfTen =
    [
        .. Enumerable.Range(0, ExactDigits + 1).Select(power => Math.Pow(10, power)),
    ];

    private static NumberText Invalid => new(double.NaN, double.NaN);

    public bool IsNumber => !double.IsNaN(ByPoint) || !double.IsNaN(ByComma);

    /// <summary>Both marks give a number, and not the same one, as for 1,204.</summary>
    public bool IsAmbiguous => !double.IsNaN(ByPoint) && !double.IsNaN(ByComma) && ByPoint != ByComma;

    public bool NeedsPoint => IsNumber && double.IsNaN(ByComma);

    public bool NeedsComma => IsNumber && double.IsNaN(ByPoint);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static NumberText Parse(ReadOnlySpan<char> cell)
    {
        // Up to 15 digits with at most one point are an exact integer over an exact power of ten.
        if (cell.Length is 0 or > ExactDigits)
            return ParseDressed(cell);
        long digits = 0;
        int point = -1;
        for (int at = 0; at < cell.Length; at++)
        {
            if (char.IsAsciiDigit(cell[at]))
                digits = digits * 10 + (cell[at] - '0');
            else if (cell[at] == '.' && point < 0 && at > 0)
                point = at;
            else
                return ParseDressed(cell);
        }

        if (point < 0)
            return new NumberText(digits, digits);
        int decimals = cell.Length - point - 1;
        bool mayGroupThousands = decimals == 3 && point <= 3 && cell[0] != '0';
        return new NumberText(digits / PowersOfTen[decimals], mayGroupThousands ? digits : double.NaN);
    }

    // Digits, with any of: brackets, a sign or a currency before or behind, an exponent, a per cent sign.
    [GeneratedRegex(
        @"^(?<open>\()?\s*(?<sign>[-+−–])?\s*"
            + @"(?<currency>[A-Z]{0,2}\p{Sc}|[A-Z]{3}|kr\.?|Fr\.?)?\s*"
            + @"(?<open>\()?\s*(?<sign>[-+−–])?\s*"
            + @"(?<body>[0-9.,](?:[0-9.,'’\s]*[0-9.,])?)?(?<exponent>[eE][-+]?[0-9]+)?\s*"
            + @"(?<close>\))?\s*(?<percent>%)?\s*"
            + @"(?<currency>[A-Z]{0,2}\p{Sc}|[A-Z]{3}|kr\.?|Fr\.?|zł|Kč)?\s*"
            + @"(?<sign>[-−])?\s*(?<close>\))?$"
    )]
    private static partial Regex Dressed();

    // Whole digits, or groups of three (of two, in India) behind a first group that does not start with 0.
    [GeneratedRegex(
        @"^(?:[0-9]*"
            + @"|[1-9][0-9]{0,2}(?:(?<mark>[.,'’\s])[0-9]{3})(?:\k<mark>[0-9]{3})*"
            + @"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})$"
    )]
    private static partial Regex WholePart();

    private static NumberText ParseDressed(ReadOnlySpan<char> cell)
    {
        if (cell is [TextColumn.Typed, .. var typed])
        {
            bool valid =
                double.TryParse(typed, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value);
            return valid ? new NumberText(value, value) : Invalid;
        }

        cell = cell.Trim();
        if (cell.Length > LongestNumber)
            return Invalid;

        // Doubles written in full are common, and too many to pass through the pattern.
        bool mayBeFullDouble = cell.Length > ExactDigits && cell.Contains('.');
        if (
            mayBeFullDouble
            && double.TryParse(cell, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double full)
        )
            return new NumberText(full, double.NaN);

        string text = cell.ToString();
        if (Missing.Contains(text))
            return Invalid with { IsMissing = true };
        var match = Dressed().Match(text.TrimStart('\''));
        return match.Success ? FromParts(match.Groups) : Invalid;
    }

    private static NumberText FromParts(GroupCollection parts)
    {
        int signs = parts["sign"].Captures.Count;
        int brackets = parts["open"].Captures.Count;
        bool bracketsClose = brackets == parts["close"].Captures.Count;
        if (signs + brackets > 1 || !bracketsClose || parts["currency"].Captures.Count > 1)
            return Invalid;

        string? currency = parts["currency"].Success ? parts["currency"].Value : null;
        string exponent = parts["exponent"].Value;
        if (!parts["body"].Success)
        {
            // Excel's accounting format shows zero as a currency sign and a dash.
            bool isAccountingZero = currency is not null && signs == 1 && exponent.Length == 0;
            return isAccountingZero ? new NumberText(0, 0, Currency: currency) : Invalid;
        }

        bool negative = brackets == 1 || parts["sign"].Value is not ("" or "+");
        double divisor = parts["percent"].Success ? 100 : 1;
        double Under(char mark)
        {
            double size = Magnitude(parts["body"].Value, exponent, mark);

            // Subtracting keeps "-0" from becoming a negative zero.
            return (negative ? 0 - size : size) / divisor;
        }

        return new NumberText(Under('.'), Under(','), Currency: currency);
    }

    /// <returns>NaN unless the digits make a number with this decimal mark.</returns>
    private static double Magnitude(string digits, string exponent, char mark)
    {
        string[] halves = digits.Split(mark);
        string whole = halves[0];
        string fraction = halves.Length > 1 ? halves[1] : "";
        if (halves.Length > 2 || whole.Length + fraction.Length == 0 || !fraction.All(char.IsAsciiDigit))
            return double.NaN;
        bool wholeIsValid = exponent.Length > 0 ? whole.All(char.IsAsciiDigit) : WholePart().IsMatch(whole);
        if (!wholeIsValid)
            return double.NaN;

        string ungrouped = string.Concat(whole.Where(char.IsAsciiDigit));
        double value = double.Parse($"0{ungrouped}.{fraction}0{exponent}", CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? value : double.NaN;
    }
}
