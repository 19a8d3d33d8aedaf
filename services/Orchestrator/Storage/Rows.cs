using System.Diagnostics;
using Google.Protobuf.WellKnownTypes;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>A row of the studies table, without its result.</summary>
internal sealed record StudyRow
{
    public const string Columns =
        "id, name, portfolio_id, tariff_id, state, revision, trace_parent, created_at, ended_at, parent_id";

    public string Id { get; set; } = "";

    public string Name { get; set; } = "";

    public string? PortfolioId { get; set; }

    public string? TariffId { get; set; }

    public StudyState State { get; set; }

    /// <summary>Rises with every change, for watchers.</summary>
    public long Revision { get; set; }

    public string? TraceParent { get; set; }

    public long CreatedAt { get; set; }

    public long? EndedAt { get; set; }

    public string? ParentId { get; set; }

    /// <summary>A <see cref="StudySource"/>. Null unless it was given and is selected.</summary>
    public byte[]? Source { get; set; }

    /// <summary>In the form of <see cref="StoredSpec"/>. Empty unless selected.</summary>
    public byte[] Spec { get; set; } = [];

    /// <summary>The portfolio's summary when the study was accepted.</summary>
    public byte[]? Portfolio { get; set; }

    public static Timestamp? Time(long? milliseconds) =>
        milliseconds is { } known ? DateTimeOffset.FromUnixTimeMilliseconds(known).ToTimestamp() : null;

    public Study ToMessage(IEnumerable<StepRow> steps) =>
        new()
        {
            Id = Id,
            Name = Name,
            State = State,
            PortfolioId = PortfolioId ?? "",
            TariffId = TariffId ?? "",
            ParentStudyId = ParentId ?? "",
            Source = Source is null ? null : StudySource.Parser.ParseFrom(Source),
            CreateTime = Time(CreatedAt),
            EndTime = Time(EndedAt),
            TraceId = ActivityContext.TryParse(TraceParent, null, out var trace) ? trace.TraceId.ToString() : "",
            Steps = { steps.OrderBy(step => step.Place).Select(step => step.ToMessage()) },
        };
}

/// <summary>A row of the steps table, without its request and response.</summary>
internal sealed record StepRow
{
    public const string Select = """
        SELECT study_id, name, place, service, method, depends_on, state, attempt, started_attempt, starts,
            ready_at, due_at, started_at, ended_at, failure
        FROM steps
        """;

    public string StudyId { get; set; } = "";

    public string Name { get; set; } = "";

    public int Place { get; set; }

    public string Service { get; set; } = "";

    public string Method { get; set; } = "";

    /// <summary>One name a line.</summary>
    public string DependsOn { get; set; } = "";

    public StepState State { get; set; }

    public int Attempt { get; set; }

    /// <summary>The last attempt known to have begun.</summary>
    public int StartedAttempt { get; set; }

    /// <summary>Attempts that began. One that was lost while it waited is not held against the step.</summary>
    public int Starts { get; set; }

    public long? ReadyAt { get; set; }

    /// <summary>When a queued step is next sent, or a running one counts as lost.</summary>
    public long? DueAt { get; set; }

    public long? StartedAt { get; set; }

    public long? EndedAt { get; set; }

    public byte[]? Failure { get; set; }

    public bool HasEnded() => State is not (StepState.Blocked or StepState.Queued or StepState.Running);

    /// <summary>It is ready, and waits for its study's turn before it is sent.</summary>
    public bool IsHeld() => State == StepState.Queued && DueAt is null;

    public Step ToMessage() =>
        new()
        {
            Name = Name,
            Service = Service,
            State = State,
            DependsOn = { DependsOn.Split('\n', StringSplitOptions.RemoveEmptyEntries) },
            Attempts = Attempt,
            StartTime = StudyRow.Time(StartedAt),
            EndTime = StudyRow.Time(EndedAt),
            Failure = Failure is null ? null : StepFailure.Parser.ParseFrom(Failure),
        };
}
