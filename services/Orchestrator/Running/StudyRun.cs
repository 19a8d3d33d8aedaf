using Google.Protobuf;
using Grpc.Core;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>A step is to be sent again, and why.</summary>
internal sealed record Retry(StepRow Step, string Cause);

/// <summary>
/// One study's state machine, for one moment: give it an event, call <see cref="Advance"/>, and store what changed.
/// </summary>
/// <remarks>It is pure: it has no clock, store or log. Any event may come twice, late or out of order.</remarks>
/// <param name="steps">They are copied, and left as they are.</param>
/// <param name="now">Milliseconds since 1970.</param>
internal sealed partial class StudyRun(StudyRow study, IReadOnlyList<StepRow> steps, StudyPolicy policy, long now)
{
    /// <summary>
    /// Attempts after which a step that replicas are too old for fails. With their pauses they take about a minute.
    /// </summary>
    private const int MostOffers = 8;

    /// <summary>A running step counts as lost this long after the deadline that its replica enforces.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, StepRow> _before = steps.ToDictionary(step => step.Name);
    private readonly Dictionary<string, StepRow> _steps = steps.ToDictionary(step => step.Name, step => step with { });
    private readonly Dictionary<string, byte[]> _newRequests = [];
    private readonly Dictionary<string, byte[]> _newResponses = [];
    private readonly List<Retry> _retries = [];
    private bool _graphChanged = steps.Count == 0;
    private bool _cancelled;

    public StudyRow Study { get; } = study with { };

    public IEnumerable<StepRow> Steps => _steps.Values;

    public IEnumerable<StepRow> ChangedSteps => Steps.Where(step => step != _before.GetValueOrDefault(step.Name));

    public IEnumerable<StepRow> NewlyFailedSteps =>
        Steps.Where(step =>
            step.State == StepState.Failed && _before.GetValueOrDefault(step.Name)?.State != StepState.Failed
        );

    public IReadOnlyDictionary<string, byte[]> NewRequests => _newRequests;

    public IReadOnlyDictionary<string, byte[]> NewResponses => _newResponses;

    public IReadOnlyList<Retry> Retries => _retries;

    /// <summary>The study's result, if it has ended just now.</summary>
    public byte[]? Result { get; private set; }

    /// <summary>Takes a replica's report.</summary>
    /// <param name="response">That of a step that succeeded; null if it was lost on the way.</param>
    public void Record(StepReport report, byte[]? response)
    {
        bool replicaIsTooOld = report.Code == Failures.Name(StatusCode.Unimplemented);
        switch (report.Event)
        {
            case StepEvent.Started:
                Start(report.Step, report.Attempt);
                break;
            case StepEvent.Succeeded when response is not null:
                Succeed(report.Step, response);
                break;
            case StepEvent.Succeeded:
                Interrupt(report.Step, report.Attempt, "its response was lost");
                break;
            case StepEvent.Failed when replicaIsTooOld && policy.MayMixReleases:
                OfferAgain(report.Step, report.Attempt, report.Message);
                break;
            case StepEvent.Failed:
                Fail(report.Step, FailureIn(report));
                break;
            default:
                Interrupt(report.Step, report.Attempt, report.Message, PauseAfter(report));
                break;
        }
    }

    /// <summary>An attempt was lost: send the step again, unless it keeps being lost once begun.</summary>
    public void Interrupt(string name, int attempt, string cause, TimeSpan pause = default)
    {
        if (Sent(name, attempt) is not { } step)
            return;
        if (step.Starts < policy.MaxStarts && step.Attempt < policy.MaxAttempts)
        {
            Requeue(step, cause, pause);
            return;
        }

        string reason = $"the step was begun {step.Starts} times and lost each time; the last time, {cause}";
        Fail(name, Failure(StatusCode.Aborted, reason));
    }

    /// <summary>Sends again each running step that is past its deadline with no word from its replica.</summary>
    public void InterruptSilentSteps()
    {
        foreach (var step in Steps.Where(step => step.State == StepState.Running && step.DueAt <= now))
            Interrupt(step.Name, step.Attempt, "its replica fell silent");
    }

    /// <summary>Sends again every step that was sent, as when the bus in memory died with its process.</summary>
    public void InterruptAll(string cause)
    {
        foreach (var step in Steps)
            Interrupt(step.Name, step.Attempt, cause);
    }

    public void Fail(string name, StepFailure failure)
    {
        if (Open(name) is { } step)
            End(step, StepState.Failed, failure);
    }

