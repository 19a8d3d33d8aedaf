using System.Buffers.Text;
using System.Text;

namespace Ratewright.Orchestrator;

/// <summary>
/// A page of a list that runs from newest to oldest. Its token is the last item's place, so new items shift nothing.
/// </summary>
internal sealed record Page(int Size, long CreatedAt, string Id)
{
    /// <summary>Selects one row more than the page holds, which tells whether another follows.</summary>
    public const string Clause =
        "WHERE created_at < @CreatedAt OR (created_at = @CreatedAt AND id < @Id) ORDER BY created_at DESC, "
        + "id DESC LIMIT @Size + 1";

    private const int DefaultSize = 50;
    private const int LargestSize = 500;

    public static Page Of(int size, string token)
    {
        Require.That(size >= 0, "page_size", "must be 0 or more");
        size = size == 0 ? DefaultSize : Math.Min(size, LargestSize);
        if (token.Length == 0)
            return new Page(size, long.MaxValue, "");
        string place = Base64Url.IsValid(token) ? Encoding.UTF8.GetString(Base64Url.DecodeFromChars(token)) : "";
        if (
            place.Split(':') is [var time, var id]
            && long.TryParse(time, out long createdAt)
            && id.All(char.IsAsciiHexDigit)
        )
            return new Page(size, createdAt, id);
        throw new InputException("page_token", "is not one that a list returned");
    }

    /// <returns>Empty on the last page.</returns>
    public string NextToken<T>(List<T> rows, Func<T, (long CreatedAt, string Id)> place)
    {
        if (rows.Count <= Size)
            return "";
        var last = place(rows[Size - 1]);
        return Base64Url.EncodeToString(Encoding.UTF8.GetBytes($"{last.CreatedAt}:{last.Id}"));
    }
}
