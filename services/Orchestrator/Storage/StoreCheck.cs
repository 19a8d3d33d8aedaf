using System.Data.Common;
using System.Text.RegularExpressions;
using Ratewright.Portfolios;

namespace Ratewright.Orchestrator;

/// <summary>Reads a whole store: every lasting blob against its hash, and the database against the blobs.</summary>
/// <remarks>It changes nothing, so it can run beside the servers, or on a backup.</remarks>
public sealed partial class StoreCheck
{
    private static readonly string[] LastingFolders = ["portfolios", "tariffs", "published"];

    private readonly IBlobStore _blobs;
    private readonly List<string> _faults = [];
    private readonly List<string> _strangers = [];

    private StoreCheck(IBlobStore blobs) => _blobs = blobs;

    /// <summary>The number of blobs that match their hashes.</summary>
    public int WholeBlobs { get; private set; }

    /// <summary>One sentence for each thing that is damaged, missing or unreadable.</summary>
    public IReadOnlyList<string> Faults => _faults;

    /// <summary>The keys of blobs that this release does not write, and so cannot check.</summary>
    public IReadOnlyList<string> Strangers => _strangers;

    /// <summary>False if no setting named the database.</summary>
    public bool HasReadDatabase { get; private set; }

    /// <param name="embedded">Null for the stores that the settings name.</param>
    /// <exception cref="OutageException">A store cannot be reached.</exception>
    public static async Task<StoreCheck> RunAsync(
        Settings settings,
        EmbeddedFolder? embedded,
        CancellationToken cancellation
    )
    {
        var check = new StoreCheck(Blobs.Open(settings, embedded));
        foreach (string folder in LastingFolders)
        {
            var keys = await check._blobs.ListAsync(folder, cancellation);
            foreach (string key in keys.Order(StringComparer.Ordinal))
                await check.CheckBlobAsync(key, cancellation);
        }

        if (embedded is not null)
            await check.CheckDatabaseAsync(() => Task.FromResult(SqliteDatabase.PortfoliosOf(embedded)), cancellation);
        else if (settings[Setting.Database] is not null)
            await check.CheckDatabaseAsync(() => ListedInPostgresAsync(settings, cancellation), cancellation);
        return check;
    }

    [GeneratedRegex(@"^portfolios/(?:(?<hash>[0-9a-f]{64})/portfolio|[0-9a-f]{64}/\w+-(?<hash>[0-9a-f]{64}))\.arrow$")]
    private static partial Regex TableKey { get; }

    [GeneratedRegex(@"^(?:published/)?tariffs/(?<id>[0-9a-f]{64})/tariff\.pb$")]
    private static partial Regex TariffKey { get; }

    [GeneratedRegex(@"^(?:published/)?tariffs/[0-9a-f]{64}/mix\.pb$")]
    private static partial Regex MixKey { get; }

    [GeneratedRegex("^tariffs/(?<id>[0-9a-f]{64})/kept$")]
    private static partial Regex KeeperKey { get; }

    private static async Task<List<string>> ListedInPostgresAsync(Settings settings, CancellationToken cancellation)
    {
        using var database = new PostgresDatabase(settings, TimeProvider.System);
        return await database.RunAsync(session => session.ListAsync<string>("SELECT id FROM portfolios"), cancellation);
    }

    private async Task CheckBlobAsync(string key, CancellationToken cancellation)
    {
        try
        {
            if (TableKey.Match(key) is { Success: true } table)
                await CheckTableAsync(key, table.Groups["hash"].Value, cancellation);
            else if (TariffKey.Match(key) is { Success: true } tariff)
                await CheckTariffAsync(key, tariff.Groups["id"].Value, cancellation);
            else if (MixKey.IsMatch(key))
                await CheckMixAsync(key, cancellation);
            else if (KeeperKey.Match(key) is { Success: true } keeper)
                await RequireAsync(BlobKeys.Tariff(keeper.Groups["id"].Value), "it is marked as kept", cancellation);
            else if (key == CatalogueBlob.Key)
                await CheckCatalogueAsync(cancellation);
            else
                _strangers.Add(key);
        }
        catch (DamagedBlobException)
        {
            _faults.Add($"damaged: {key} does not match its hash");
        }
        catch (IOException failure) when (_blobs is FolderBlobStore)
        {
            // One bad sector says nothing of the other files, where a bucket that fails once is down.
            _faults.Add($"unreadable: {key}: {failure.GetBaseException().Message}");
        }
    }

    // Here and below, a blob that was deleted since the listing is neither whole nor a fault.
    private async Task CheckTableAsync(string key, string hash, CancellationToken cancellation)
    {
        await using var table = await _blobs.OpenCheckedAsync(key, hash, cancellation);
        if (table is not null)
            WholeBlobs++;
    }

    private async Task CheckTariffAsync(string key, string id, CancellationToken cancellation)
    {
        if (await _blobs.ReadAsync(key, hash: null, cancellation) is not { } content)
            return;
        if (!TariffBlobs.IsWhole(content, id))
            throw new DamagedBlobException(key);
        WholeBlobs++;
    }

    private async Task CheckMixAsync(string key, CancellationToken cancellation)
    {
        if (await MixBlobs.ReadAsync(_blobs, key, cancellation) is not null)
            WholeBlobs++;
    }

    private async Task CheckCatalogueAsync(CancellationToken cancellation)
    {
        if (await new CatalogueBlob(_blobs).ReadAsync(cancellation) is not { } catalogue)
            return;
        WholeBlobs++;
        foreach (string id in catalogue.Versions.Select(version => version.TariffId).Distinct())
            await RequireAsync(TariffBlobs.PublishedKey(id), "it is published", cancellation);
    }

    private async Task RequireAsync(string key, string reason, CancellationToken cancellation)
    {
        if (!await _blobs.ExistsAsync(key, cancellation))
            _faults.Add($"missing: {key}, although {reason}");
    }

    private async Task CheckDatabaseAsync(Func<Task<List<string>>> listPortfolios, CancellationToken cancellation)
    {
        HasReadDatabase = true;
        try
        {
            List<string> absent = [];
            foreach (string id in await listPortfolios())
            {
                if (!await _blobs.ExistsAsync(BlobKeys.Portfolio(id), cancellation))
                    absent.Add(id);
            }

            // A running server may have deleted some meanwhile.
            if (absent.Count > 0)
                absent = [.. absent.Intersect(await listPortfolios())];
            foreach (string id in absent)
                await RequireAsync(BlobKeys.Portfolio(id), "the database lists it", cancellation);
        }
        catch (Exception failure) when (failure is DbException or InvalidDataException)
        {
            _faults.Add($"unreadable: the database: {failure.Message}");
        }
    }
}
