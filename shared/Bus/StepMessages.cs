// The namespace and the names of these records and their properties are the wire format. Only add to them.
namespace Ratewright.ServiceDefaults;

/// <summary>Asks a service to run one RPC as a step of a study.</summary>
/// <param name="Attempt">From 1.</param>
/// <param name="Method">The RPC's full name, which may carry a <see cref="StepMethod"/> mark.</param>
/// <param name="Request">Its protobuf request, unless that is large.</param>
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
)
{
    /// <summary>The SHA-256 of a large request, which names it in the blob store.</summary>
    public string? RequestHash { get; init; }

    /// <summary>Earlier attempts that began and were lost. Release 1.0 does not send it.</summary>
    public int? LostStarts { get; init; }

    /// <summary>
    /// A step that was lost while it ran has its replica to itself, so that another crash loses no other step.
    /// </summary>
    public bool RunsAlone() => (LostStarts ?? Attempt - 1) > 0;
}

/// <summary>Marks the steps that a replica of release 1.0 must not run.</summary>
/// <remarks>
/// That release ignores fields that it does not know, but refuses a method's name that it does not know.
/// </remarks>
public static class StepMethod
{
    private const string Mark = "@2";

    public static string Marked(string method) => Plain(method) + Mark;

    public static bool IsMarked(string method) => method.EndsWith(Mark, StringComparison.Ordinal);

    public static string Plain(string method) => IsMarked(method) ? method[..^Mark.Length] : method;
}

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

    /// <summary>The SHA-256 of that response. Release 1.0 does not send it.</summary>
    public string? ResponseHash { get; init; }

    /// <summary>A gRPC status name.</summary>
    public string Code { get; init; } = "";

    public string Message { get; init; } = "";

    public string Field { get; init; } = "";
}

/// <summary>Tells every replica to stop work on a study.</summary>
public sealed record StudyStopped(string StudyId);
