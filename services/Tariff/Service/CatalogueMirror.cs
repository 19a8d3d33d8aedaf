using System.Collections.Concurrent;
using System.Diagnostics;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Tariff.Service;

/// <summary>
/// A replica's catalogue, which only ever goes forward, and how long ago the blob store confirmed it.
/// </summary>
public sealed class CatalogueMirror
{
    private readonly TariffStore _tariffs;
    private readonly CatalogueBlob _blob;
    private readonly ILogger<CatalogueMirror> _logger;
    private readonly TimeSpan _staleAfter;
    private readonly Lock _turn = new();

    private volatile ServedCatalogue? _served;
    private volatile bool _isEverConfirmed;
    private volatile bool _isInDoubt = true;

    /// <summary>
    /// The stopwatch's time at which the last confirming read began; until there is one, at the start.
    /// </summary>
    private long _confirmedAt = Stopwatch.GetTimestamp();

    public CatalogueMirror(TariffStore tariffs, CatalogueBlob blob, Settings settings, ILogger<CatalogueMirror> logger)
    {
        _tariffs = tariffs;
        _blob = blob;
        _logger = logger;
        _staleAfter = settings.Seconds(Setting.CatalogueSeconds, 10);
        blob.Written += written =>
        {
            Advance(new ServedCatalogue(written) { Ready = (_served ?? new(written)).Ready });
            Confirm(Stopwatch.GetTimestamp());
        };
    }

    /// <summary>Null until a catalogue has been read.</summary>
    internal ServedCatalogue? Served => _served;

    internal TimeSpan Age => Stopwatch.GetElapsedTime(Volatile.Read(ref _confirmedAt));

    internal bool IsStale => !_isEverConfirmed || Age > _staleAfter;

    /// <summary>
    /// Whether another version may be in force. One whose time came while the store was failing is in doubt at once,
    /// since it may have been withdrawn at the last moment.
    /// </summary>
    internal bool Doubts(TariffVersion version) => IsStale || (_isInDoubt && IsDueSinceConfirmed(version));

    internal bool IsDueSinceConfirmed(TariffVersion version) =>
        version.EffectiveTime.ToDateTime() > DateTime.UtcNow - Age;

    /// <summary>Reads the catalogue, and serves it once its tariffs are in memory.</summary>
    /// <exception cref="IOException">The store fails, or holds no catalogue that can be trusted.</exception>
    internal async Task RefreshAsync(CancellationToken cancellation)
    {
        long startedAt = Stopwatch.GetTimestamp();
        var known = _served;
        try
        {
            var current = _isInDoubt ? null : await _blob.ReadCurrentAsync(cancellation);
            bool isStillEmpty = !_isInDoubt && current is null && known?.Catalogue.Revision == 0;
            if (known is not null && current is not null && current.Follows(known.Catalogue))
                await AdoptAsync(current, cancellation);
            else if (!isStillEmpty)
                await SearchAsync(known?.Catalogue, cancellation);
            Confirm(startedAt);
        }
        catch
        {
            _isInDoubt = true;
            throw;
        }
    }

    /// <summary>Looks at the copies too, and serves the latest catalogue that does not go back.</summary>
    private async Task SearchAsync(Catalogue? known, CancellationToken cancellation)
    {
        var stored = await _blob.ReadAllAsync(cancellation);
        if (!stored.All.Any() && known is null or { Revision: 0 } && !await _blob.IsExpectedAsync(cancellation))
        {
            // Nothing was ever published.
            Advance(new ServedCatalogue(new Catalogue()));
            return;
        }

        var latest = stored.All.Where(found => known is null || found.Follows(known)).MaxBy(found => found.Revision);
        if (latest is not null)
            await AdoptAsync(latest, cancellation);
        else if (known is { Revision: > 0 })
            // Only this replica remembers. Its copy stops the orchestrator from using those versions' numbers again.
            await _blob.KeepCopyAsync(known, cancellation);

        if (stored.Current is not { } current)
            throw new IOException($"{CatalogueBlob.Key} is missing or damaged");
        if (latest is null || !stored.AreFollowedBy(current) || (known is not null && !current.Follows(known)))
            throw new IOException(
                $"{CatalogueBlob.Key}, of revision {current.Revision}, lacks changes that were made, as after a restore"
            );
    }

    private async Task AdoptAsync(Catalogue catalogue, CancellationToken cancellation)
    {
        var before = _served;
        var next = before is not null && before.Catalogue.Equals(catalogue) ? before : new ServedCatalogue(catalogue);
        string[] needed = [.. next.TariffsFrom(DateTime.UtcNow)];
        if (next == before && needed.All(next.Ready.ContainsKey))
            return;

        ConcurrentDictionary<string, Quoter> ready = [];
        async Task LoadAsync(string id)
        {
            try
            {
                ready[id] = before?.Ready.GetValueOrDefault(id) ?? await _tariffs.QuoterAsync(id, cancellation);
            }
            catch (Exception failure) when (failure is DamagedBlobException or NotFoundException or InputException)
            {
                // Its quotes get the error, and never another version's price. The other names go on.
                if (before?.Unusable.Contains(id) != true)
                    _logger.LogError("Published tariff {TariffId} cannot be served: {Reason}", id, failure.Message);
            }
        }

        await Task.WhenAll(needed.Select(LoadAsync));
        Advance(next with { Ready = ready, Unusable = [.. needed.Except(ready.Keys)] });
    }

    /// <summary>Serves a catalogue, unless this process wrote a later one meanwhile.</summary>
    private void Advance(ServedCatalogue next)
    {
        lock (_turn)
        {
            if (_served is null || next.Catalogue.Follows(_served.Catalogue))
                _served = next;
        }
    }

    private void Confirm(long time)
    {
        lock (_turn)
        {
            Volatile.Write(ref _confirmedAt, Math.Max(time, _confirmedAt));
            _isEverConfirmed = true;
            _isInDoubt = false;
        }
    }
}
