using System.Diagnostics.Metrics;
using Google.Protobuf;
using Grpc.Core;
using Ratewright.Frequency.V1;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>One study's state machine, inside a transaction that holds the study's lock. Any event may be applied twice.</summary>
internal sealed class StudyRun
{
    // A running step counts as lost this long after the deadline that its replica enforces.
    private const long GraceMilliseconds = 30_000;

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

    private readonly Session _session;
    private readonly StudyPolicy _policy;
    private readonly Limits _limits;
    private readonly Dictionary<string, StepRow> _steps;
    private readonly Dictionary<string, StepRow> _stored;
    private readonly Dictionary<string, byte[]> _requests = [];
    private readonly Dictionary<string, byte[]> _responses = [];
    private readonly long _now = Database.Now;
    private bool _graphMoved;
    private bool _cancelled;

    private StudyRun(Session session, StudyRow study, List<StepRow> steps, StudyPolicy policy, Limits limits)
    {
        (_session, Study, _policy, _limits) = (session, study, policy, limits);
        (_steps, _stored, _graphMoved) = (
            steps.ToDictionary(step => step.Name),
            steps.ToDictionary(step => step.Name, step => step with { }),
            steps.Count == 0
        );
    }

    public StudyRow Study { get; }

    public IEnumerable<StepRow> Steps => _steps.Values;

    /// <summary>Locks a study, and reads it.</summary>
    /// <returns>Null if there is no such study.</returns>
    public static async Task<StudyRun?> LockAsync(Session session, string id, StudyPolicy policy, Limits limits) =>
        await session.FirstAsync<StudyRow>(
            $"UPDATE studies SET revision = revision + 1 WHERE id = @id RETURNING {StudyRow.Columns}, spec, portfolio",
            new { id }
        )
            is { } study
            ? new StudyRun(
                session,
                study,
                await session.ListAsync<StepRow>($"{StepRow.Select} WHERE study_id = @id", new { id }),
                policy,
                limits
            )
            : null;

    public void Start(string name, int attempt)
    {
        if (Open(name) is not { } step || attempt <= step.StartedAttempt)
            return;
        (step.StartedAttempt, step.Starts) = (attempt, step.Starts + 1);
        if (attempt == step.Attempt)
            (step.State, step.StartedAt, step.DueAt) = (
                StepState.Running,
                _now,
                _now + (long)_policy.StepDeadline.TotalMilliseconds + GraceMilliseconds
            );
    }

    /// <summary>Any attempt's response will do, since all are the same.</summary>
    public void Succeed(string name, byte[] response)
    {
        if (Open(name) is not { } step)
            return;
        _responses[name] = response;
        End(step, StepState.Succeeded, null);
    }

    public void Fail(string name, string code, string message, string field)
    {
        if (Open(name) is { } step)
            End(
                step,
                StepState.Failed,
                new StepFailure
                {
                    Code = code,
                    Message = message,
                    Field = field,
                }
            );
    }

    /// <summary>An attempt was lost: send the step again, unless it keeps being lost once begun.</summary>
    /// <param name="pause">Wait before sending, as when a store is down.</param>
    public void Interrupt(string name, int attempt, string cause, bool pause = false)
    {
        if (Open(name) is not { } step || attempt != step.Attempt)
            return;
        if (step.Starts >= _policy.MaxStarts || step.Attempt >= 10 * _policy.MaxStarts)
        {
            Fail(
                name,
                Failures.Name(StatusCode.Aborted),
                $"the step was begun {step.Starts} times and lost each time; the last time, {cause}",
                ""
            );
            return;
        }

        (step.State, step.Attempt, step.ReadyAt, step.DueAt) = (
            StepState.Queued,
            step.Attempt + 1,
            _now,
            _now + (pause ? 5_000L * step.Attempt * step.Attempt : 0)
        );
        Retried.Add(1, new KeyValuePair<string, object?>("service", step.Service));
    }

