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
            if (composed.Length > 0 && Accented(composed[^1], next) is { } joined)
                composed[^1] = joined;
            else
                composed.Append(next);
        }

        return composed.ToString();
    }

    /// <returns>Null unless the second character is an accent that the letter can take.</returns>
    private static char? Accented(char letter, char accent)
    {
        if (!Letters.TryGetValue(accent, out var letters))
            return null;
        int place = letters.Plain.IndexOf(char.ToLowerInvariant(letter));
        if (place < 0)
            return null;
        char accented = letters.Accented[place];
        return char.IsUpper(letter) ? char.ToUpperInvariant(accented) : accented;
    }
}
