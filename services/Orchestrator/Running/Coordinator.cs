using Ratewright.Portfolios;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>
/// Makes every change to a study, one transaction each, so that any number of orchestrators can run at once.
/// </summary>
internal sealed class Coordinator(
    Database database,
    StudyPolicy policy,
    Changes changes,
    StudyJournal journal,
    IStepBus bus,
    ILogger<Coordinator> logger
)
{
    private static readonly TimeSpan TimeToTellReplicas = TimeSpan.FromSeconds(2);

    /// <summary>Whether the same work may succeed later, as when a store is down.</summary>
    public static bool IsTransient(Exception failure) =>
        failure is OutageException or TimeoutException or OperationCanceledException;

    /// <returns>The study after the change; null if there is no such study.</returns>
    public async Task<StudyRun?> ChangeAsync(string id, Action<StudyRun> change, CancellationToken cancellation)
    {
        var run = await database.RunAsync(
            async session =>
            {
                if (await StudyTable.LockAsync(session, id, policy) is not { } locked)
                    return null;
                change(locked);
                await StudyTable.SaveAsync(session, locked);
                return locked;
            },
            cancellation
        );
        if (run is not null)
            journal.Write(run);
        changes.Announce();
        if (run is { Study.State: not StudyState.Running })
            changes.AnnounceEnd();
        return run;
    }

    /// <summary>
    /// Makes a change that must not be refused for ever. If it cannot be made, the study fails as a whole.
    /// </summary>
    public async Task ChangeOrAbandonAsync(string id, Action<StudyRun> change, CancellationToken cancellation)
    {
        try
        {
            await ChangeAsync(id, change, cancellation);
        }
        catch (Exception failure) when (!IsTransient(failure))
        {
            logger.LogError(failure, "Study {Study} cannot go on", id);
            string cause = $"the orchestrator failed with {failure.GetType().Name}; its log has the details";
            await ChangeAsync(id, run => run.Abandon(cause), cancellation);
            await StopWorkAsync(id);
        }
    }

    /// <summary>
    /// Tells the replicas to stop a study's steps. If the broker is down, they are told when they next report a start.
    /// </summary>
    public async Task StopWorkAsync(string id)
    {
        try
        {
            using var patience = new CancellationTokenSource(TimeToTellReplicas);
            await bus.StopAsync(new StudyStopped(id), patience.Token);
        }
        catch (Exception failure)
        {
            logger.LogWarning("The replicas could not be told to stop study {Study}: {Reason}", id, failure.Message);
        }
    }

    /// <summary>The bus in memory died with the last process, so every step that it held is lost.</summary>
    public async Task ResumeAsync()
    {
        var unfinished = await database.RunAsync(
            session =>
                session.ListAsync<string>("SELECT id FROM studies WHERE state = @Running", new { StudyState.Running }),
            CancellationToken.None
        );
        foreach (string id in unfinished)
            await ChangeOrAbandonAsync(id, run => run.InterruptAll("the server stopped"), CancellationToken.None);
    }
}
