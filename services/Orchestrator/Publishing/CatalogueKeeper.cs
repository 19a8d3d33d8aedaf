using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Ratewright.Orchestrator;

/// <summary>
/// Writes the catalogue again when it is missing, damaged or behind the database, as after a crash in between. It
/// tells the operator when the catalogue is ahead, since restoring an old database must not change prices by itself.
/// </summary>
internal sealed class CatalogueKeeper : Loop, IHealthCheck
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(2);

    private readonly Register _register;
    private readonly ILogger<CatalogueKeeper> _logger;
    private volatile bool _isDiverged;

    public CatalogueKeeper(Register register, IHostApplicationLifetime lifetime, ILogger<CatalogueKeeper> logger)
        : base(lifetime, logger)
    {
        _register = register;
        _logger = logger;
        Telemetry.Meter.CreateObservableGauge(
            "ratewright.catalogue.diverged",
            () => _isDiverged ? 1 : 0,
            description: "1 while publishing is stopped until the stores are reconciled, else 0."
        );
    }

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) => Task.FromResult(_isDiverged ? HealthCheckResult.Degraded(Register.Divergence) : HealthCheckResult.Healthy());

    protected override async Task RoundAsync(CancellationToken cancellation)
    {
        bool isDiverged = !await _register.TryWriteCatalogueAsync(cancellation);
        if (isDiverged && !_isDiverged)
            _logger.LogError("The stores disagree: {Divergence}", Register.Divergence);
        _isDiverged = isDiverged;
        await Task.Delay(Pause, cancellation);
    }
}
