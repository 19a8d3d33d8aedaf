using System.Globalization;
using System.Text.RegularExpressions;

namespace Ratewright.Tariffs;

/// <summary>One end of a band, as it was typed.</summary>
/// <param name="Decimals">Its digits after the decimal mark.</param>
internal readonly record struct BandEnd(double Value, bool IsIncluded, int Decimals);

/// <summary>
/// A band as people type it, such as <c>&lt; 26</c>, <c>[18, 26)</c>, <c>18-25</c> or <c>70+</c>. An open end is null.
/// </summary>
/// <param name="IsSpan">It is written from one number to another, which leaves open where its last unit ends.</param>
internal sealed partial record TypedBand(BandEnd? Lower, BandEnd? Upper, bool IsSpan = false)
{
    private const string Figure =
        @"\p{Sc}? ?-?(?:[0-9]{1,3}(?:[ '][0-9]{3})+|[0-9]+)(?:[.,][0-9]+)*(?:e[-+]?[0-9]+)?(?:k\b)?";

    private const string Unit = @"(?: ?(?:\p{Sc}|%|years?(?: old)?|yrs?|ans|months?|km|miles|kw|hp|cv|cc|kg))?";
    private const string Low = $"(?<low>{Figure}){Unit}";
    private const string High = $"(?<high>{Figure}){Unit}";

    /// <summary>One number alone.</summary>
    public bool IsSingle => IsSpan && Lower == Upper;

    /// <param name="decimalComma">The file writes its decimals with commas, so <c>10.000</c> is ten thousand.</param>
    /// <returns>Null if the text is no band.</returns>
    public static TypedBand? Parse(string label, bool decimalComma)
    {
        string text = Plain(label);
        if (text is "(any value)")
            return new TypedBand(null, null);
        if (SingleNumber().Match(text) is { Success: true } single)
            return End(single, "low", decimalComma) is { } only ? new TypedBand(only, only, IsSpan: true) : null;

        Regex[] forms = [Span(), Bracketed(), Bounded(), Suffixed()];
        if (forms.Select(form => form.Match(text)).FirstOrDefault(match => match.Success) is not { } found)
            return null;
        var lower = End(found, "low", decimalComma);
        var upper = End(found, "high", decimalComma);
        bool isRead = lower.HasValue == found.Groups["low"].Success && upper.HasValue == found.Groups["high"].Success;
        return isRead && (lower ?? upper) is not null
            ? new TypedBand(lower, upper, found.Groups["span"].Success)
            : null;
    }

    /// <summary>In small letters, with one kind of space, dash and sign.</summary>
    private static string Plain(string label)
    {
        string spaced = string.Join(' ', label.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return spaced
            .ToLowerInvariant()
            .Replace('–', '-')
            .Replace('—', '-')
            .Replace('−', '-')
            .Replace('’', '\'')
            .Replace("≤", "<=")
            .Replace("=<", "<=")
            .Replace("≥", ">=")
            .Replace("=>", ">=");
    }

    private static BandEnd? End(Match match, string end, bool decimalComma)
    {
        if (match.Groups[end] is not { Success: true, Value: var typed })
            return null;
        string digits = WithDecimalPoint(Dressing().Replace(typed, ""), decimalComma);
        if (!double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
            return null;
        bool isInThousands = typed.EndsWith('k');
        int decimals = digits.Contains('.') && !isInThousands ? digits.Length - digits.IndexOf('.') - 1 : 0;
        bool isIncluded = !match.Groups[$"{end}Out"].Success;
        return double.IsFinite(value) ? new BandEnd(isInThousands ? 1000 * value : value, isIncluded, decimals) : null;
    }

    private static string WithDecimalPoint(string digits, bool decimalComma)
    {
        if (decimalComma && ThousandsByPoints().IsMatch(digits))
            return digits.Replace(".", "").Replace(',', '.');
        if (!decimalComma && ThousandsByCommas().IsMatch(digits))
            return digits.Replace(",", "");
        return digits.Replace(',', '.');
    }

    [GeneratedRegex($"^{Low}$")]
    private static partial Regex SingleNumber();

    [GeneratedRegex($@"^(?:from |de )?{Low} ?(?:(?:-|to|à|\.\.) ?(?:(?<highOut><|under )|(?<span>))) ?{High}$")]
    private static partial Regex Span();

    // [18, 26), (25, 69], [18; 26[ and [70, inf). Without a space, [100,200) could also be one number.
    [GeneratedRegex(
        $@"^(?:\[|(?<lowOut>[(\]])) ?(?:{Low}|-inf(?:inity)?|-∞)(?: ?; ?|, |,(?![^,]*,)) ?"
            + $@"(?:{High}|\+?inf(?:inity)?|\+?∞) ?(?:\]|(?<highOut>[)\[]))$"
    )]
    private static partial Regex Bracketed();

    [GeneratedRegex(
        $@"^(?:(?:>=|from|at least|(?<lowOut>>|over|above|more than|plus de)) ?{Low})?"
            + $@"(?:,? ?(?:and |& )?(?:<=|up to|at most|(?<highOut><|under|below|less than|moins de)) ?{High})?$"
    )]
    private static partial Regex Bounded();

    [GeneratedRegex(
        $@"^(?:{Low} ?(?:\+|plus|(?:and|or|&) (?:over|more|above|older|up)|et plus){Unit}"
            + $@"|{High} (?:and|or|&) (?:under|less|below|younger|fewer))$"
    )]
    private static partial Regex Suffixed();

    [GeneratedRegex(@"[\p{Sc} 'k]")]
    private static partial Regex Dressing();

    [GeneratedRegex(@"^-?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]+)?$")]
    private static partial Regex ThousandsByCommas();

    // A spreadsheet that saves decimal commas leaves the text 1.125 as it is, so only round thousands are taken so.
    [GeneratedRegex(@"^-?[1-9][0-9]{0,2}(?:(?:\.[0-9]{3}){2,}|\.[0-9]{3}(?=,)|\.[0-9](?:[0-9]0|01|99))(?:,[0-9]+)?$")]
    private static partial Regex ThousandsByPoints();
}
