using RabbitMQ.Client;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

[Collection(nameof(LocalSystem))]
public class FailureTests
{
    private const string Table = "{'frequency': {'tables': [{'counts': [9, 1]}]}}";

    private readonly LocalSystem _stack;

    public FailureTests(LocalSystem stack) => (_stack = stack).Up();

    private Clients Clients => _stack.Clients;

    [Fact]
    public async Task A_worker_killed_in_mid_step()
    {
        string id = await _stack.Submit();
        await _stack.UntilSlowStepRuns(id);
        _stack.Kill("bonusmalus");
        _stack.Run("start bonusmalus");
        await _stack.EndsWhole(id);
        Assert.Equal(2, (await Clients.Study(id)).Steps[^1].Attempts);
    }

    [Fact]
    public async Task A_worker_stopped_gracefully_finishes_its_step()
    {
        string id = await _stack.Submit();
        await _stack.UntilSlowStepRuns(id);
        _stack.Run("stop bonusmalus");
        await _stack.EndsWhole(id);
        Assert.Equal(1, (await Clients.Study(id)).Steps[^1].Attempts);
    }

    [Fact]
    public async Task The_orchestrator_killed_between_recording_steps_and_publishing_them()
    {
        // With the broker down, the steps are recorded and cannot be sent.
        _stack.Run("stop broker");
        string id = await _stack.Submit();
        Assert.Contains((await Clients.Study(id)).Steps, step => step.State == StepState.Queued);
        using var http = new HttpClient();
        Assert.Equal(
            "Healthy",
            await http.GetStringAsync($"http://127.0.0.1:{_stack.Port("tariff-http")}{Health.LivePath}")
        );
        Assert.Equal(
            "Degraded",
            await http.GetStringAsync($"http://127.0.0.1:{_stack.Port("tariff-http")}{Health.ReadyPath}")
        );
        _stack.Kill("orchestrator");
        _stack.Up();
        await _stack.EndsWhole(id);
    }

    [Fact]
    public async Task The_orchestrator_killed_while_gathering_and_a_watch_resumes()
    {
        using var scratch = new Scratch();
        string id = await _stack.Submit();
        var watch = Repo.Start([
            "dotnet",
            Repo.Program("Cli"),
            "study",
            "get",
            id,
            "--out",
            scratch.Folder,
            "--server",
            _stack.Url("orchestrator"),
        ]);
        await watch.StandardError.ReadLineAsync();
        await Clients.Until(id, study => study.Steps.Any(step => step.State == StepState.Succeeded));
        _stack.Kill("orchestrator");
        _stack.Run("start orchestrator");
        await _stack.EndsWhole(id);
        Assert.Contains("trying again", Repo.Finish(watch).Succeeded().Error);
    }

    [Fact]
    public async Task The_broker_restarted()
    {
        string id = await _stack.Submit();
        await _stack.UntilSlowStepRuns(id);
        _stack.Kill("broker");
        _stack.Run("start broker");
        await _stack.EndsWhole(id);
    }

    [Fact]
    public async Task The_database_restarted()
    {
        string id = await _stack.Submit();
        await _stack.UntilSlowStepRuns(id);
        _stack.Run("stop database");
        await Repo.Until(
            () => Task.FromResult(_stack.Log("orchestrator").Contains($"{id} waits for its store")),
            "a report meets the outage"
        );
        _stack.Run("start database");
        await _stack.EndsWhole(id);
    }

    [Fact]
    public async Task Every_message_delivered_twice_and_reports_out_of_order()
    {
        await using var connection = await new ConnectionFactory
        {
            Uri = new Uri(_stack.Url("broker")),
        }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();

        // The test stands between each exchange and its queue, and passes on what gathers there twice over and
        // backwards.
        var taps = new Dictionary<string, string>();
        foreach (string queue in LocalSystem.Services.Select(Broker.Queue))
        {
            taps[queue] = (await channel.QueueDeclareAsync()).QueueName;
            await channel.QueueBindAsync(taps[queue], queue, "");
            await channel.QueueUnbindAsync(queue, queue, "");
        }

        try
        {
            string id = await _stack.Submit();
            int reordered = 0;
            await Repo.Until(
                async () =>
                {
                    await Task.Delay(400);
                    foreach (var (queue, tap) in taps)
                    {
                        List<BasicGetResult> held = [];
                        while (await channel.BasicGetAsync(tap, autoAck: true) is { } message)
                            held.Insert(0, message);
                        reordered += held.Count > 1 ? 1 : 0;
                        foreach (var message in held.Concat(held))
                            await channel.BasicPublishAsync(
                                "",
                                queue,
                                false,
                                new BasicProperties(message.BasicProperties),
                                message.Body
                            );
                    }

                    return (await Clients.Study(id)).State != StudyState.Running;
                },
                "the study ends"
            );
            await _stack.EndsWhole(id);
            Assert.True(reordered > 2 && _stack.Log("tariff").Split($"FitModel of study {id}").Length == 3);
        }
        finally
        {
            foreach (string queue in taps.Keys)
                await channel.QueueBindAsync(queue, queue, "");
        }
    }

