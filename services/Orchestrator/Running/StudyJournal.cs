using System.Diagnostics;
using System.Diagnostics.Metrics;
using Grpc.Core;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>Tells the log, the metrics and the trace what a committed change did to a study.</summary>
internal sealed class StudyJournal(ILogger<StudyJournal> logger)
{
    private static readonly Counter<long> Ended = Telemetry.Meter.CreateCounter<long>(
        "ratewright.studies.ended",
        description: "Studies that ended, by state."
    );
    private static readonly Counter<long> Failed = Telemetry.Meter.CreateCounter<long>(
        "ratewright.step.failures",
        description: "Steps that failed, by service and status."
    );
    private static readonly Counter<long> Retried = Telemetry.Meter.CreateCounter<long>(
        "ratewright.step.retries",
        description: "Steps sent again after an attempt was lost, by service."
    );

    /// <summary>
    /// Publishes every counter at zero. Prometheus sees no rise in a series that is born with its first event.
    /// </summary>
    public static void StartCounters()
    {
        foreach (var state in (StudyState[])[StudyState.Succeeded, StudyState.Failed, StudyState.Cancelled])
            Ended.Add(0, Telemetry.Tag("state", NameOf(state)));
        foreach (string service in Broker.Services)
        {
            Retried.Add(0, Telemetry.Tag("service", service));
            foreach (var code in Enum.GetValues<StatusCode>().Where(code => code != StatusCode.OK))
                Failed.Add(0, Telemetry.Tag("service", service), Telemetry.Tag("status", Failures.Name(code)));
        }
    }

    public void Write(StudyRun run)
    {
        foreach (var retry in run.Retries)
            WriteRetry(retry);
        foreach (var step in run.NewlyFailedSteps)
            WriteFailure(step);
        if (run.Result is not null)
            WriteEnd(run);
    }

    private static string NameOf(StudyState state) => state.ToString().ToLowerInvariant();

    private void WriteRetry(Retry retry)
    {
        var step = retry.Step;
        Retried.Add(1, Telemetry.Tag("service", step.Service));
        logger.LogWarning(
            "Step '{Step}' of study {Study} is sent again as attempt {Attempt}, since {Cause}",
            step.Name,
            step.StudyId,
            step.Attempt,
            retry.Cause
        );
    }

    private void WriteFailure(StepRow step)
    {
        var failure = StepFailure.Parser.ParseFrom(step.Failure);
        Failed.Add(1, Telemetry.Tag("service", step.Service), Telemetry.Tag("status", failure.Code));

        // A refusal of bad input can quote a policy's data, so the log gets its field and the caller its words.
        bool isBadInput = failure.Code is "INVALID_ARGUMENT" or "FAILED_PRECONDITION" or "OUT_OF_RANGE";
        string reason = isBadInput
            ? $"bad input in '{failure.Field}'; the study's result has the message"
            : failure.Message;
        logger.LogWarning(
            "Step '{Step}' of study {Study} failed with {Status}: {Reason}",
            step.Name,
            step.StudyId,
            failure.Code,
            reason
        );
    }

    private void WriteEnd(StudyRun run)
    {
        var study = run.Study;
        string state = NameOf(study.State);
        Ended.Add(1, Telemetry.Tag("state", state));

        // Another orchestrator may have accepted the study, so its span is made now, and reaches back to then.
        var createdAt = DateTimeOffset.FromUnixTimeMilliseconds(study.CreatedAt);
        using var span = Telemetry.Since(createdAt, "study", study.TraceParent, study.Id);
        span?.SetStatus(study.State == StudyState.Succeeded ? ActivityStatusCode.Ok : ActivityStatusCode.Error, state);
        logger.LogInformation(
            "Study {Study} has ended, {State}, after {Seconds:F1} s; {Succeeded} of its {Steps} steps succeeded",
            study.Id,
            state,
            (study.EndedAt - study.CreatedAt) / 1000.0,
            run.Steps.Count(step => step.State == StepState.Succeeded),
            run.Steps.Count()
        );
    }
}
