using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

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
