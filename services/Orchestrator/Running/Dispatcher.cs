using System.Diagnostics;
using Ratewright.Portfolios;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>Empties the outbox: sends each queued step that is due, at least once.</summary>
/// <remarks>
/// A step is leased before it is sent. If this process dies in between, the lease runs out and any orchestrator sends
/// it.
/// </remarks>
internal sealed class Dispatcher(
    Database database,
    StudyPolicy policy,
    Changes changes,
    IStepBus bus,
    IBlobStore blobs,
    IHostApplicationLifetime lifetime,
    ILogger<Dispatcher> logger
) : Loop(lifetime, logger)
{
    private const int Batch = 32;

    /// <summary>A message is a third longer than its request, and RabbitMQ 4 takes 16 MiB.</summary>
    private const int LargestInlineRequest = 4 << 20;

    private static readonly TimeSpan Lease = TimeSpan.FromSeconds(10);

    protected override async Task RoundAsync(CancellationToken cancellation)
    {
        var change = changes.Next;
        var due = await database.RunAsync(LeaseDueStepsAsync, cancellation);
        await Task.WhenAll(due.Select(step => SendAsync(step, cancellation)));
        if (due.Count < Batch)
            await Changes.WaitAsync(change, Period, cancellation);
    }

    private static Task<int> PostponeAsync(Session session, Due step, long milliseconds) =>
        session.ExecuteAsync(
            """
            UPDATE steps SET due_at = @until
            WHERE study_id = @StudyId AND name = @Name AND state = @Queued AND attempt = @Attempt
            """,
            new
            {
                until = session.Now + milliseconds,
                step.StudyId,
                step.Name,
                StepState.Queued,
                step.Attempt,
            }
        );

    private async Task<List<Due>> LeaseDueStepsAsync(Session session)
    {
        // Skipping locked rows lets orchestrators share the outbox, and keeps this from deadlocking with a study's
        // transaction.
        string locking = database.IsPostgres ? "FOR UPDATE OF steps SKIP LOCKED" : "";
        var steps = await session.ListAsync<Due>(
            $"""
            SELECT study_id, steps.name, service, method, attempt, starts, ready_at, request, trace_parent
            FROM steps JOIN studies ON studies.id = study_id
            WHERE steps.state = @Queued AND due_at <= @Now ORDER BY due_at, place LIMIT {Batch} {locking}
            """,
            new { StepState.Queued, session.Now }
        );
        foreach (var step in steps)
            await PostponeAsync(session, step, (long)Lease.TotalMilliseconds);
        return steps;
    }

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
        )
        {
            LostStarts = step.Starts,
        };
        if (order.Request.Length > LargestInlineRequest)
            order = await StoreRequestAsync(order, cancellation);

        using var lease = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        lease.CancelAfter(Lease);
        await bus.OrderAsync(step.Service, order, lease.Token);
        await database.RunAsync(
            session => PostponeAsync(session, step, ResendWait(step, session.Now)),
            CancellationToken.None
        );
    }

    /// <summary>As long again as the step has waited, so that a long outage of its service leaves few copies.</summary>
    private long ResendWait(Due step, long now) => Math.Max((long)policy.Resend.TotalMilliseconds, now - step.ReadyAt);

    private async Task<StepOrder> StoreRequestAsync(StepOrder order, CancellationToken cancellation)
    {
        // If the study is cancelled or deleted meanwhile, no report will come to free the blob.
        var leftover = new Leftover(BlobKind.Outcomes, order.StudyId);
        await database.RunAsync(session => Leftovers.NoteAsync(session, leftover, policy.StudyDeadline), cancellation);

        string hash = CheckedBlobs.Hash(order.Request);
        await blobs.PutAsync(BlobKeys.Request(order.StudyId, hash), new MemoryStream(order.Request), cancellation);

        // A replica of release 1.0 would run the empty request.
        return order with
        {
            Method = StepMethod.Marked(order.Method),
            Request = [],
            RequestHash = hash,
        };
    }

    private sealed class Due
    {
        public string StudyId { get; set; } = "";

        public string Name { get; set; } = "";

        public string Service { get; set; } = "";

        public string Method { get; set; } = "";

        public int Attempt { get; set; }

        public int Starts { get; set; }

        public long ReadyAt { get; set; }

        public byte[]? Request { get; set; }

        public string? TraceParent { get; set; }
    }
}