    public void Cancel()
    {
        foreach (var step in Steps.Where(step => !step.HasEnded()))
        {
            _cancelled = true;
            End(step, StepState.Cancelled, Failure(StatusCode.Cancelled, "the study was cancelled"));
        }
    }

    /// <summary>Fails what is queued or running, and with it all that waits.</summary>
    public void Expire()
    {
        string deadline =
            $"the study reached its time limit of {policy.StudyDeadline.TotalSeconds} s ({Setting.StudySeconds})";
        foreach (var step in Steps)
        {
            string waiting =
                step.State == StepState.Queued
                    ? $"no replica of the {step.Service} service had taken the step"
                    : "the step was still running";
            Fail(step.Name, Failure(StatusCode.DeadlineExceeded, $"{waiting} when {deadline}"));
        }
    }

    /// <summary>Ends a study that cannot be planned or gathered any more, with nothing but the cause.</summary>
    public void Abandon(string cause)
    {
        if (Study.State != StudyState.Running)
            return;
        foreach (var step in Steps.Where(step => !step.HasEnded()))
            End(step, StepState.Failed, Failure(StatusCode.Internal, cause));
        var failure = Failure(StatusCode.Internal, cause);
        failure.Step = "study";
        Result = new StudyResult { Name = Study.Name, Failures = { failure } }.ToByteArray();
        Study.EndedAt = now;
        Study.State = StudyState.Failed;
    }

    private static StepFailure Failure(StatusCode code, string message, string field = "") =>
        new()
        {
            Code = Failures.Name(code),
            Message = message,
            Field = field,
        };

    private static StepFailure FailureIn(StepReport report) =>
        new()
        {
            Code = report.Code,
            Message = report.Message,
            Field = report.Field,
        };

    /// <summary>An interruption with a status comes from a store, which gets 5 s × attempt² to come back.</summary>
    private static TimeSpan PauseAfter(StepReport interruption)
    {
        bool isOutageOfStore = interruption.Code.Length > 0;
        return isOutageOfStore ? TimeSpan.FromSeconds(5L * interruption.Attempt * interruption.Attempt) : TimeSpan.Zero;
    }

    private void Start(string name, int attempt)
    {
        if (Open(name) is not { } step || attempt <= step.StartedAttempt)
            return;
        step.StartedAttempt = attempt;
        step.Starts++;
        if (attempt != step.Attempt)
            return;
        step.State = StepState.Running;
        step.StartedAt = now;
        step.DueAt = After(policy.StepDeadline + Grace);
    }

    /// <summary>Any attempt's response will do, since all are the same.</summary>
    private void Succeed(string name, byte[] response)
    {
        if (Open(name) is not { } step)
            return;
        _newResponses[name] = response;
        _responses[name] = response;
        End(step, StepState.Succeeded, null);
    }

    /// <summary>
    /// A replica of an earlier release refused the step. During a rollout, a newer one may take it next.
    /// </summary>
    private void OfferAgain(string name, int attempt, string refusal)
    {
        if (Sent(name, attempt) is not { } step)
            return;
        if (attempt >= MostOffers)
        {
            string advice =
                $"the step needs a newer release than the {step.Service} replicas that took it; upgrade them";
            Fail(name, Failure(StatusCode.Unimplemented, $"{advice} ({refusal})"));
            return;
        }

        // A refused attempt does not count as a start, whichever of its two reports came first.
        if (step.StartedAttempt == attempt)
            step.Starts--;
        step.StartedAttempt = attempt;
        Requeue(step, "its replica is of an earlier release", TimeSpan.FromSeconds(2 * attempt));
    }

    private void Requeue(StepRow step, string cause, TimeSpan pause)
    {
        step.State = StepState.Queued;
        step.Attempt++;
        step.ReadyAt = now;
        step.DueAt = After(pause);
        _retries.Add(new Retry(step, cause));
    }

    private void End(StepRow step, StepState state, StepFailure? failure)
    {
        failure?.Step = step.Name;
        step.State = state;
        step.EndedAt = now;
        step.DueAt = null;
        step.Failure = failure?.ToByteArray();
        _graphChanged = true;
    }

    /// <summary>A step that is queued or running.</summary>
    private StepRow? Open(string name) =>
        _steps.GetValueOrDefault(name) is { State: StepState.Queued or StepState.Running } step ? step : null;

    /// <summary>An open step, if this is its current attempt and that has been released for sending.</summary>
    private StepRow? Sent(string name, int attempt) =>
        Open(name) is { } step && step.Attempt == attempt && !step.IsHeld() ? step : null;

    private long After(TimeSpan wait) => now + (long)wait.TotalMilliseconds;
}
