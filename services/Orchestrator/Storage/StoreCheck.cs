using System.Data.Common;
using System.Text.RegularExpressions;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Orchestrator;

/// <summary>Reads a whole store: every lasting blob against its hash, and the database against the blobs.</summary>
/// <remarks>It changes nothing, so it can run beside the servers, or on a backup.</remarks>
public sealed partial class StoreCheck
{
    private static readonly string[] LastingFolders = ["portfolios", "tariffs", "published"];

    private readonly IBlobStore _blobs;
    private readonly List<string> _faults = [];
    private readonly List<string> _unknownKeys = [];

    /// <summary>The ids of the published tariffs that have been looked for.</summary>
    private readonly HashSet<string> _published = [];

    private StoreCheck(IBlobStore blobs) => _blobs = blobs;

    /// <summary>The number of blobs that match their hashes.</summary>
    public int WholeBlobs { get; private set; }

    /// <summary>One sentence for each thing that is damaged, missing or unreadable.</summary>
    public IReadOnlyList<string> Faults => _faults;

    /// <summary>The keys of blobs that this release does not write, and so cannot check.</summary>
    public IReadOnlyList<string> UnknownKeys => _unknownKeys;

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
            await check.CheckDatabaseAsync(
                () => SqliteDatabase.InspectAsync(embedded, ListAsync, cancellation),
                cancellation
            );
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

    private static bool IsCatalogue(string key) =>
        key == CatalogueBlob.Key || key.StartsWith($"{CatalogueBlob.CopyFolder}/", StringComparison.Ordinal);

    private static async Task<Listed> ListedInPostgresAsync(Settings settings, CancellationToken cancellation)
    {
        using var database = new PostgresDatabase(settings, TimeProvider.System);
        return await database.RunAsync(ListAsync, cancellation);
    }

    private static async Task<Listed> ListAsync(Session session)
    {
        var portfolios = await session.ListAsync<string>("SELECT id FROM portfolios");
        var migrations = await session.ListAsync<string>("SELECT name FROM migrations");
        bool canPublish = migrations.Contains("0002-publishing.sql");
        return new Listed(portfolios, canPublish ? await VersionTable.CatalogueAsync(session) : new Catalogue());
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
            else if (IsCatalogue(key))
                await CheckCatalogueAsync(key, cancellation);
            else
                _unknownKeys.Add(key);
        }
        catch (DamagedBlobException)
        {
            _faults.Add($"damaged: {key} does not match its hash");
        }
        catch (IOException failure) when (_blobs is FolderBlobStore)
        {
            // A folder's other files may still be readable. A bucket that fails is down, which ends the check.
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

    private async Task CheckCatalogueAsync(string key, CancellationToken cancellation)
    {
        if (await new CatalogueBlob(_blobs).ReadAsync(key, cancellation) is not { } catalogue)
            return;
        WholeBlobs++;
        await RequirePublishedAsync(catalogue, cancellation);
    }

    private async Task RequirePublishedAsync(Catalogue catalogue, CancellationToken cancellation)
    {
        foreach (string id in catalogue.Versions.Select(version => version.TariffId).Where(_published.Add))
            await RequireAsync(TariffBlobs.PublishedKey(id), "it is published", cancellation);
    }

    private async Task RequireAsync(string key, string reason, CancellationToken cancellation)
    {
        if (!await _blobs.ExistsAsync(key, cancellation))
            _faults.Add($"missing: {key}, although {reason}");
    }

    private async Task CheckDatabaseAsync(Func<Task<Listed>> list, CancellationToken cancellation)
    {
        HasReadDatabase = true;
        try
        {
            // Read first, so that a publication in between cannot make the blob store look ahead.
            var stored = await new CatalogueBlob(_blobs).ReadAllAsync(cancellation);
            var listed = await list();
            await CheckPublishingAsync(stored, listed.Published, cancellation);

            List<string> absent = [];
            foreach (string id in listed.Portfolios)
            {
                if (!await _blobs.ExistsAsync(BlobKeys.Portfolio(id), cancellation))
                    absent.Add(id);
            }

            // A running server may have deleted some meanwhile.
            if (absent.Count > 0)
                absent = [.. absent.Intersect((await list()).Portfolios)];
            foreach (string id in absent)
                await RequireAsync(BlobKeys.Portfolio(id), "the database lists it", cancellation);
        }
        catch (Exception failure) when (failure is DbException or InvalidDataException)
        {
            _faults.Add($"unreadable: the database: {failure.Message}");
        }
    }

    private async Task CheckPublishingAsync(StoredCatalogues stored, Catalogue recorded, CancellationToken cancellation)
    {
        await RequirePublishedAsync(recorded, cancellation);
        if (recorded.Revision > 0)
            await RequireAsync(CatalogueBlob.Key, "the database lists published tariffs", cancellation);
        if (!stored.AreFollowedBy(recorded))
        {
            _faults.Add($"diverged: {Register.Divergence}");
            return;
        }

        var current = await new CatalogueBlob(_blobs).ReadCurrentAsync(cancellation);
        if (current?.Revision < recorded.Revision)
            _faults.Add(
                $"behind: {CatalogueBlob.Key} is of revision {current.Revision}, "
                    + $"and the database of {recorded.Revision}"
            );
    }

    /// <summary>What the database says that the blob store should hold.</summary>
    private sealed record Listed(List<string> Portfolios, Catalogue Published);
}
