using Microsoft.Extensions.Diagnostics.HealthChecks;
using Ratewright.Portfolios;

namespace Ratewright.Orchestrator;

/// <summary>
/// An orchestrator without its database is not ready. With one that is full or read-only, it can still show results.
/// </summary>
internal sealed class DatabaseHealth(Database database) : IHealthCheck
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(4);

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        try
        {
            // It changes no row and waits for no lock, and yet a read-only database refuses it.
            var trial = database.RunAsync(
                session => session.ExecuteAsync("UPDATE admissions SET total = total WHERE total < 0"),
                cancellationToken
            );
            await trial.WaitAsync(TimeLimit, cancellationToken);
            return HealthCheckResult.Healthy();
        }
        catch (OutageException outage) when (outage.Outage != Outage.Unreachable)
        {
            return HealthCheckResult.Degraded(outage.Message);
        }
    }
}
