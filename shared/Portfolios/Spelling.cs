namespace Ratewright.Portfolios;

/// <summary>Finds what a mistyped name probably meant.</summary>
public static class Spelling
{
    /// <summary>The candidate fewest edits away, ignoring case; null if there is none.</summary>
    public static string? Nearest(string name, IEnumerable<string> candidates) =>
        candidates.MinBy(candidate => Distance(name, candidate));

    /// <summary>Levenshtein's distance, ignoring case, on the first 100 characters.</summary>
    public static int Distance(string left, string right)
    {
        (left, right) = (
            left[..Math.Min(left.Length, 100)].ToUpperInvariant(),
            right[..Math.Min(right.Length, 100)].ToUpperInvariant()
        );
        int[] row = [.. Enumerable.Range(0, right.Length + 1)];
        foreach (char letter in left)
        {
            int diagonal = row[0]++;
            for (int j = 1; j < row.Length; j++)
                (diagonal, row[j]) = (
                    row[j],
                    Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == right[j - 1] ? 0 : 1))
                );
        }

        return row[^1];
    }
}
