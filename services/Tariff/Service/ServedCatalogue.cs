using System.Collections.Frozen;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Tariff.Service;

/// <summary>One catalogue, arranged for quoting.</summary>
internal sealed record ServedCatalogue
{
    private readonly FrozenDictionary<string, Timeline> _names;

    public ServedCatalogue(Catalogue catalogue)
    {
        Catalogue = catalogue;
        _names = catalogue
            .Versions.GroupBy(version => version.Name)
            .ToFrozenDictionary(name => name.Key, name => new Timeline(name), StringComparer.OrdinalIgnoreCase);
    }

    public Catalogue Catalogue { get; }

    /// <summary>By id, the tariffs that stay in memory whatever else the store's cache has to hold.</summary>
    public IReadOnlyDictionary<string, Quoter> Ready { get; init; } = FrozenDictionary<string, Quoter>.Empty;

    /// <summary>The ids of the tariffs, in force or to come, that the store has lost or that cannot price.</summary>
    public IReadOnlyList<string> Unusable { get; init; } = [];

    public IEnumerable<TariffVersion> AllInForce(DateTime time) =>
        _names.Values.Select(timeline => timeline.InForceAt(time)).OfType<TariffVersion>();

    /// <summary>The ids of the tariffs that are in force at a time, or come after it.</summary>
    public IEnumerable<string> TariffsFrom(DateTime time) =>
        AllInForce(time)
            .Concat(_names.Values.SelectMany(timeline => timeline.After(time)))
            .Select(version => version.TariffId)
            .Distinct();

    public bool HasName(string name) => _names.ContainsKey(name);

    /// <exception cref="RefusalException">The name's first version comes later.</exception>
    public TariffVersion InForce(string name, DateTime time)
    {
        var timeline = _names[name];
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
