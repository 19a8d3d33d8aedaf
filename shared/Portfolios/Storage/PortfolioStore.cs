namespace Ratewright.Portfolios;

/// <summary>
/// Portfolios and their fitted frequencies in a blob store, under the hashes of their content. The latest few stay in
/// memory.
/// </summary>
/// <remarks>
/// A projected portfolio is a small table of factors in its source's folder. Its id is the source's, a dot, and that
/// table's hash.
/// </remarks>
public sealed class PortfolioStore(IBlobStore blobs)
{
    private const char BeforeProjection = '.';
    private const long CachedRows = 10_000_000;
    private const int CachedPortfolios = 16;

    /// <summary>From the least to the most recently used.</summary>
    private readonly List<(string Id, Task<Portfolio> Portfolio)> _cache = [];

    /// <summary>
    /// The fitted frequencies that were last saved or loaded, by their key. The steps that follow a fit share them.
    /// </summary>
    private (string Key, Task<double[]> Frequencies)? _latestFitted;

    /// <summary>
    /// Stores a portfolio. Content that is already there is written again, which mends a damaged copy.
    /// </summary>
    /// <param name="record">
    /// Is given the id and an action that writes the blob. It calls that action, and records the portfolio.
    /// </param>
    public async Task SaveAsync(Portfolio portfolio, Func<string, Func<Task>, Task> record)
    {
        await using var spool = Spool.Create();
        PortfolioFormat.Write(portfolio, spool);
        string id = CheckedBlobs.Hash(spool);

        // Once read, a portfolio is stored whole even if its caller has gone.
        await record(id, () =>
        {
            spool.Position = 0;
            return blobs.PutAsync(BlobKeys.Portfolio(id), spool, CancellationToken.None);
        });
        _ = Remember(id, () => Task.FromResult(portfolio));
    }

    /// <exception cref="NotFoundException">There is no such portfolio.</exception>
    /// <exception cref="DamagedBlobException">Its file is damaged.</exception>
    public async Task<Portfolio> LoadAsync(string id, CancellationToken cancellation)
    {
        if (id.Split(BeforeProjection) is [var sourceId, var projectionHash])
            return await LoadProjectedAsync(sourceId, projectionHash, cancellation);

        // The cache must not bring back a deleted portfolio.
        if (!await blobs.ExistsAsync(BlobKeys.Portfolio(id), cancellation))
            throw Absent(id);

        // Other callers share the load, so one caller's cancellation must not stop it.
        var load = Remember(id, () => Task.Run(() => ReadAsync(id)));
        return await load.WaitAsync(cancellation);
    }

    /// <summary>Keeps a model's claims per year by row with its portfolio, and returns their id.</summary>
    public async Task<string> SaveFittedAsync(string portfolioId, double[] frequencies, CancellationToken cancellation)
    {
        var table = new ArrowTable([("frequency", frequencies)], new Dictionary<string, string>());
        string id = await SaveBesideAsync(SourceOf(portfolioId), table.Write, BlobKeys.Fitted, cancellation);
        _ = RememberFitted(BlobKeys.Fitted(SourceOf(portfolioId), id), () => Task.FromResult(frequencies));
        return id;
    }

    /// <summary>
    /// Keeps a projection with the portfolio that it applies to, and returns the projected portfolio's id.
    /// </summary>
    internal async Task<string> SaveProjectionAsync(
        string portfolioId,
        PricingBasis projected,
        CancellationToken cancellation
    )
    {
        Require.That(
            !portfolioId.Contains(BeforeProjection),
            "portfolio_id",
            "names a portfolio that is already projected"
        );
        void Write(Stream stream) => ProjectionFormat.Write(projected, stream);
        string hash = await SaveBesideAsync(portfolioId, Write, BlobKeys.Projection, cancellation);
        return $"{portfolioId}{BeforeProjection}{hash}";
    }

    /// <summary>A portfolio's claims beside a model's fitted frequencies, if an id names them.</summary>
    /// <returns>Nulls if no portfolio is named; no histories for a portfolio of claims alone.</returns>
    public async Task<(Portfolio? Portfolio, ClaimHistories? Histories)> LoadHistoriesAsync(
        string portfolioId,
        string fittedId,
        CancellationToken cancellation
    )
    {
        if (portfolioId.Length == 0 && fittedId.Length == 0)
            return (null, null);
        var portfolio = await LoadAsync(portfolioId, cancellation);
        double[]? fitted = fittedId.Length == 0 ? null : await LoadFittedAsync(portfolioId, fittedId, cancellation);
        if (portfolio.Exposure.Length == 0)
            return (portfolio, null);
        return (portfolio, portfolio.Basis.Histories(fitted));
    }