    [Fact]
    public async Task A_service_that_gets_its_first_replica_later()
    {
        _stack.Run("stop experience");
        string id = await _stack.Submit();
        await Clients.Until(id, study => study.Steps.Count(step => step.State != StepState.Succeeded) == 1);
        Assert.Contains(
            "waiting for a replica of experience",
            Repo.Cli("study", "get", id, "--server", _stack.Url("orchestrator")).Output
        );
        _stack.Run("start experience");
        await _stack.EndsWhole(id);
    }

    [Fact]
    public async Task A_lost_message_is_sent_again_and_a_study_that_nobody_serves_ends()
    {
        _stack.Run("stop frequency orchestrator");
        _stack.Run("start orchestrator", "RATEWRIGHT_RESEND_SECONDS=1", "RATEWRIGHT_STUDY_SECONDS=3");
        await using var connection = await new ConnectionFactory
        {
            Uri = new Uri(_stack.Url("broker")),
        }.CreateConnectionAsync();
        await using var channel = await connection.CreateChannelAsync();
        await Repo.Until(
            async () => await Record.ExceptionAsync(async () => await Clients.Studies.ListStudiesAsync(new())) is null,
            "the orchestrator answers"
        );
        string id = await Clients.Submit(Table);
        for (int copy = 0; copy < 2; copy++)
            await Repo.Until(
                async () => await channel.BasicGetAsync(Broker.Queue("frequency"), autoAck: true) is not null,
                "the step is sent"
            );
        Assert.Contains(
            "no replica of the frequency service",
            Assert.Single((await Clients.Result(id)).Failures).Message
        );
        _stack.Run("stop orchestrator");
    }

    [Fact]
    public async Task A_step_that_keeps_crashing_its_worker_fails_and_blocks_nothing_else()
    {
        string poison = await Clients.Submit($"{{{Books.SlowSection(2_900)}}}");
        await _stack.UntilSlowStepRuns(poison);
        string innocent = await Clients.Submit($"{{{Books.SlowSection(500)}}}");
        for (int attempt = 1; (await Clients.Study(poison)).State == StudyState.Running; )
        {
            _stack.Kill("bonusmalus");
            _stack.Run("start bonusmalus");
            await Clients.Until(poison, study =>
                study.State != StudyState.Running
                || (study.Steps[0].State == StepState.Running && study.Steps[0].Attempts > attempt)
            );
            attempt = (await Clients.Study(poison)).Steps[0].Attempts;
        }

        Assert.Contains("begun 4 times", Assert.Single((await Clients.Result(poison)).Failures).Message);
        Assert.Empty((await Clients.Result(innocent)).Failures);
    }

    [Fact]
    public async Task Bad_input_fails_once_and_cancelling_stops_a_remote_computation()
    {
        string bad = await Clients.Submit(Table.Replace("9", "-9")),
            slow = await Clients.Submit($"{{{Books.SlowSection(2_900)}}}");
        Assert.Equal("INVALID_ARGUMENT", Assert.Single((await Clients.Result(bad)).Failures).Code);
        Assert.Equal(1, (await Clients.Study(bad)).Steps[0].Attempts);
        await _stack.UntilSlowStepRuns(slow);
        Assert.Contains(
            "cancelled",
            Repo.Cli("study", "cancel", slow, "--server", _stack.Url("orchestrator")).Succeeded().Output
        );
        await Repo.Until(
            () => Task.FromResult(_stack.Log("bonusmalus").Contains($"{slow}, attempt 1: CANCELLED")),
            "the worker stops",
            seconds: 5
        );
    }

    [Fact]
    public async Task Two_hundred_studies_on_two_orchestrators_each_finish_once()
    {
        _stack.Run("start orchestrator-2 frequency-2");
        Clients[] doors = [Clients, new(_stack.Url("orchestrator-2"))];
        string whole = await _stack.Submit();
        string[] ids = await Task.WhenAll(
            Enumerable.Range(0, 200).Select(i => doors[i % 2].Submit(Table.Replace("9", $"{i + 1}")))
        );
        foreach (var (i, id) in ids.Index())
            Assert.Equal(i + 2, Assert.Single((await doors[1 - i % 2].Result(id)).Frequency.Tables).Rows);
        await _stack.EndsWhole(whole);
        _stack.Run("stop orchestrator-2 frequency-2");
        string logs = _stack.Log("frequency") + _stack.Log("frequency-2");
        Assert.All(ids, id => Assert.Equal(2, logs.Split(id).Length));
    }
}
