namespace Ratewright.Bases;

/// <summary>The months in English, French and German, in full or cut short, with or without their accents.</summary>
internal static class MonthNames
{
    private const int ShortestName = 3;

    private static readonly string[][] Names =
    [
        ["january", "janvier", "januar", "jänner", "jaenner"],
        ["february", "février", "fevrier", "februar"],
        ["march", "mars", "märz", "marz", "maerz", "mrz"],
        ["april", "avril"],
        ["may", "mai"],
        ["june", "juin", "juni"],
        ["july", "juillet", "juli"],
        ["august", "août", "aout"],
        ["september", "septembre"],
        ["october", "octobre", "oktober"],
        ["november", "novembre"],
        ["december", "décembre", "decembre", "dezember"],
    ];

    /// <returns>From 1; null if the word starts no month's name, or those of two, as "jui" does.</returns>
    public static int? Find(string word)
    {
        if (word.Length < ShortestName)
            return null;
        bool Fits(int month) => Names[month - 1].Any(name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase));
        int[] months = [.. Enumerable.Range(1, Names.Length).Where(Fits)];
        return months is [var only] ? only : null;
    }
}