    /// <summary>A model's claims per year by row. The array is shared, and must not be changed.</summary>
    public async Task<double[]> LoadFittedAsync(string portfolioId, string id, CancellationToken cancellation)
    {
        string key = BlobKeys.Fitted(SourceOf(portfolioId), id);
        if (!await blobs.ExistsAsync(key, cancellation))
            throw NotFitted(id);
        return await RememberFitted(key, () => Task.Run(() => ReadFittedAsync(key, id))).WaitAsync(cancellation);
    }

    private static NotFoundException NotFitted(string id) =>
        new("fitted_id", $"the portfolio has no fitted frequencies {id}");

    private static NotFoundException Absent(string id) => new("portfolio_id", $"there is no portfolio {id}");

    private static string SourceOf(string id) => id.Split(BeforeProjection)[0];

    private static long RowsOf(Task<Portfolio> load) => load.IsCompletedSuccessfully ? load.Result.Exposure.Length : 0;

    /// <summary>Stores a table in a portfolio's folder, so that it is freed with the portfolio.</summary>
    /// <param name="keyOf">The blob's key, given the portfolio's id and the table's hash.</param>
    /// <returns>The hash.</returns>
    private async Task<string> SaveBesideAsync(
        string sourceId,
        Action<Stream> write,
        Func<string, string, string> keyOf,
        CancellationToken cancellation
    )
    {
        await using var spool = Spool.Create();
        write(spool);
        string hash = CheckedBlobs.Hash(spool);
        string key = keyOf(sourceId, hash);
        await blobs.PutAsync(key, spool, cancellation);

        // The portfolio may have been deleted during the work, and then nothing else would free the table.
        if (!await blobs.ExistsAsync(BlobKeys.Portfolio(sourceId), cancellation))
            await blobs.DeleteAsync(key, cancellation);
        return hash;
    }

    private async Task<Portfolio> LoadProjectedAsync(string sourceId, string hash, CancellationToken cancellation)
    {
        var source = await LoadAsync(sourceId, cancellation);
        await using var stream = await blobs.OpenCheckedAsync(BlobKeys.Projection(sourceId, hash), hash, cancellation)
            ?? throw Absent($"{sourceId}{BeforeProjection}{hash}");
        return source.Under(ProjectionFormat.Read(stream, source.Basis.Recorded));
    }

    private async Task<Portfolio> ReadAsync(string id)
    {
        await using var stream = await blobs.OpenCheckedAsync(BlobKeys.Portfolio(id), id, CancellationToken.None)
            ?? throw Absent(id);
        return PortfolioFormat.Read(stream);
    }

    private async Task<double[]> ReadFittedAsync(string key, string id)
    {
        await using var stream = await blobs.OpenCheckedAsync(key, id, CancellationToken.None) ?? throw NotFitted(id);
        return ArrowTable.Read(stream).Get<double>("frequency");
    }

    private Task<double[]> RememberFitted(string key, Func<Task<double[]>> load)
    {
        lock (_cache)
        {
            if (_latestFitted is { Frequencies.IsFaulted: false } latest && latest.Key == key)
                return latest.Frequencies;
            var frequencies = load();
            _latestFitted = (key, frequencies);
            return frequencies;
        }
    }

    private Task<Portfolio> Remember(string id, Func<Task<Portfolio>> load)
    {
        lock (_cache)
        {
            var known = _cache.Find(entry => entry.Id == id && !entry.Portfolio.IsFaulted).Portfolio;
            var portfolio = known ?? load();
            _cache.RemoveAll(entry => entry.Id == id);
            _cache.Add((id, portfolio));
            while (_cache.Count > 1 && CacheIsOverfull())
                _cache.RemoveAt(0);
            return portfolio;
        }
    }

    private bool CacheIsOverfull() =>
        _cache.Count > CachedPortfolios || _cache.Sum(entry => RowsOf(entry.Portfolio)) > CachedRows;
}
