namespace Ratewright.Orchestrator;

/// <summary>
/// A page of a list that runs from newest to oldest. Its token is the last item's place, so new items shift nothing.
/// </summary>
internal sealed record Page(int Size, long CreatedAt, string Id)
{
    /// <summary>
    /// The end of a WHERE clause. It selects one row more than the page holds, which tells whether another follows.
    /// </summary>
    public const string Clause = """
        (created_at < @CreatedAt OR (created_at = @CreatedAt AND id < @Id))
        ORDER BY created_at DESC, id DESC
        LIMIT @Size + 1
        """;

    private const int DefaultSize = 50;
    private const int LargestSize = 500;

    public static Page Of(int size, string token)
    {
        size = SizeOf(size);
        if (token.Length == 0)
            return new Page(size, long.MaxValue, "");
        if (PageTokens.PlaceOf(token).Split(':') is not [var time, var id])
            throw PageTokens.Unknown();
        if (!long.TryParse(time, out long createdAt) || !id.All(char.IsAsciiHexDigit))
            throw PageTokens.Unknown();
        return new Page(size, createdAt, id);
    }

    /// <summary>The items on a page of any list, given a request's <c>page_size</c>.</summary>
    public static int SizeOf(int asked)
    {
        Require.That(asked >= 0, "page_size", "must be 0 or more");
        return asked == 0 ? DefaultSize : Math.Min(asked, LargestSize);
    }

    /// <returns>Empty on the last page.</returns>
    public string NextToken<T>(List<T> rows, Func<T, (long CreatedAt, string Id)> place)
    {
        if (rows.Count <= Size)
            return "";
        var last = place(rows[Size - 1]);
        return PageTokens.Of($"{last.CreatedAt}:{last.Id}");
    }
}
