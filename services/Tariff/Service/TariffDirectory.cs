using System.Collections.Frozen;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Tariff.Service;

/// <summary>The tariff that a request names.</summary>
/// <param name="Name">Empty, and the version 0, if the request gave an id.</param>
internal readonly record struct ChosenTariff(Quoter Quoter, string Id, string Name, int Version)
{
    /// <summary>Names this tariff in a quotation that it made.</summary>
    public V1.Quotation Sign(V1.Quotation quotation)
    {
        quotation.TariffId = Id;
        quotation.TariffName = Name;
        quotation.TariffVersion = Version;
        return quotation;
    }
}

/// <summary>
/// Finds the tariff that a request names. The names, and their tariffs in force or to come, are all in memory.
/// </summary>
public sealed class TariffDirectory
{
    private readonly TariffStore _store;
    private readonly CatalogueBlob _catalogue;
    private readonly ILogger<TariffDirectory> _logger;

    /// <summary>Null until the catalogue has been read.</summary>
    private volatile Snapshot? _known;

    public TariffDirectory(TariffStore store, CatalogueBlob catalogue, ILogger<TariffDirectory> logger)
    {
        _store = store;
        _catalogue = catalogue;
        _logger = logger;
        catalogue.Written += written => _known = new Snapshot(written, _known?.Ready ?? []);
    }

    /// <exception cref="InputException">The request gives both an id and a name, or neither.</exception>
    /// <exception cref="NotFoundException">There is no such tariff.</exception>
    internal async ValueTask<ChosenTariff> ChooseAsync(
        string id,
        string name,
        Timestamp? asOf,
        CancellationToken cancellation
    )
    {
        if (name.Length == 0)
        {
            Require.That(id.Length > 0, "tariff_id", "is needed, or else tariff_name");
            Require.That(asOf is null, "as_of", "needs tariff_name: a tariff given by its id never changes");
            return new ChosenTariff(await QuoterAsync(_known, id, cancellation), id, "", 0);
        }

        Require.That(id.Length == 0, "tariff_name", "is given beside tariff_id: give only one");
        var known = _known ?? new Snapshot(await _catalogue.ReadAsync(cancellation) ?? new Catalogue(), []);
        var version = known.InForce(name, asOf is null ? DateTime.UtcNow : Timeline.CheckedTime(asOf, "as_of"));
        var quoter = await QuoterAsync(known, version.TariffId, cancellation);
        return new ChosenTariff(quoter, version.TariffId, version.Name, version.Version);
    }

    /// <summary>
    /// Reads the catalogue, and serves it once its tariffs are in memory. If the store fails, nothing changes.
    /// </summary>
    internal async Task RefreshAsync(CancellationToken cancellation)
    {
        var before = _known;

        // A catalogue that vanishes, as with an unmounted folder, takes no name out of service.
        var catalogue = await _catalogue.ReadAsync(cancellation) ?? before?.Catalogue ?? new Catalogue();
        if (before is { IsPrepared: true } && before.Catalogue.Equals(catalogue))
            return;

        var next = new Snapshot(catalogue, []);
        bool isPrepared = true;
        foreach (string id in next.TariffsFrom(DateTime.UtcNow))
        {
            try
            {
                next.Ready[id] = await QuoterAsync(before, id, cancellation);
            }
            catch (Exception failure) when (failure is DamagedBlobException or NotFoundException or InputException)
            {
                // Its quotes get the error, and never another version's price. The other names go on.
                isPrepared = false;
                if (before?.Catalogue.Equals(catalogue) != true)
                    _logger.LogError("Published tariff {TariffId} cannot be served: {Reason}", id, failure.Message);
            }
        }

        // A catalogue that this process wrote meanwhile is newer.
        next.IsPrepared = isPrepared;
        Interlocked.CompareExchange(ref _known, next, before);
    }

    private ValueTask<Quoter> QuoterAsync(Snapshot? known, string id, CancellationToken cancellation) =>
        known is not null && known.Ready.TryGetValue(id, out var quoter)
            ? new(quoter)
            : _store.QuoterAsync(id, cancellation);

    /// <summary>One catalogue, arranged for quoting. It does not change once quotes can see it.</summary>
    private sealed class Snapshot(Catalogue catalogue, Dictionary<string, Quoter> ready)
    {
        private readonly FrozenDictionary<string, Timeline> _names = catalogue
            .Versions.GroupBy(version => version.Name)
            .ToFrozenDictionary(name => name.Key, name => new Timeline(name), StringComparer.OrdinalIgnoreCase);

        public Catalogue Catalogue => catalogue;

        /// <summary>By id, the tariffs that stay in memory whatever else the store's cache has to hold.</summary>
        public Dictionary<string, Quoter> Ready => ready;

        /// <summary>Every tariff in force or to come is ready.</summary>
        public bool IsPrepared { get; set; }

        public IEnumerable<string> TariffsFrom(DateTime time) =>
            _names
                .Values.SelectMany(timeline => timeline.After(time).Prepend(timeline.InForceAt(time)))
                .OfType<TariffVersion>()
                .Select(version => version.TariffId)
                .Distinct();

        public TariffVersion InForce(string name, DateTime time)
        {
            if (!_names.TryGetValue(name, out var timeline))
            {
                string wanted = Timeline.CheckedName(name, "tariff_name");
                throw new NotFoundException("tariff_name", $"no tariff is published as '{wanted}'");
            }

            if (timeline.InForceAt(time) is { } version)
                return version;
            var first = timeline.After(time)[0].EffectiveTime.ToDateTime();
            throw new RefusalException(
                StatusCode.FailedPrecondition,
                $"no version of '{name}' is in force at {time:yyyy-MM-dd HH:mm:ss} UTC: "
                    + $"the first is from {first:yyyy-MM-dd HH:mm:ss} UTC"
            );
        }
    }
}
