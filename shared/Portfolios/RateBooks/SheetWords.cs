using System.Text.RegularExpressions;
using Ratewright.Tariffs;

namespace Ratewright.Portfolios;

/// <summary>The words with which people head the columns of rating tables.</summary>
internal static partial class SheetWords
{
    /// <summary>A head in small letters, without its spaces and punctuation.</summary>
    public static string Key(string head) => string.Concat(head.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    public static bool IsRelativity(string head) =>
        Key(head) is "relativity" or "relativities" or "multiplier" or "relativité" or "relativite";

    /// <summary>These head the relativities too, but only where no plainer word does.</summary>
    public static bool MayBeRelativity(string head) =>
        Key(head) is "factor" or "ratingfactor" or "coefficient" or "rate" or "value" or "amount" or "selected";

    public static bool IsPeril(string head) => Key(head) is "peril" or "perils";

    /// <summary>It says that the column holds levels, and not of which factor.</summary>
    public static bool IsLevel(string head) =>
        Key(head) is "" or "level" or "levels" or "level1" or "level2" or "band" or "bands" or "category";

    /// <summary>A column for the reader, which prices nothing.</summary>
    public static bool IsRemark(string head) =>
        Key(head)
            is "note"
                or "notes"
                or "comment"
                or "comments"
                or "description"
                or "reason"
                or "exposure"
                or "policies"
                or "current"
                or "indicated";

    /// <summary>The two factors in a name such as <c>Age × Zone</c> or <c>Age \ Zone</c>; else null.</summary>
    public static string[]? Pair(string name) =>
        PairMark().Split(name) is [{ Length: > 0 }, { Length: > 0 }] pair ? pair : null;

    /// <summary>It starts as a footnote does, or has five words or more.</summary>
    public static bool IsNote(string text) => Note().IsMatch(text);

    /// <summary>The row of the book that words such as "Base rate" or "Policy fee" stand for; else null.</summary>
    public static string? Amount(string label) =>
        Key(label) switch
        {
            "base" or "baserate" or "baserates" or "basepremium" => BookWords.Base,
            "fee" or "fees" or "policyfee" or "expensefee" or "fixedfee" or "fixedexpense" => BookWords.Fee,
            "minimum" or "minimumpremium" or "minpremium" or "min" => BookWords.Minimum,
            "tax" or "taxrate" or "premiumtax" => BookWords.Tax,
            _ => null,
        };

    [GeneratedRegex(@"\s*[×\\/*]\s*|\s+(?:x|by)\s+|_x_", RegexOptions.IgnoreCase)]
    private static partial Regex PairMark();

    [GeneratedRegex(@"^(?:[*#].|notes?\b|source\b)|^(?:\S+\s+){4}\S", RegexOptions.IgnoreCase)]
    private static partial Regex Note();
}
