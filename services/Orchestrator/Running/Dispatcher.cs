using System.Diagnostics;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>Empties the outbox: sends each queued step that is due, at least once.</summary>
/// <remarks>A step is leased before it is sent. If this process dies in between, the lease runs out and any orchestrator sends it.</remarks>
internal sealed class Dispatcher(
    Database database,
    StudyPolicy policy,
    Changes changes,
    IStepBus bus,
    IHostApplicationLifetime lifetime,
    ILogger<Dispatcher> logger
) : Loop(lifetime, logger)
{
    private const int Batch = 32;

    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(10);

    protected override async Task RoundAsync(CancellationToken cancellation)
    {
        var change = changes.Next;
        var due = await database.RunAsync(
            async session =>
            {
                // Skipping locked rows lets orchestrators share the outbox, and keeps this from deadlocking with a study's transaction.
                long now = Database.Now;
                var steps = await session.ListAsync<Due>(
                    $"""
                    SELECT study_id, steps.name, service, method, attempt, ready_at, request, trace_parent FROM steps JOIN studies ON studies.id = study_id
                    WHERE steps.state = @Queued AND due_at <= @now ORDER BY due_at, place LIMIT {Batch} {(
                        database.IsPostgres ? "FOR UPDATE OF steps SKIP LOCKED" : ""
                    )}
                    """,
                    new { StepState.Queued, now }
                );
                foreach (var step in steps)
                    await PostponeAsync(session, step, now + (long)Lease.TotalMilliseconds);
                return steps;
            },
            cancellation
        );

        using var lease = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        lease.CancelAfter(Lease);
        await Task.WhenAll(due.Select(step => SendAsync(step, lease.Token)));
        if (due.Count < Batch)
            await Changes.WaitAsync(change, Period, cancellation);
    }

    private static Task<int> PostponeAsync(Session session, Due step, long until) =>
        session.ExecuteAsync(
            "UPDATE steps SET due_at = @until WHERE study_id = @StudyId AND name = @Name AND state = @Queued AND attempt = @Attempt",
            new
            {
                until,
                step.StudyId,
                step.Name,
                StepState.Queued,
                step.Attempt,
            }
        );

    private async Task SendAsync(Due step, CancellationToken cancellation)
    {
        using var span = Telemetry.Start(
            $"send {step.Service}",
            ActivityKind.Producer,
            step.TraceParent,
            step.StudyId,
            step.Name,
            step.Attempt
        );
        var order = new StepOrder(
            step.StudyId,
            step.Name,
            step.Attempt,
            step.Method,
            step.Request ?? [],
            (int)policy.StepDeadline.TotalSeconds,
            DateTimeOffset.FromUnixTimeMilliseconds(step.ReadyAt),
            span?.Id
        );
        await bus.OrderAsync(step.Service, order, cancellation).WaitAsync(cancellation);

        // The wait doubles, so that a service that is away for hours finds few copies.
        long now = Database.Now;
        await database.RunAsync(
            session =>
                PostponeAsync(session, step, now + Math.Max((long)policy.Resend.TotalMilliseconds, now - step.ReadyAt)),
            CancellationToken.None
        );
    }

    private sealed class Due
    {
        public string StudyId { get; set; } = "";

        public string Name { get; set; } = "";

        public string Service { get; set; } = "";

        public string Method { get; set; } = "";

        public int Attempt { get; set; }

        public long ReadyAt { get; set; }

        public byte[]? Request { get; set; }

        public string? TraceParent { get; set; }
    }
}
