using System.Security.Cryptography;

namespace Ratewright.Portfolios;

/// <summary>Portfolios and their fitted frequencies in a blob store, under the hashes of their content. The latest few stay in memory.</summary>
public sealed class PortfolioStore(IBlobStore blobs)
{
    private const long CachedRows = 10_000_000;
    private const int CachedPortfolios = 16;

    private readonly List<(string Id, Task<Portfolio> Portfolio)> _cache = [];

    /// <summary>Stores a portfolio, unless the same content is there.</summary>
    /// <param name="register">Records the id. The blob is checked after it, which mends a race with the deletion of the same content.</param>
    public async Task<string> SaveAsync(
        Portfolio portfolio,
        Func<string, Task> register,
        CancellationToken cancellation
    )
    {
        string id = await SaveAsync(
            stream => PortfolioFormat.Write(portfolio, stream),
            BlobKeys.Portfolio,
            register,
            cancellation
        );
        _ = Remember(id, () => Task.FromResult(portfolio));
        return id;
    }

    /// <exception cref="NotFoundException">There is no such portfolio.</exception>
    public async Task<Portfolio> LoadAsync(string id, CancellationToken cancellation)
    {
        NotFoundException Absent() => new("portfolio_id", $"there is no portfolio {id}");
        if (!await blobs.ExistsAsync(BlobKeys.Portfolio(id), cancellation))
            throw Absent();

        // Other callers share the load, so one caller's cancellation must not stop it.
        return await Remember(id, () => Task.Run(async () =>
                {
                    await using var stream = await blobs.OpenAsync(BlobKeys.Portfolio(id), CancellationToken.None)
                        ?? throw Absent();
                    return PortfolioFormat.Read(stream);
                }))
            .WaitAsync(cancellation);
    }

    /// <summary>Keeps a model's claims per year by row with its portfolio, and returns their id.</summary>
    public async Task<string> SaveFittedAsync(string portfolioId, double[] frequencies, CancellationToken cancellation)
    {
        string id = await SaveAsync(
            new ArrowTable([("frequency", frequencies)], new Dictionary<string, string>()).Write,
            hash => BlobKeys.Fitted(portfolioId, hash),
            _ => Task.CompletedTask,
            cancellation
        );
        if (!await blobs.ExistsAsync(BlobKeys.Portfolio(portfolioId), cancellation))
            await blobs.DeleteFolderAsync(BlobKeys.PortfolioFolder(portfolioId), cancellation);
        return id;
    }

    /// <summary>A portfolio's claims beside a model's fitted frequencies, if an id names them.</summary>
    /// <returns>Nulls if no portfolio is named; no histories for a portfolio of claims alone.</returns>
    public async Task<(Portfolio? Portfolio, ClaimHistories? Histories)> LoadHistoriesAsync(
        string portfolioId,
        string fittedId,
        CancellationToken cancellation
    )
    {
        if (portfolioId.Length + fittedId.Length == 0)
            return (null, null);
        var portfolio = await LoadAsync(portfolioId, cancellation);
        await using var fitted =
            fittedId.Length == 0
                ? null
                : await blobs.OpenAsync(BlobKeys.Fitted(portfolioId, fittedId), cancellation)
                    ?? throw new NotFoundException("fitted_id", $"the portfolio has no fitted frequencies {fittedId}");
        return (
            portfolio,
            portfolio.Exposure.Length == 0
                ? null
                : new ClaimHistories(
                    portfolio.Policy,
                    portfolio.Exposure,
                    portfolio.Claims(),
                    fitted is null ? null : ArrowTable.Read(fitted).Get<double>("frequency")
                )
        );
    }

    private async Task<string> SaveAsync(
        Action<Stream> write,
        Func<string, string> key,
        Func<string, Task> register,
        CancellationToken cancellation
    )
    {
        await using var spool = Spool.Create();
        write(spool);
        spool.Position = 0;
        string id = Convert.ToHexStringLower(SHA256.HashData(spool));
        await register(id);
        spool.Position = 0;
        if (!await blobs.ExistsAsync(key(id), cancellation))
            await blobs.PutAsync(key(id), spool, cancellation);
        return id;
    }

    private Task<Portfolio> Remember(string id, Func<Task<Portfolio>> load)
    {
        lock (_cache)
        {
            var portfolio = _cache.Find(entry => entry.Id == id && !entry.Portfolio.IsFaulted).Portfolio ?? load();
            _cache.RemoveAll(entry => entry.Id == id);
            _cache.Add((id, portfolio));
            while (
                _cache.Count > CachedPortfolios
                || (
                    _cache.Count > 1
                    && _cache.Sum(entry =>
                        entry.Portfolio.IsCompletedSuccessfully ? (long)entry.Portfolio.Result.Exposure.Length : 0
                    ) > CachedRows
                )
            )
                _cache.RemoveAt(0);
            return portfolio;
        }
    }
}
