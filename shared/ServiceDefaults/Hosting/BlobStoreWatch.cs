using System.Diagnostics.Metrics;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ratewright.Portfolios;

namespace Ratewright.ServiceDefaults;

/// <summary>
/// Tries a small write now and then, so that a full or read-only store shows before a study meets it.
/// </summary>
/// <remarks>It only degrades readiness: quotes go on, and deleting studies is how space is freed.</remarks>
internal sealed class BlobStoreWatch(IBlobStore blobs, Settings settings, ILogger<BlobStoreWatch> logger)
    : BackgroundService,
        IHealthCheck
{
    private static readonly Gauge<long> Writable = Telemetry.Meter.CreateGauge<long>(
        "ratewright.blobs.writable",
        description: "1 if the blob store took the last trial write, else 0."
    );

    private volatile string? _trouble;

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) => Task.FromResult(_trouble is { } trouble ? HealthCheckResult.Degraded(trouble) : HealthCheckResult.Healthy());

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        Writable.Record(1);
        using var timer = new PeriodicTimer(settings.StoreTimeLimit / 2);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            await ProbeAsync(stoppingToken);
            Writable.Record(_trouble is null ? 1 : 0);
        }
    }

    private async Task ProbeAsync(CancellationToken stopping)
    {
        try
        {
            await blobs.ProbeAsync(stopping);
            if (_trouble is not null)
                logger.LogInformation("The blob store takes writes again");
            _trouble = null;
        }
        catch (Exception failure) when (!stopping.IsCancellationRequested)
        {
            if (_trouble != failure.Message)
                logger.LogError(
                    "A trial write failed: {Trouble} ({Reason})",
                    failure.Message,
                    failure.GetBaseException().Message
                );
            _trouble = failure.Message;
        }
    }
}
