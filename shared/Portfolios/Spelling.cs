namespace Ratewright.Portfolios;

/// <summary>Finds what a mistyped name probably meant.</summary>
public static class Spelling
{
    private const int ComparedLetters = 100;

    /// <summary>A shorter text is part of too many names to tell which was meant.</summary>
    private const int ShortestPart = 3;

    /// <summary>The likeliest candidate, or else the one fewest edits away; null if there is none.</summary>
    public static string? Nearest(string name, IEnumerable<string> candidates)
    {
        string[] all = [.. candidates];
        return Likeliest(name, all) ?? all.MinBy(candidate => Distance(name, candidate));
    }

    /// <summary>
    /// A candidate that is a typing error away, or else one that holds the name or is held by it, ignoring case.
    /// </summary>
    /// <returns>Null if none is near enough to have been meant.</returns>
    public static string? Likeliest(string name, IEnumerable<string> candidates)
    {
        string[] nearestFirst = [.. candidates.OrderBy(candidate => Distance(name, candidate))];

        static bool Holds(string whole, string part) =>
            part.Length >= ShortestPart && whole.Contains(part, StringComparison.OrdinalIgnoreCase);
        return Array.Find(nearestFirst, candidate => IsTypo(name, candidate))
            ?? Array.Find(nearestFirst, candidate => Holds(candidate, name) || Holds(name, candidate));
    }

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

    /// <summary>Up to a third of the letters are wrong, or two are swapped, which counts as two edits.</summary>
    private static bool IsTypo(string name, string candidate)
    {
        int edits = Distance(name, candidate);
        if (edits <= Math.Max(name.Length / 3, 1))
            return true;
        bool hasSameLetters = Comparable(name).Order().SequenceEqual(Comparable(candidate).Order());
        return edits == 2 && hasSameLetters;
    }

    private static string Comparable(string name) => name[..Math.Min(name.Length, ComparedLetters)].ToUpperInvariant();
}
