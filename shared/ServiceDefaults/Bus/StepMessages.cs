namespace Ratewright.ServiceDefaults;

/// <summary>Asks a service to run one RPC as a step of a study.</summary>
/// <param name="Attempt">From 1. A later attempt runs alone on its replica, so that a crash is laid on the step that caused it.</param>
/// <param name="Method">The RPC's full name.</param>
/// <param name="Request">Its protobuf request.</param>
/// <param name="ReadyAt">When the step began to wait.</param>
public sealed record StepOrder(
    string StudyId,
    string Step,
    int Attempt,
    string Method,
    byte[] Request,
    int DeadlineSeconds,
    DateTimeOffset ReadyAt,
    string? TraceParent
);

public enum StepEvent
{
    Started,
    Succeeded,

    /// <summary>Another attempt would fail too.</summary>
    Failed,

    /// <summary>The attempt was lost with its replica, its connection or its store.</summary>
    Interrupted,
}

/// <summary>Tells the orchestrator about a step. Reports may come twice, and in any order.</summary>
public sealed record StepReport(
    string StudyId,
    string Step,
    int Attempt,
    string Method,
    StepEvent Event,
    string? TraceParent
)
{
    /// <summary>The protobuf response, unless it is large.</summary>
    public byte[]? Response { get; init; }

    /// <summary>The name of a large response in the study's folder of outcomes.</summary>
    public Guid? ResponseBlob { get; init; }

    /// <summary>A gRPC status name.</summary>
    public string Code { get; init; } = "";

    public string Message { get; init; } = "";

    public string Field { get; init; } = "";
}

/// <summary>Tells every replica to stop work on a study.</summary>
public sealed record StudyStopped(string StudyId);

/// <summary>The bus, as the rest of the system knows it. A send returns once the broker holds the message.</summary>
public interface IStepBus
{
    Task OrderAsync(string service, StepOrder order, CancellationToken cancellation);

    Task ReportAsync(StepReport report, CancellationToken cancellation);

    Task StopAsync(StudyStopped stopped, CancellationToken cancellation);
}

/// <summary>Takes the steps' reports. A report is acknowledged once this returns.</summary>
public interface IReportHandler
{
    Task HandleAsync(StepReport report, CancellationToken cancellation);
}
