using System.Diagnostics;
using System.Threading.RateLimiting;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.Extensions.Logging;
using Ratewright.Portfolios;

namespace Ratewright.ServiceDefaults;

/// <summary>Runs the steps that come over the bus, and reports on each before its message is acknowledged.</summary>
internal sealed class StepRunner(
    Operations operations,
    IStepBus bus,
    IBlobStore blobs,
    ComputePool compute,
    ILogger<StepRunner> logger
) : IDisposable
{
    private const int LargestInlineResponse = 1 << 20;
    private const int RememberedStops = 1_000;

    private readonly ConcurrencyLimiter _slots = new(
        new ConcurrencyLimiterOptions { PermitLimit = compute.MaximumConcurrencyLevel, QueueLimit = int.MaxValue }
    );
    private readonly List<(string StudyId, CancellationTokenSource Work)> _running = [];
    private readonly Queue<string> _stopped = [];

    /// <param name="redelivered">An earlier delivery was never acknowledged. The orchestrator decides whether to try again.</param>
    /// <param name="shutdown">The drain period is over, or the broker is lost.</param>
    public async Task RunAsync(StepOrder order, bool redelivered, CancellationToken shutdown)
    {
        using var span = Telemetry.Start(
            $"step {order.Method[(order.Method.LastIndexOf('.') + 1)..]}",
            ActivityKind.Consumer,
            order.TraceParent,
            order.StudyId,
            order.Step,
            order.Attempt
        );
        var report = new StepReport(
            order.StudyId,
            order.Step,
            order.Attempt,
            order.Method,
            StepEvent.Started,
            span?.Id
        );
        if (redelivered)
        {
            span?.SetStatus(ActivityStatusCode.Error, "interrupted");
            await bus.ReportAsync(
                report with
                {
                    Event = StepEvent.Interrupted,
                    Message = "its replica stopped, or lost the broker",
                },
                shutdown
            );
            return;
        }

        using var slots = await _slots.AcquireAsync(order.Attempt > 1 ? compute.MaximumConcurrencyLevel : 1, shutdown);
        using var work = CancellationTokenSource.CreateLinkedTokenSource(shutdown);
        lock (_running)
        {
            if (_stopped.Contains(order.StudyId))
                return;
            _running.Add((order.StudyId, work));
        }

        try
        {
            await bus.ReportAsync(report, shutdown);
            Telemetry.StepWait.Record(
                Math.Max(0, (DateTimeOffset.UtcNow - order.ReadyAt).TotalSeconds),
                new KeyValuePair<string, object?>("service", order.Method.Split('.')[1])
            );
            long start = Stopwatch.GetTimestamp();
            report = await AttemptAsync(order, report, work, shutdown);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            string outcome = report.Code.Length > 0 ? report.Code : "OK";
            Telemetry.StepDuration.Record(seconds, new("method", order.Method), new("status", outcome));
            span?.SetStatus(
                report.Event == StepEvent.Succeeded ? ActivityStatusCode.Ok : ActivityStatusCode.Error,
                outcome
            );
            logger.LogInformation(
                "{Method} of study {Study}, attempt {Attempt}: {Outcome} in {Seconds:F3} s",
                order.Method,
                order.StudyId,
                order.Attempt,
                outcome,
                seconds
            );
            await bus.ReportAsync(report, shutdown);
        }
        finally
        {
            lock (_running)
                _running.Remove((order.StudyId, work));
        }
    }

    /// <summary>Cancels a study's running steps, and drops those still to come.</summary>
    public void Stop(string studyId)
    {
        lock (_running)
        {
            _stopped.Enqueue(studyId);
            if (_stopped.Count > RememberedStops)
                _stopped.Dequeue();
            foreach (var (_, work) in _running.Where(step => step.StudyId == studyId))
                work.CancelAfter(TimeSpan.Zero);
        }
    }

    public void Dispose() => _slots.Dispose();

    private async Task<StepReport> AttemptAsync(
        StepOrder order,
        StepReport report,
        CancellationTokenSource work,
        CancellationToken shutdown
    )
    {
        using var deadline = new CancellationTokenSource(TimeSpan.FromSeconds(order.DeadlineSeconds));
        using var either = CancellationTokenSource.CreateLinkedTokenSource(work.Token, deadline.Token);
        try
        {
            var method = operations.Unary.FirstOrDefault(known => known.FullName == order.Method)
                ?? throw new RefusalException(
                    StatusCode.Unimplemented,
                    $"this release of the service has no method {order.Method}"
                );
            var context = Operations.Context(method, DateTime.UtcNow.AddSeconds(order.DeadlineSeconds), either.Token);
            byte[] response = (
                await operations.InvokeAsync(method, method.InputType.Parser.ParseFrom(order.Request), context)
            ).ToByteArray();
            if (response.Length <= LargestInlineResponse)
                return report with { Event = StepEvent.Succeeded, Response = response };
            var blob = Guid.NewGuid();
            await blobs.PutAsync(BlobKeys.Outcome(order.StudyId, blob), new MemoryStream(response), either.Token);
            return report with { Event = StepEvent.Succeeded, ResponseBlob = blob };
        }
        catch (Exception failure) when (!shutdown.IsCancellationRequested)
        {
            var (code, message, field) = deadline.IsCancellationRequested
                ? (
                    StatusCode.DeadlineExceeded,
                    $"the step ran past its deadline of {order.DeadlineSeconds} s, which {Setting.StepSeconds} sets",
                    ""
                )
                : Failures.Classify(failure);
            if (code is StatusCode.Internal or StatusCode.Unavailable)
                logger.LogError(failure, "{Method} of study {Study} failed", order.Method, order.StudyId);
            return report with
            {
                Event = code == StatusCode.Unavailable ? StepEvent.Interrupted : StepEvent.Failed,
                Code = Failures.Name(code),
                Message = message,
                Field = field,
            };
        }
    }
}