    public void Cancel()
    {
        foreach (var step in Steps.Where(step => !step.HasEnded()))
        {
            _cancelled = true;
            End(
                step,
                StepState.Cancelled,
                new StepFailure { Code = Failures.Name(StatusCode.Cancelled), Message = "the study was cancelled" }
            );
        }
    }

    /// <summary>Fails what is queued or running, and with it all that waits.</summary>
    public void Expire()
    {
        foreach (var step in Steps.Where(step => Open(step.Name) is not null))
        {
            string waiting =
                step.State == StepState.Queued
                    ? $"no replica of the {step.Service} service had taken the step"
                    : "the step was still running";
            Fail(
                step.Name,
                Failures.Name(StatusCode.DeadlineExceeded),
                $"{waiting} when the study's {_policy.StudyDeadline.TotalSeconds} s were over, which {Setting.StudySeconds} sets",
                ""
            );
        }
    }

    /// <summary>Queues the steps that can now run, ends the study if none is left, and writes it all.</summary>
    public async Task SaveAsync()
    {
        byte[]? result = _graphMoved && Study.State == StudyState.Running ? await AdvanceAsync() : null;
        foreach (var step in Steps.Where(step => step != _stored.GetValueOrDefault(step.Name)))
        {
            await _session.ExecuteAsync(
                """
                INSERT INTO steps (study_id, name, place, service, method, depends_on, state, attempt, started_attempt, starts, ready_at, due_at, started_at, ended_at, failure)
                VALUES (@StudyId, @Name, @Place, @Service, @Method, @DependsOn, @State, @Attempt, @StartedAttempt, @Starts, @ReadyAt, @DueAt, @StartedAt, @EndedAt, @Failure)
                ON CONFLICT (study_id, name) DO UPDATE SET place = @Place, state = @State, attempt = @Attempt, started_attempt = @StartedAttempt, starts = @Starts,
                    ready_at = @ReadyAt, started_at = @StartedAt, ended_at = @EndedAt, failure = @Failure,
                    due_at = CASE WHEN steps.state = @State AND steps.attempt = @Attempt THEN steps.due_at ELSE @DueAt END
                """,
                step
            );
            foreach (
                var (column, payloads) in (IEnumerable<(string, Dictionary<string, byte[]>)>)
                    [("request", _requests), ("response", _responses)]
            )
            {
                if (result is null && payloads.TryGetValue(step.Name, out byte[]? payload))
                    await _session.ExecuteAsync(
                        $"UPDATE steps SET {column} = @payload WHERE study_id = @StudyId AND name = @Name",
                        new
                        {
                            payload,
                            step.StudyId,
                            step.Name,
                        }
                    );
            }
        }

        if (result is not null)
        {
            await _session.ExecuteAsync(
                "UPDATE studies SET state = @State, ended_at = @EndedAt, result = @result WHERE id = @Id",
                new
                {
                    Study.State,
                    Study.EndedAt,
                    result,
                    Study.Id,
                }
            );
            await _session.ExecuteAsync(
                "UPDATE steps SET request = NULL, response = NULL WHERE study_id = @Id",
                new { Study.Id }
            );
        }
    }

    /// <summary>A step that has been sent and has not ended.</summary>
    private StepRow? Open(string name) =>
        _steps.GetValueOrDefault(name) is { State: StepState.Queued or StepState.Running } step ? step : null;

    private void End(StepRow step, StepState state, StepFailure? failure)
    {
        failure?.Step = step.Name;
        (step.State, step.EndedAt, step.DueAt, step.Failure, _graphMoved) = (
            state,
            _now,
            null,
            failure?.ToByteArray(),
            true
        );
        if (state == StepState.Failed)
            Failed.Add(1, new("service", step.Service), new("status", failure?.Code));
    }

