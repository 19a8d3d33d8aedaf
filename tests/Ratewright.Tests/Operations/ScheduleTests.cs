using Google.Protobuf;
using Microsoft.Extensions.DependencyInjection;
using Ratewright.Numerics;
using Ratewright.Orchestrator;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>A study's state machine on seeded schedules of events that are lost, repeated and reordered.</summary>
public sealed class ScheduleTests(ScheduleTests.CalmRun calm) : IClassFixture<ScheduleTests.CalmRun>
{
    private static readonly StudyPolicy Usual = Policy();
    private static readonly StudyPolicy Patient = Policy($"{Setting.MaxStarts}=100");

    [Fact]
    public void Every_schedule_gives_the_result_of_a_calm_run()
    {
        int retried = 0;
        ForSeeds(2_000, random =>
        {
            var world = new Simulation(calm.Study, Patient, Weather.Random(random), random, calm.Answer);
            world.Play();
            Assert.Equal(StudyState.Succeeded, world.Study.State);
            Assert.True(calm.Result.AsSpan().SequenceEqual(world.Result), "the result differs");
            retried += world.Steps.Exists(step => step.Attempt > 1) ? 1 : 0;
        });
        Assert.InRange(retried, 1_000, 2_000);
    }

    [Fact]
    public void A_bad_step_takes_with_it_exactly_what_depends_on_it()
    {
        ForSeeds(500, random =>
        {
            string bad = calm.Steps[random.Next(calm.Steps.Count)].Name;
            var world = new Simulation(calm.Study, Patient, Weather.Random(random), random, order =>
                order.Step == bad ? null : calm.Answer(order)
            );
            world.Play();

            bool IsDoomed(string name) =>
                name == bad || calm.Steps.Single(step => step.Name == name).DependsOn.Any(IsDoomed);
            Assert.Equal(StudyState.Failed, world.Study.State);
            Assert.Equal(StepState.Failed, world.Steps.Single(step => step.Name == bad).State);
            foreach (var step in world.Steps.Where(step => step.Name != bad))
                Assert.Equal(IsDoomed(step.Name) ? StepState.Skipped : StepState.Succeeded, step.State);
        });
    }

    [Fact]
    public void Among_crashing_and_old_replicas_a_step_fails_only_at_its_bounds()
    {
        HashSet<string> causes = [];
        ForSeeds(500, random =>
        {
            var storm = Weather.Random(random) with { Crash = random.NextDouble(), OldReplica = random.NextDouble() };
            var world = new Simulation(calm.Study, Usual, storm, random, calm.Answer);
            world.Play();
            foreach (var step in world.Steps.Where(step => step.State == StepState.Failed))
            {
                string code = step.ToMessage().Failure.Code;
                causes.Add(code);
                bool isLostTooOften = step.Starts >= Usual.MaxStarts || step.Attempt == Usual.MaxAttempts;
                Assert.True(code == "ABORTED" ? isLostTooOften : step.Attempt >= 8, $"{step}");
            }
        });
        Assert.Equal(["ABORTED", "UNIMPLEMENTED"], causes.Order());
    }

    [Theory]
    [InlineData(StudyState.Cancelled)]
    [InlineData(StudyState.Failed)]
    public void Cancelling_or_expiry_ends_a_study_at_any_moment_and_keeps_what_was_delivered(StudyState end) =>
        ForSeeds(500, random =>
        {
            var world = new Simulation(calm.Study, Patient, Weather.Random(random), random, calm.Answer);
            world.Play(events: random.Next(80));
            var expected = world.Result is null ? end : StudyState.Succeeded;
            string[] delivered = Succeeded(world);

            world.Change(end == StudyState.Cancelled ? run => run.Cancel() : run => run.Expire());
            Assert.Equal(expected, world.Study.State);
            world.Play();
            Assert.Equal(delivered, Succeeded(world));
            Assert.Equal(
                world.Steps.Count - delivered.Length,
                StudyResult.Parser.ParseFrom(world.Result).Failures.Count
            );
        });

    [Fact]
    public void A_study_fills_more_replicas_as_they_take_its_steps_and_never_the_queue()
    {
        string tables = string.Join(',', Enumerable.Repeat("{'counts': [9, 1]}", 100));
        var spec = Expect.Json<StudySpec>($"{{'frequency': {{'tables': [{tables}]}}}}");
        var study = calm.Study with { Spec = spec.ToByteArray(), Portfolio = null };
        var world = new Simulation(study, Usual, new Weather(0, 0, 0, 0), new Random(1), calm.Answer);
        world.Change(_ => { });
        for (int running = 0; running < 60; running++)
        {
            var sent = world.Steps.FindAll(step => step.State == StepState.Queued && !step.IsHeld());
            Assert.InRange(sent.Count, 1, 2 + running / 4);
            var started = new StepReport(study.Id, sent[0].Name, 1, sent[0].Method, StepEvent.Started, null);
            world.Change(run => run.Record(started, null));
        }
    }

    private static StudyPolicy Policy(params string[] settings) => new(Server.SettingsOf(settings), new Limits());

    private static string[] Succeeded(Simulation world) =>
        [.. world.Steps.Where(step => step.State == StepState.Succeeded).Select(step => step.Name)];

    private static void ForSeeds(int count, Action<Random> play)
    {
        for (int seed = 0; seed < count; seed++)
        {
            var failure = Record.Exception(() => play(new Random(seed)));
            Assert.True(failure is null, $"seed {seed}: {failure}");
        }
    }

    /// <summary>
    /// A study whose graph grows and has chains, as a real server runs it, and the real response to each of its
    /// requests.
    /// </summary>
    public sealed class CalmRun : IAsyncLifetime
    {
        private const string Spec =
            "{'factors': [{'column': 'use'}], 'frequency': {'segment_by': 'use'}, 'tariff': {'folds': 0}, "
            + "'experience': {'years': 2, 'max_claims': 2}}";

        private readonly Dictionary<string, (byte[] Request, byte[] Response)> _calls = [];
        private Server _server = null!;

        public byte[] Result { get; private set; } = [];

        public IReadOnlyList<Step> Steps { get; private set; } = [];

        internal StudyRow Study { get; private set; } = new();

        public async ValueTask InitializeAsync()
        {
            _server = await Server.Start();
            var portfolio = await _server.Clients.Upload(Books.Synthetic(600));
            string id = await _server.Clients.Submit(Spec, portfolio.Id);
            Result = (await _server.Clients.Result(id)).ToByteArray();
            Steps = (await _server.Clients.Study(id)).Steps;
            Study = new StudyRow
            {
                Id = id,
                State = StudyState.Running,
                Spec = Expect.Json<StudySpec>(Spec).ToByteArray(),
                Portfolio = portfolio.ToByteArray(),
            };
        }

        public byte[] Answer(StepOrder order)
        {
            if (!_calls.TryGetValue(order.Step, out var call))
                _calls[order.Step] = call = (order.Request, Task.Run(() => CallAsync(order)).Result);
            Assert.True(call.Request.AsSpan().SequenceEqual(order.Request), "a request depends on the schedule");
            return call.Response;
        }

        public ValueTask DisposeAsync() => _server.DisposeAsync();

        private async Task<byte[]> CallAsync(StepOrder order)
        {
            var operations = _server.Services.GetRequiredService<Operations>();
            var method = operations.Unary.Single(known => known.FullName == StepMethod.Plain(order.Method));
            var request = method.InputType.Parser.ParseFrom(order.Request);
            var context = Operations.Context(method, DateTime.MaxValue, CancellationToken.None);
            return (await operations.InvokeAsync(method, request, context)).ToByteArray();
        }
    }
}
