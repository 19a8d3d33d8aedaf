namespace Ratewright.Portfolios;

/// <summary>Finds what a mistyped name probably meant.</summary>
public static class Spelling
{
    private const int ComparedLetters = 100;

    /// <summary>The candidate fewest edits away, ignoring case; null if there is none.</summary>
    public static string? Nearest(string name, IEnumerable<string> candidates) =>
        candidates.MinBy(candidate => Distance(name, candidate));

    /// <summary>Levenshtein's distance, ignoring case, on the first 100 characters.</summary>
    public static int Distance(string left, string right)
    {
        left = Comparable(left);
        right = Comparable(right);

        // edits[j] turns the letters of `left` seen so far into the first j letters of `right`.
        int[] edits = [.. Enumerable.Range(0, right.Length + 1)];
        foreach (char letter in left)
        {
            int withoutEitherLetter = edits[0];
            edits[0]++;
            for (int j = 1; j < edits.Length; j++)
            {
                int byReplacing = withoutEitherLetter + (letter == right[j - 1] ? 0 : 1);
                int byAddingOrDropping = Math.Min(edits[j], edits[j - 1]) + 1;
                withoutEitherLetter = edits[j];
                edits[j] = Math.Min(byReplacing, byAddingOrDropping);
            }
        }

        return edits[^1];
    }

    private static string Comparable(string name) => name[..Math.Min(name.Length, ComparedLetters)].ToUpperInvariant();
}
