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

    private static readonly double[] PowersOfTen = [.. Enumerable.Range(0, 16).Select(power => Math.Pow(10, power))];

    private static NumberText Invalid => new(double.NaN, double.NaN);

    public bool IsNumber => !double.IsNaN(ByPoint) || !double.IsNaN(ByComma);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static NumberText Parse(ReadOnlySpan<char> cell)
    {
        // Up to 15 digits with at most one point are an exact integer over an exact power of ten.
        long digits = 0;
        int point = -1,
            at = 0;
        for (; at < cell.Length && at < 16; at++)
        {
            if (char.IsAsciiDigit(cell[at]))
                digits = digits * 10 + (cell[at] - '0');
            else if (cell[at] == '.' && point < 0 && at > 0)
                point = at;
            else
                break;
        }

        if (at != cell.Length || at is 0 or 16)
            return ParseDressed(cell);
        if (point < 0)
            return new NumberText(digits, digits);
        int decimals = at - point - 1;
        return new NumberText(
            digits / PowersOfTen[decimals],
            decimals == 3 && point <= 3 && cell[0] != '0' ? digits : double.NaN
        );
    }

    [GeneratedRegex(
        @"^(?<open>\()?\s*(?<sign>[-+−–])?\s*(?<currency>[A-Z]{0,2}\p{Sc}|[A-Z]{3}|kr\.?|Fr\.?)?\s*(?<open>\()?\s*(?<sign>[-+−–])?\s*"
            + @"(?<body>[0-9.,](?:[0-9.,'’\s]*[0-9.,])?)?(?<exponent>[eE][-+]?[0-9]+)?\s*(?<close>\))?\s*(?<percent>%)?\s*(?<currency>[A-Z]{0,2}\p{Sc}|[A-Z]{3}|kr\.?|Fr\.?|zł|Kč)?\s*(?<sign>[-−])?\s*(?<close>\))?$"
    )]
    private static partial Regex Dressed();

    // Whole digits, or groups of three (of two, in India) behind a first group that does not start with 0.
    [GeneratedRegex(
        @"^(?:[0-9]*|[1-9][0-9]{0,2}(?:(?<mark>[.,'’\s])[0-9]{3})(?:\k<mark>[0-9]{3})*|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})$"
    )]
    private static partial Regex WholePart();

    private static NumberText ParseDressed(ReadOnlySpan<char> cell)
    {
        if (cell is [TextColumn.Typed, .. var typed])
            return double.TryParse(typed, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
                ? new NumberText(value, value)
                : Invalid;
        cell = cell.Trim();
        if (
            cell.Length is > 15 and < 60
            && cell.Contains('.')
            && double.TryParse(cell, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double full)
        )
            return new NumberText(full, double.NaN);

        string text = cell.Length > 60 ? "x" : cell.ToString();
        if (Missing.Contains(text))
            return Invalid with { IsMissing = true };
        var parts = Dressed().Match(text.TrimStart('\'')).Groups;
        int signs = parts["sign"].Captures.Count,
            brackets = parts["open"].Captures.Count;
        if (
            !parts[0].Success
            || signs + brackets > 1
            || brackets != parts["close"].Captures.Count
            || parts["currency"].Captures.Count > 1
        )
            return Invalid;

        // Excel's accounting format shows zero as a currency sign and a dash.
        string? currency = parts["currency"].Success ? parts["currency"].Value : null;
        if (!parts["body"].Success)
            return currency is not null && signs == 1 && !parts["exponent"].Success
                ? new NumberText(0, 0, Currency: currency)
                : Invalid;

        double Under(char mark)
        {
            string[] halves = parts["body"].Value.Split(mark);
            string whole = halves[0],
                fraction = halves.Length > 1 ? halves[1] : "";
            if (
                halves.Length > 2
                || !fraction.All(char.IsAsciiDigit)
                || whole.Length + fraction.Length == 0
                || !WholePart().IsMatch(whole)
                || (parts["exponent"].Success && !whole.All(char.IsAsciiDigit))
            )
                return double.NaN;
            double value = double.Parse(
                $"0{string.Concat(whole.Where(char.IsAsciiDigit))}.{fraction}0{parts["exponent"].Value}",
                CultureInfo.InvariantCulture
            );
            value =
                (brackets == 1 || parts["sign"].Value is not ("" or "+") ? 0 - value : value)
                / (parts["percent"].Success ? 100 : 1);
            return double.IsFinite(value) ? value : double.NaN;
        }

        return new NumberText(Under('.'), Under(','), Currency: currency);
    }
}
