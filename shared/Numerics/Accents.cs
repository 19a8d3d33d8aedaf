using System.Text;

namespace Ratewright.Numerics;

/// <summary>Joins Latin letters to the combining accents that macOS writes apart.</summary>
/// <remarks>string.Normalize does nothing without ICU, which small images lack.</remarks>
internal static class Accents
{
    private static readonly Dictionary<char, (string Plain, string Accented)> Letters = new()
    {
        ['\u0300'] = ("aeiou", "àèìòù"),
        ['\u0301'] = ("aceilnorsuyz", "áćéíĺńóŕśúýź"),
        ['\u0302'] = ("aceghijosuwy", "âĉêĝĥîĵôŝûŵŷ"),
        ['\u0303'] = ("ainou", "ãĩñõũ"),
        ['\u0304'] = ("aeiou", "āēīōū"),
        ['\u0306'] = ("aegiou", "ăĕğĭŏŭ"),
        ['\u0307'] = ("cegz", "ċėġż"),
        ['\u0308'] = ("aeiouy", "äëïöüÿ"),
        ['\u030A'] = ("au", "åů"),
        ['\u030B'] = ("ou", "őű"),
        ['\u030C'] = ("cdelnrstz", "čďěľňřšťž"),
        ['\u0326'] = ("st", "șț"),
        ['\u0327'] = ("cgklnrst", "çģķļņŗşţ"),
        ['\u0328'] = ("aeiu", "ąęįų"),
    };

    public static string Compose(string text)
    {
        var composed = new StringBuilder(text.Length);
        foreach (char next in text)
        {
            if (
                composed.Length > 0
                && Letters.TryGetValue(next, out var letters)
                && letters.Plain.IndexOf(char.ToLowerInvariant(composed[^1])) is >= 0 and var place
            )
                composed[^1] = char.IsUpper(composed[^1])
                    ? char.ToUpperInvariant(letters.Accented[place])
                    : letters.Accented[place];
            else
                composed.Append(next);
        }

        return composed.ToString();
    }
}
