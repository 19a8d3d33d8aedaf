using System.Diagnostics.Metrics;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Ratewright.Tariff.Service;

/// <summary>Shows the operator which catalogue a replica serves, in readiness and in metrics.</summary>
/// <remarks>A stale replica stays ready, since in an outage of the store every replica is stale.</remarks>
internal sealed class CatalogueWatch : IHealthCheck
{
    private readonly CatalogueMirror _mirror;

    public CatalogueWatch(CatalogueMirror mirror)
    {
        _mirror = mirror;
        Telemetry.Meter.CreateObservableGauge(
            "ratewright.catalogue.age",
            () => mirror.Age.TotalSeconds,
            "s",
            "Time since the blob store confirmed the catalogue that this replica serves."
        );
        Telemetry.Meter.CreateObservableGauge(
            "ratewright.catalogue.revision",
            () => mirror.Served?.Catalogue.Revision ?? 0,
            description: "The revision of the catalogue that this replica serves."
        );
        Telemetry.Meter.CreateObservableGauge(
            "ratewright.tariff.version",
            VersionsInForce,
            description: "The version with which this replica prices, by name."
        );
    }

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) => Task.FromResult(Check());

    private HealthCheckResult Check()
    {
        if (_mirror.Served is not { } served)
            return HealthCheckResult.Unhealthy("no catalogue has been read");
        string standing = $"revision {served.Catalogue.Revision}, confirmed {_mirror.Age.TotalSeconds:F0} s ago";
        if (_mirror.IsStale)
            return HealthCheckResult.Degraded($"stale: {standing}");
        return served.Unusable is [var id, ..]
            ? HealthCheckResult.Degraded($"tariff {id} cannot be served; {standing}")
            : HealthCheckResult.Healthy(standing);
    }

    private IEnumerable<Measurement<int>> VersionsInForce() =>
        from version in _mirror.Served?.AllInForce(DateTime.UtcNow) ?? []
        select new Measurement<int>(version.Version, Telemetry.Tag("name", version.Name));
}
