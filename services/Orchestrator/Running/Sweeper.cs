using System.Diagnostics.Metrics;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>Ends what is overdue, frees what is abandoned, and measures the backlog.</summary>
internal sealed class Sweeper(
    Database database,
    Coordinator coordinator,
    Collector collector,
    StudyPolicy policy,
    IHostApplicationLifetime lifetime,
    ILogger<Sweeper> logger
) : Loop(lifetime, logger)
{
    private static readonly Gauge<long> Unfinished = Telemetry.Meter.CreateGauge<long>(
        "ratewright.studies.unfinished",
        description: "Studies that have not ended."
    );
    private static readonly Gauge<long> Queued = Telemetry.Meter.CreateGauge<long>(
        "ratewright.steps.queued",
        description: "Steps that wait for a replica, by service."
    );
    private static readonly Gauge<double> Oldest = Telemetry.Meter.CreateGauge<double>(
        "ratewright.steps.oldest_wait",
        "s",
        "The longest that a queued step has waited, by service."
    );

    protected override async Task RoundAsync(CancellationToken cancellation)
    {
        await Task.Delay(2 * Period, cancellation);
        long now = Database.Now;
        var (silent, expired, queues, unfinished) = await database.RunAsync(
            async session =>
                (
                    await session.ListAsync<StepRow>(
                        $"{StepRow.Select} WHERE state = @Running AND due_at <= @now",
                        new { StepState.Running, now }
                    ),
                    await session.ListAsync<string>(
                        "SELECT id FROM studies WHERE state = @Running AND created_at <= @cut",
                        new { StudyState.Running, cut = now - (long)policy.StudyDeadline.TotalMilliseconds }
                    ),
                    await session.ListAsync<(string Service, long Steps, long Since)>(
                        "SELECT service, COUNT(*), MIN(ready_at) FROM steps WHERE state = @Queued GROUP BY service",
                        new { StepState.Queued }
                    ),
                    await session.FirstAsync<long>(
                        "SELECT COUNT(*) FROM studies WHERE state = @Running",
                        new { StudyState.Running }
                    )
                ),
            cancellation
        );

        Unfinished.Record(unfinished);
        foreach (string service in Broker.Services)
        {
            var (_, steps, since) = queues.Find(queue => queue.Service == service);
            Queued.Record(steps, new KeyValuePair<string, object?>("service", service));
            Oldest.Record(
                steps == 0 ? 0 : (now - since) / 1000.0,
                new KeyValuePair<string, object?>("service", service)
            );
        }

        foreach (var step in silent)
            await coordinator.ChangeAsync(
                step.StudyId,
                run => run.Interrupt(step.Name, step.Attempt, "its replica fell silent"),
                cancellation
            );
        foreach (string id in expired)
        {
            await coordinator.ChangeAsync(id, run => run.Expire(), cancellation);
            await coordinator.StopWorkAsync(id);
        }

        await collector.FreeAbandonedAsync(cancellation);
    }
}