    /// <returns>The result, if the study has ended.</returns>
    private async Task<byte[]?> AdvanceAsync()
    {
        var plan = await PlanAsync();
        foreach (var (place, planned) in plan.Steps.Index())
        {
            if (!_steps.TryGetValue(planned.Name, out var step))
            {
                _steps[planned.Name] = step = new StepRow
                {
                    StudyId = Study.Id,
                    Name = planned.Name,
                    Service = Operations.AreaOf(planned.Method),
                    Method = planned.Method.FullName,
                    DependsOn = string.Join('\n', planned.DependsOn),
                    State = StepState.Blocked,
                };
            }

            step.Place = place;
            if (step.State == StepState.Blocked)
                await UnblockAsync(step, planned);
        }

        if (!plan.Steps.All(planned => _steps[planned.Name].HasEnded()))
            return null;
        await LoadAsync(Steps.Where(step => step.State == StepState.Succeeded).Select(step => step.Name));
        var result = Gathering.Gather(plan, _steps, name => _responses[name]);
        (Study.State, Study.EndedAt) = (
            _cancelled ? StudyState.Cancelled
            : result.Failures.Count > 0 ? StudyState.Failed
            : StudyState.Succeeded,
            _now
        );
        Ended.Add(1, new KeyValuePair<string, object?>("state", Study.State.ToString().ToLowerInvariant()));
        return result.ToByteArray();
    }

    private async Task UnblockAsync(StepRow step, PlannedStep planned)
    {
        if (
            Array.Find(planned.DependsOn, name =>
                _steps[name].HasEnded() && _steps[name].State != StepState.Succeeded
            ) is
            { } failed
        )
            End(
                step,
                StepState.Skipped,
                new StepFailure
                {
                    Code = Failures.Name(StatusCode.Aborted),
                    Message = $"it needs step '{failed}', which gave no result",
                }
            );
        else if (planned.DependsOn.All(name => _steps[name].State == StepState.Succeeded))
        {
            await LoadAsync(planned.DependsOn);
            try
            {
                _requests[step.Name] = planned.Request(name => _responses[name]).ToByteArray();
                (step.State, step.Attempt, step.ReadyAt, step.DueAt) = (StepState.Queued, 1, _now, _now);
            }
            catch (InputException error)
            {
                End(
                    step,
                    StepState.Failed,
                    new StepFailure
                    {
                        Code = Failures.Name(StatusCode.FailedPrecondition),
                        Message = error.Message,
                        Field = error.Field,
                    }
                );
            }
        }
    }

    private async Task<StudyPlan> PlanAsync()
    {
        var (spec, portfolio) = (
            StudySpec.Parser.ParseFrom(Study.Spec),
            Study.Portfolio is null ? null : Portfolio.Parser.ParseFrom(Study.Portfolio)
        );

        // The limit on steps is held when steps are added, so that lowering it strands no accepted study.
        var accepted = _limits with { Steps = Math.Max(_limits.Steps, _steps.Count) };
        if (_steps.GetValueOrDefault(StudyPlan.SegmentsStep) is { State: StepState.Succeeded } listing)
        {
            await LoadAsync([listing.Name]);
            try
            {
                return new StudyPlan(spec, portfolio, Segments.Parser.ParseFrom(_responses[listing.Name]), accepted);
            }
            catch (InputException error)
            {
                End(
                    listing,
                    StepState.Failed,
                    new StepFailure
                    {
                        Code = Failures.Name(StatusCode.InvalidArgument),
                        Message = error.Reason,
                        Field = "frequency.segment_by",
                    }
                );
            }
        }

        return new StudyPlan(spec, portfolio, null, accepted);
    }

    private async Task LoadAsync(IEnumerable<string> names)
    {
        foreach (string name in names.Where(name => !_responses.ContainsKey(name)))
            _responses[name] = await _session.FirstAsync<byte[]>(
                "SELECT response FROM steps WHERE study_id = @Id AND name = @name",
                new { Study.Id, name }
            ) ?? [];
    }
}
