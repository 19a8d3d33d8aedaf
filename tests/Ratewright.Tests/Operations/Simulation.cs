using Ratewright.Orchestrator;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>How badly the world around a study behaves. Each number is a probability.</summary>
internal sealed record Weather(double Loss, double Repeat, double Crash, double OldReplica)
{
    public static Weather Random(Random random) =>
        new(0.3 * random.NextDouble(), 0.4 * random.NextDouble(), 0.4 * random.NextDouble(), 0);
}

/// <summary>
/// One study's state machine among replicas, a bus and a clock that a seed drives. It checks every change as it goes.
/// </summary>
/// <param name="answer">A replica's response to a step; null to refuse it as bad input.</param>
internal sealed class Simulation(
    StudyRow study,
    StudyPolicy policy,
    Weather weather,
    Random random,
    Func<StepOrder, byte[]?> answer
)
{
    private const int MostEvents = 100_000;

    private readonly Dictionary<string, byte[]> _requests = [];
    private readonly Dictionary<string, byte[]> _responses = [];

    /// <summary>Orders and reports on their way. Any of them may arrive next.</summary>
    private readonly List<object> _bus = [];

    private long _now;

    public StudyRow Study { get; private set; } = study;

    public List<StepRow> Steps { get; private set; } = [];

    public byte[]? Result { get; private set; }

    /// <summary>Plays events until the study has ended and the bus is empty, or for so many events.</summary>
    public void Play(int events = MostEvents)
    {
        if (Steps.Count == 0)
            Change(_ => { });
        for (int played = 0; played < events && (Result is null || _bus.Count > 0); played++)
        {
            Dispatch();
            if (_bus.Count == 0 || random.NextDouble() < 0.02)
                LetTimePass();
            else
                DeliverAny();
        }

        Assert.True(Result is not null || events < MostEvents, "the study never ends");
    }

    /// <summary>One transaction, as the orchestrator makes it.</summary>
    public void Change(Action<StudyRun> change)
    {
        var run = new StudyRun(Study, Steps, policy, _now);
        change(run);
        while (run.Advance() is { Count: > 0 } needed)
        {
            foreach (string step in needed)
                run.Supply(step, _responses[step]);
        }

        Check(run);
        foreach (var (step, request) in run.NewRequests)
            _requests.Add(step, request);
        foreach (var (step, response) in run.NewResponses)
            _responses.Add(step, response);
        Study = run.Study;
        Steps = [.. run.Steps];
        Result ??= run.Result;
    }

    private void Check(StudyRun run)
    {
        if (Result is not null)
        {
            Assert.True(run.Result is null && run.Study == Study && !run.ChangedSteps.Any(), "an ended study changed");
            return;
        }

        Assert.Equal(run.Steps.All(step => step.HasEnded()), run.Result is not null);
        foreach (var step in run.ChangedSteps)
        {
            var before = Steps.Find(known => known.Name == step.Name);
            bool hasOnlyMoved = before == step with { Place = before?.Place ?? 0 };
            Assert.True(before is null || !before.HasEnded() || hasOnlyMoved, "an ended step changed");
            Assert.InRange(step.Attempt, before?.Attempt ?? 0, policy.MaxAttempts);
            Assert.InRange(step.Starts, 0, step.Attempt);
        }

        foreach (var step in run.Steps.Where(step => run.NewRequests.ContainsKey(step.Name)))
        {
            var feeders = run.Steps.Where(feeder => step.DependsOn.Split('\n').Contains(feeder.Name));
            Assert.All(feeders, feeder => Assert.Equal(StepState.Succeeded, feeder.State));
        }
    }

    private void Dispatch()
    {
        foreach (var step in Steps.Where(step => step.State == StepState.Queued && step.DueAt <= _now))
        {
            Send(
                new StepOrder(Study.Id, step.Name, step.Attempt, step.Method, _requests[step.Name], 900, default, null)
            );
            step.DueAt = _now + (long)policy.Resend.TotalMilliseconds;
        }
    }

    /// <summary>Skips to the next thing that is due, which may overtake messages on their way.</summary>
    private void LetTimePass()
    {
        _now = Math.Max(_now, Steps.Min(step => step.DueAt) ?? 0);
        Change(run => run.InterruptSilentSteps());
    }

    private void Send(object message)
    {
        if (random.NextDouble() < weather.Loss)
            return;
        do _bus.Add(message);
        while (random.NextDouble() < weather.Repeat);
    }

    private void DeliverAny()
    {
        int next = random.Next(_bus.Count);
        object message = _bus[next];
        _bus.RemoveAt(next);
        if (message is StepReport report)
            Change(run => run.Record(report, report.Response));
        else
            Work((StepOrder)message);
    }

    private void Work(StepOrder order)
    {
        var started = new StepReport(order.StudyId, order.Step, order.Attempt, order.Method, StepEvent.Started, null);
        Send(started);
        if (random.NextDouble() < weather.OldReplica)
            Send(started with { Event = StepEvent.Failed, Code = "UNIMPLEMENTED" });
        else if (random.NextDouble() < weather.Crash)
            Crash(started);
        else if (answer(order) is { } response)
            Send(started with { Event = StepEvent.Succeeded, Response = response });
        else
            Send(started with { Event = StepEvent.Failed, Code = "INVALID_ARGUMENT" });
    }

    private void Crash(StepReport started)
    {
        var redelivered = started with { Event = StepEvent.Interrupted };
        var storeIsDown = redelivered with { Code = "UNAVAILABLE" };
        var responseIsLost = started with { Event = StepEvent.Succeeded };
        StepReport?[] lastWords = [redelivered, storeIsDown, responseIsLost, null];
        if (lastWords[random.Next(lastWords.Length)] is { } report)
            Send(report);
    }
}
