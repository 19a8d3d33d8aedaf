using System.Diagnostics;
using System.Threading.RateLimiting;
using Grpc.Core;
using Microsoft.Extensions.Logging;

namespace Ratewright.ServiceDefaults;

/// <summary>
/// Shares a replica's slots among the steps that come over the bus, and reports on each before it is acknowledged.
/// </summary>
internal sealed class StepRunner(
    StepCall call,
    IStepBus bus,
    ComputePool compute,
    TimeProvider clock,
    ILogger<StepRunner> logger
) : IStepHandler, IDisposable
{
    private const int RememberedStops = 1_000;

    /// <summary>How long a step waits behind one that runs alone, before it is offered to the other replicas.</summary>
    private static readonly TimeSpan WaitBehindRetry = TimeSpan.FromSeconds(10);

    private readonly ConcurrencyLimiter _slots = new(
        new ConcurrencyLimiterOptions { PermitLimit = compute.MaximumConcurrencyLevel, QueueLimit = int.MaxValue }
    );
    private readonly List<(string StudyId, CancellationTokenSource Work)> _running = [];
    private readonly Queue<string> _stopped = [];

    public async Task RunAsync(StepOrder order, CancellationToken shutdown)
    {
        using var slots = await AcquireSlotsAsync(order, shutdown);
        if (slots is null)
        {
            logger.LogInformation(
                "Step '{Step}' of study {Study} goes back to its queue: this replica is busy",
                order.Step,
                order.StudyId
            );
            await bus.OrderAsync(ServiceOf(order), order, shutdown);
            return;
        }

        using var work = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        lock (_running)
        {
            if (_stopped.Contains(order.StudyId))
                return;
            _running.Add((order.StudyId, work));
        }

        try
        {
            await RunAndReportAsync(order, work.Token, shutdown);
        }
        finally
        {
            lock (_running)
                _running.Remove((order.StudyId, work));
        }
    }

    public async Task ReportLossAsync(StepOrder order, CancellationToken shutdown)
    {
        using var span = StartSpan(order);
        span?.SetStatus(ActivityStatusCode.Error, "interrupted");
        var report = ReportOf(order, StepEvent.Interrupted, span) with
        {
            Message = "its replica stopped, or lost the broker",
        };
        await bus.ReportAsync(report, shutdown);
    }

    public void StopStudy(string studyId)
    {
        lock (_running)
        {
            _stopped.Enqueue(studyId);
            if (_stopped.Count > RememberedStops)
                _stopped.Dequeue();

            // On a timer's thread, so that no step's continuation runs under this lock.
            foreach (var (_, work) in _running.Where(step => step.StudyId == studyId))
                work.CancelAfter(TimeSpan.Zero);
        }
    }

    public void Dispose() => _slots.Dispose();

    private static string ServiceOf(StepOrder order) => order.Method.Split('.')[1];

    private static Activity? StartSpan(StepOrder order)
    {
        string method = StepMethod.Plain(order.Method).Split('.')[^1];
        return Telemetry.Start(
            $"step {method}",
            ActivityKind.Consumer,
            order.TraceParent,
            order.StudyId,
            order.Step,
            order.Attempt
        );
    }

    private static StepReport ReportOf(StepOrder order, StepEvent what, Activity? span) =>
        new(order.StudyId, order.Step, order.Attempt, StepMethod.Plain(order.Method), what, span?.Id);

    /// <summary>
    /// Waits for at most a third of the step's deadline, which bounds how long its message stays unacknowledged.
    /// </summary>
    /// <returns>Null if the slots did not come free.</returns>
    private async Task<RateLimitLease?> AcquireSlotsAsync(StepOrder order, CancellationToken shutdown)
    {
        var patience = TimeSpan.FromSeconds(order.DeadlineSeconds) / 3;
        if (!order.RunsAlone() && patience > WaitBehindRetry)
            patience = WaitBehindRetry;
        using var wait = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        wait.CancelAfter(patience);
        try
        {
            int slotsNeeded = order.RunsAlone() ? compute.MaximumConcurrencyLevel : 1;
            return await _slots.AcquireAsync(slotsNeeded, wait.Token);
        }
        catch (OperationCanceledException) when (!shutdown.IsCancellationRequested)
        {
            return null;
        }
    }

    private async Task RunAndReportAsync(StepOrder order, CancellationToken stopped, CancellationToken shutdown)
    {
        RecordWait(order);
        using var span = StartSpan(order);
        var started = ReportOf(order, StepEvent.Started, span);
        await bus.ReportAsync(started, shutdown);

        long start = Stopwatch.GetTimestamp();
        var outcome = await call.RunAsync(order, started, stopped, shutdown);
        RecordOutcome(outcome, Stopwatch.GetElapsedTime(start), span);
        await bus.ReportAsync(outcome, shutdown);
    }

    private void RecordWait(StepOrder order)
    {
        // The orchestrator's clock may be ahead of this one.
        var now = clock.GetUtcNow();
        var readyAt = order.ReadyAt < now ? order.ReadyAt : now;
        string service = ServiceOf(order);
        Telemetry.StepWait.Record((now - readyAt).TotalSeconds, Telemetry.Tag("service", service));
        using var span = Telemetry.Since(readyAt, $"wait for {service}", order.TraceParent, order.StudyId);
        span?.SetTag("ratewright.step.name", order.Step);
    }

    private void RecordOutcome(StepReport outcome, TimeSpan duration, Activity? span)
    {
        bool succeeded = outcome.Event == StepEvent.Succeeded;
        string status = succeeded ? Failures.Name(StatusCode.OK) : outcome.Code;
        Telemetry.StepDuration.Record(
            duration.TotalSeconds,
            Telemetry.Tag("method", outcome.Method),
            Telemetry.Tag("status", status)
        );
        span?.SetStatus(succeeded ? ActivityStatusCode.Ok : ActivityStatusCode.Error, status);
        logger.LogInformation(
            "{Method} of study {Study}, attempt {Attempt}: {Outcome} in {Seconds:F3} s, for step '{Step}'",
            outcome.Method,
            outcome.StudyId,
            outcome.Attempt,
            status,
            duration.TotalSeconds,
            outcome.Step
        );
    }
}
