using Grpc.Core;

namespace Ratewright.Contracts;

internal static class Paging
{
    /// <summary>The largest page that a server gives.</summary>
    public const int LargestPage = 500;

    /// <summary>Every page of a list.</summary>
    /// <param name="pageAt">Asks for the page of a token. The first page's is empty.</param>
    public static async Task<List<TPage>> AllAsync<TPage>(
        Func<string, AsyncUnaryCall<TPage>> pageAt,
        Func<TPage, string> nextToken
    )
    {
        List<TPage> pages = [await pageAt("")];
        while (nextToken(pages[^1]) is { Length: > 0 } token)
            pages.Add(await pageAt(token));
        return pages;
    }
}
