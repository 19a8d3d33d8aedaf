using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>Ends what is overdue, and frees what is abandoned or old.</summary>
internal sealed class Sweeper(
    Database database,
    Coordinator coordinator,
    Collector collector,
    Leftovers leftovers,
    StudyPolicy policy,
    AuditLog audit,
    IHostApplicationLifetime lifetime,
    ILogger<Sweeper> logger
) : Loop(lifetime, logger)
{
    private const int DeletionsPerRound = 16;

    protected override async Task RoundAsync(CancellationToken cancellation)
    {
        await Task.Delay(2 * Period, cancellation);
        foreach (string id in await database.RunAsync(FindStalledAsync, cancellation))
            await coordinator.ChangeOrAbandonAsync(id, run => run.InterruptSilentSteps(), cancellation);

        foreach (string id in await database.RunAsync(FindExpiredAsync, cancellation))
        {
            await coordinator.ChangeOrAbandonAsync(id, run => run.Expire(), cancellation);
            await coordinator.StopWorkAsync(id);
        }

        if (policy.Retention is { } retention)
            await DeleteOldStudiesAsync(retention, cancellation);
        await collector.FreeAbandonedAsync(cancellation);
        await leftovers.FreeDueAsync(cancellation);
    }

    /// <summary>
    /// Studies with a silent step, or with held steps and none sent, as an orchestrator of release 1.0 leaves them.
    /// </summary>
    private static Task<List<string>> FindStalledAsync(Session session) =>
        session.ListAsync<string>(
            """
            SELECT study_id FROM steps WHERE state = @Running AND due_at <= @Now
            UNION SELECT study_id FROM steps WHERE state = @Queued GROUP BY study_id, service HAVING COUNT(due_at) = 0
            """,
            new
            {
                StepState.Running,
                StepState.Queued,
                session.Now,
            }
        );

    private Task<List<string>> FindExpiredAsync(Session session) =>
        session.ListAsync<string>(
            "SELECT id FROM studies WHERE state = @Running AND created_at <= @cut",
            new { StudyState.Running, cut = session.Now - (long)policy.StudyDeadline.TotalMilliseconds }
        );

    private async Task DeleteOldStudiesAsync(TimeSpan retention, CancellationToken cancellation)
    {
        var old = await database.RunAsync(
            session =>
                session.ListAsync<string>(
                    $"SELECT id FROM studies WHERE ended_at <= @cut LIMIT {DeletionsPerRound}",
                    new { cut = session.Now - (long)retention.TotalMilliseconds }
                ),
            cancellation
        );
        foreach (string id in old)
        {
            if (await collector.DeleteStudyAsync(id, cancellation))
                audit.Housekeeping($"deleted a study older than {Setting.KeepStudiesDays}", $"study_id={id}");
        }
    }
}
