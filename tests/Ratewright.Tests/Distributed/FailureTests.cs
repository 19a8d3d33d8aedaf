using RabbitMQ.Client;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>Studies while processes are killed, and messages are lost or repeated.</summary>
[Collection(nameof(LocalSystem))]
public class FailureTests
{
    private readonly LocalSystem _stack;

    public FailureTests(LocalSystem stack) => (_stack = stack).Up();

    private Clients Clients => _stack.Clients;

    [Fact]
    public async Task A_step_whose_worker_is_killed_is_run_again()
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
    public async Task Steps_that_a_killed_orchestrator_had_recorded_and_not_sent_are_sent_after_its_restart()
    {
        // With the broker down, the steps are recorded and cannot be sent.
        _stack.Run("stop broker");
        string id = await _stack.Submit();
        Assert.Contains((await Clients.Study(id)).Steps, step => step.State == StepState.Queued);
        using var http = new HttpClient();
        string tariff = $"http://127.0.0.1:{_stack.Port("tariff-http")}";
        Assert.Equal("Healthy", await http.GetStringAsync(tariff + Health.LivePath));
        Assert.Equal("Degraded", await http.GetStringAsync(tariff + Health.ReadyPath));
        _stack.Kill("orchestrator");
        _stack.Up();
        await _stack.EndsWhole(id);
    }

    [Fact]
    public async Task A_study_and_its_watcher_outlast_the_killing_of_the_orchestrator()
    {
        using var scratch = new Scratch();
        string id = await _stack.Submit();
        string server = _stack.Url("orchestrator");
        var watch = Repo.Start(Repo.CliCommand("study", "get", id, "--out", scratch.Folder, "--server", server));
        await watch.StandardError.ReadLineAsync();
        await Clients.Until(id, study => study.Steps.Any(step => step.State == StepState.Succeeded));
        _stack.Kill("orchestrator");
        _stack.Run("start orchestrator");
        await _stack.EndsWhole(id);
        Assert.Contains("trying again", Repo.Finish(watch).Succeeded().Error);
    }

    [Fact]
    public async Task A_study_outlasts_a_restart_of_the_broker()
    {
        string id = await _stack.Submit();
        await _stack.UntilSlowStepRuns(id);
        _stack.Kill("broker");
        _stack.Run("start broker");
        await _stack.EndsWhole(id);
    }

    [Fact]
    public async Task A_study_outlasts_a_restart_of_the_database()
    {
        string id = await _stack.Submit();
        await _stack.UntilSlowStepRuns(id);
        _stack.Run("stop database");
        await _stack.UntilLogged("orchestrator", $"{id} waits for its store");
        _stack.Run("start database");
        await _stack.EndsWhole(id);
    }

    [Fact]
    public async Task Messages_that_come_twice_and_out_of_order_change_no_result()
    {
        await using var connection = await _stack.ConnectToBroker();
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
                    // Messages must gather for there to be an order to reverse.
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
            Assert.True(reordered > 2, $"messages were reordered only {reordered} times");
            Assert.Equal(2, _stack.TimesLogged("tariff", $"FitModel of study {id}"));
        }
        finally
        {
            foreach (string queue in taps.Keys)
                await channel.QueueBindAsync(queue, queue, "");
        }
    }

    [Fact]
    public async Task A_study_waits_for_a_service_to_get_its_first_replica()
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
        await using var connection = await _stack.ConnectToBroker();
        await using var channel = await connection.CreateChannelAsync();
        await _stack.UntilOrchestratorAnswers();
        string id = await Clients.Submit(LocalSystem.SmallStudy);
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
        string bad = await Clients.Submit(LocalSystem.SmallStudy.Replace("9", "-9"));
        string slow = await Clients.Submit($"{{{Books.SlowSection(2_900)}}}");
        Assert.Equal("INVALID_ARGUMENT", Assert.Single((await Clients.Result(bad)).Failures).Code);
        Assert.Equal(1, (await Clients.Study(bad)).Steps[0].Attempts);
        await _stack.UntilSlowStepRuns(slow);
        Assert.Contains(
            "cancelled",
            Repo.Cli("study", "cancel", slow, "--server", _stack.Url("orchestrator")).Succeeded().Output
        );
        await _stack.UntilLogged("bonusmalus", $"{slow}, attempt 1: CANCELLED", seconds: 5);
    }

    [Fact]
    public async Task Two_hundred_studies_on_two_orchestrators_each_finish_once()
    {
        _stack.Run("start orchestrator-2 frequency-2");
        Clients[] orchestrators = [Clients, new(_stack.Url("orchestrator-2"))];
        string whole = await _stack.Submit();
        string[] ids = await Task.WhenAll(
            Enumerable
                .Range(0, 200)
                .Select(i => orchestrators[i % 2].Submit(LocalSystem.SmallStudy.Replace("9", $"{i + 1}")))
        );
        foreach (var (i, id) in ids.Index())
            Assert.Equal(i + 2, Assert.Single((await orchestrators[1 - i % 2].Result(id)).Frequency.Tables).Rows);
        await _stack.EndsWhole(whole);
        _stack.Run("stop orchestrator-2 frequency-2");
        string logs = _stack.Log("frequency") + _stack.Log("frequency-2");
        Assert.All(ids, id => Assert.Equal(1, logs.AsSpan().Count(id)));
    }
}
