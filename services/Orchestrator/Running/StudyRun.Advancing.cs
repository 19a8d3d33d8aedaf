using Google.Protobuf;
using Grpc.Core;
using Ratewright.Frequency.V1;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

// What follows from the events: new steps, the next ones to send, and the end.
internal sealed partial class StudyRun
{
    /// <summary>
    /// A study may have one step waiting in a service's queue, and one more for each so many that run there.
    /// </summary>
    private const int RunningPerWaiting = 4;

    /// <summary>The responses at hand: those just reported, and those supplied.</summary>
    private readonly Dictionary<string, byte[]> _responses = [];

    private StudyPlan? _plan;

    /// <summary>Queues the steps that can now run, and ends the study if none is left.</summary>
    /// <returns>
    /// The steps whose stored responses it needs first. <see cref="Supply"/> them and call again, until there are none.
    /// </returns>
    public IReadOnlyList<string> Advance()
    {
        if (Study.State != StudyState.Running)
            return [];
        if (_graphChanged && AdvanceGraph() is { Count: > 0 } needed)
            return needed;
        ReleaseFairShare();
        return [];
    }

    public void Supply(string step, byte[] response) => _responses[step] = response;

    private List<string> AdvanceGraph()
    {
        if (Lacking([StudyPlan.SegmentsStep]) is { Count: > 0 } listing)
            return listing;
        _plan ??= Plan();
        AddSteps(_plan);

        var ready = _plan.Steps.Where(IsReady);
        if (Lacking(ready.SelectMany(planned => planned.DependsOn)) is { Count: > 0 } feeders)
            return feeders;
        foreach (var planned in _plan.Steps)
            Unblock(planned);

        if (!_plan.Steps.All(planned => _steps[planned.Name].HasEnded()))
            return [];
        if (Lacking(_steps.Keys) is { Count: > 0 } outcomes)
            return outcomes;
        Finish(_plan);
        return [];
    }

    /// <summary>Those of some steps that have succeeded and whose responses are not at hand.</summary>
    private List<string> Lacking(IEnumerable<string> names) =>
        [.. names.Distinct().Where(name => HasSucceeded(name) && !_responses.ContainsKey(name))];

    private bool HasSucceeded(string name) => _steps.GetValueOrDefault(name)?.State == StepState.Succeeded;

    private bool IsReady(PlannedStep planned) =>
        _steps[planned.Name].State == StepState.Blocked && planned.DependsOn.All(HasSucceeded);

    private StudyPlan Plan()
    {
        var spec = StoredSpec.Parse(Study.Spec);
        var portfolio = Study.Portfolio is null ? null : Portfolio.Parser.ParseFrom(Study.Portfolio);

        // The limit on steps is held when steps are added, so that lowering it strands no accepted study.
        var limits = policy.Limits with { Steps = Math.Max(policy.Limits.Steps, _steps.Count) };
        if (HasSucceeded(StudyPlan.SegmentsStep))
        {
            try
            {
                var segments = Segments.Parser.ParseFrom(_responses[StudyPlan.SegmentsStep]);
                return new StudyPlan(spec, portfolio, segments, limits);
            }
            catch (InputException error)
            {
                var failure = Failure(StatusCode.InvalidArgument, error.Reason, "frequency.segment_by");
                End(_steps[StudyPlan.SegmentsStep], StepState.Failed, failure);
            }
        }

        return new StudyPlan(spec, portfolio, null, limits);
    }

    private void AddSteps(StudyPlan plan)
    {
        foreach (var (place, planned) in plan.Steps.Index())
        {
            if (!_steps.ContainsKey(planned.Name))
                _steps[planned.Name] = new StepRow
                {
                    StudyId = Study.Id,
                    Name = planned.Name,
                    Service = Operations.AreaOf(planned.Method),
                    Method = planned.Method.FullName,
                    DependsOn = string.Join('\n', planned.DependsOn),
                    State = StepState.Blocked,
                };
            _steps[planned.Name].Place = place;
        }

        // A study that an earlier release accepted can gain steps at the very moment when it is cancelled.
        if (_cancelled)
            Cancel();
    }

    private void Unblock(PlannedStep planned)
    {
        var step = _steps[planned.Name];
        if (step.State != StepState.Blocked)
            return;
        string? failedFeeder = Array.Find(planned.DependsOn, name => _steps[name].HasEnded() && !HasSucceeded(name));
        if (failedFeeder is not null)
            End(
                step,
                StepState.Skipped,
                Failure(StatusCode.Aborted, $"it needs step '{failedFeeder}', which gave no result")
            );
        else if (IsReady(planned))
            Queue(step, planned);
    }

    /// <summary>
    /// Builds a step's request. The step is held until <see cref="ReleaseFairShare"/> gives it a due time.
    /// </summary>
    private void Queue(StepRow step, PlannedStep planned)
    {
        byte[] request;
        try
        {
            request = planned.Request(name => _responses[name]).ToByteArray();
        }
        catch (InputException error)
        {
            End(step, StepState.Failed, Failure(StatusCode.FailedPrecondition, error.Message, error.Field));
            return;
        }

        if (policy.MayMixReleases && NeedsThisRelease(planned, request))
            step.Method = StepMethod.Marked(step.Method);
        _newRequests[step.Name] = request;
        step.State = StepState.Queued;
        step.Attempt = 1;
        step.ReadyAt = now;
    }

    // What a marked step leaves in the blob store, such as a tariff, may be newer than release 1.0 too.
    private bool NeedsThisRelease(PlannedStep planned, byte[] request) =>
        planned.DependsOn.Any(name => StepMethod.IsMarked(_steps[name].Method))
        || FormatOne.FirstNewField(request, planned.Method.InputType) is not null;

    /// <summary>
    /// Keeps few of this study's steps in each queue, so that studies take turns and a large one cannot stand before a
    /// small one.
    /// </summary>
    private void ReleaseFairShare()
    {
        foreach (var service in Steps.GroupBy(step => step.Service))
        {
            int running = service.Count(step => step.State == StepState.Running);
            int waiting = service.Count(step => step is { State: StepState.Queued, Attempt: 1 } && !step.IsHeld());
            int room = 1 + running / RunningPerWaiting - waiting;
            foreach (var step in service.Where(step => step.IsHeld()).OrderBy(step => step.Place).Take(room))
                step.DueAt = now;
        }
    }

    private void Finish(StudyPlan plan)
    {
        var result = Gathering.Gather(plan, _steps, name => _responses[name]);
        Result = result.ToByteArray();
        Study.EndedAt = now;
        if (_cancelled)
            Study.State = StudyState.Cancelled;
        else
            Study.State = result.Failures.Count > 0 ? StudyState.Failed : StudyState.Succeeded;
    }
}
