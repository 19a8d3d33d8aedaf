using System.Text.Json;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>Outages and upgrades that take minutes. They run only with <c>tests/run -explicit only</c>.</summary>
[Collection(nameof(LocalSystem))]
public class OutageTests(LocalSystem stack)
{
    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);

    [Fact(Explicit = true)]
    public async Task A_three_node_broker_loses_its_leader()
    {
        using var cluster = new LocalSystem();
        cluster.Up("broker=3");
        string all = string.Join(' ', LocalSystem.Services);
        cluster.Run($"stop {all}");
        string[] nodes = ["broker", "broker-2", "broker-3"];
        using var balancer = new Proxy([.. nodes.Select(node => int.Parse(cluster.Port(node)))]);
        cluster.Run($"start {all}", cluster.BrokerVia(balancer));
        Assert.All(QueuesOf(cluster, "broker"), queue => Assert.Equal(("broker@localhost", 3), queue));

        string id = await cluster.Submit();
        await cluster.UntilSlowStepRuns(id);
        cluster.Kill("broker");
        await cluster.EndsWhole(id);
        await cluster.EndsWhole(await cluster.Submit());
        Assert.All(QueuesOf(cluster, "broker-2"), queue => Assert.NotEqual("broker@localhost", queue.Leader));
    }

    [Fact(Explicit = true)]
    public async Task A_worker_hears_nothing_from_the_broker_for_a_minute()
    {
        stack.Up();
        stack.Run("stop bonusmalus");
        using var network = stack.ProxyTo("broker");
        using var worker = stack.Add("bonusmalus-2", stack.BrokerVia(network));
        string id = await stack.Submit();
        await stack.UntilSlowStepRuns(id);

        network.IsSilent = true;
        await Task.Delay(Minute);
        await stack.UntilReadiness("bonusmalus-2", "Degraded");
        network.IsSilent = false;
        await stack.EndsWhole(id);
        await stack.EndsWhole(await stack.Submit());
    }

    [Fact(Explicit = true)]
    public async Task The_orchestrator_hears_nothing_from_the_database_for_a_minute()
    {
        stack.Up();
        stack.Run("stop orchestrator");
        using var network = stack.ProxyTo("database");
        using var orchestrator = stack.Add("orchestrator", stack.DatabaseVia(network));
        await stack.UntilOrchestratorAnswers();
        string id = await stack.Submit();
        await stack.UntilSlowStepRuns(id);

        network.IsSilent = true;
        var outage = Task.Delay(Minute);
        await stack.UntilReadiness("orchestrator", "Unhealthy");
        await Probes.Refused(Grpc.Core.StatusCode.Unavailable, "the database", () => stack.Clients.Study(id));
        await outage;
        network.IsSilent = false;
        await stack.EndsWhole(id);
        await stack.EndsWhole(await stack.Submit());
    }

    [Fact(Explicit = true)]
    public async Task A_step_behind_a_retry_that_runs_alone_does_not_stay_unacknowledged()
    {
        stack.Up();
        stack.Run("stop frequency");

        // Reading a pipe that nobody writes to makes a step as long as the test needs.
        string portfolio = (await stack.Clients.Upload(Books.Synthetic(50, seed: 21))).Id;
        string file = Path.Combine(stack.Folder, "blobs", Portfolios.BlobKeys.Portfolio(portfolio));
        File.Delete(file);
        Repo.Run(["mkfifo", file]).Succeeded();
        string endless = await stack.Clients.Submit("{'frequency': {}}", portfolio);
        string[] settings = [$"{Setting.ComputeThreads}=2", $"{Setting.StoreSeconds}=600"];
        using (stack.Add("frequency-5", settings))
            await stack.UntilSlowStepRuns(endless);
        using var retrying = stack.Add("frequency-5", settings);
        await stack.UntilSlowStepRuns(endless, attempt: 2);

        // The only replica fetches this step, and cannot begin it.
        string innocent = await stack.Clients.Submit(LocalSystem.SmallStudy);
        stack.Run("start frequency");
        Assert.Empty((await stack.Clients.Result(innocent)).Failures);
        Assert.Contains($"{innocent} goes back to its queue", stack.Log("frequency-5"));
        Assert.Equal(1, (await stack.Clients.Study(innocent)).Steps[0].Attempts);
        await stack.Clients.Studies.CancelStudyAsync(new CancelStudyRequest { StudyId = endless });
        File.Delete(file);
    }

    [Fact(Explicit = true)]
    public async Task A_worker_of_the_first_release_takes_old_steps_and_leaves_new_ones_to_a_newer_worker()
    {
        const string Plain = "{'factors': [{'column': 'zone'}], 'tariff': {}}";
        const string Newer = "{'factors': [{'column': 'zone'}], 'tariff': {'models': [{'flat_severity': true}]}}";
        using var scratch = new Scratch();
        string program = TariffServiceOfFirstRelease(scratch);
        stack.Up();
        var expected = await stack.Clients.Run(Newer, LocalSystem.Book);
        stack.Run("stop tariff");
        using var old = new Running(stack.StartBeside(["dotnet", program], []));
        old.DiscardLog();
        Assert.Empty((await stack.Clients.Run(Plain, LocalSystem.Book)).Failures);

        var refused = await stack.Clients.Run(Newer, LocalSystem.Book);
        Assert.Null(refused.Tariff);
        Assert.Contains("needs a newer release than the tariff replicas", refused.Failures[0].Message);

        string id = await stack.Clients.Submit(Newer, (await stack.Clients.Upload(LocalSystem.Book)).Id);
        await stack.Clients.Until(id, study => study.Steps.Any(step => step.Attempts > 1));
        stack.Run("start tariff");
        Assert.Equal(expected, await stack.Clients.Result(id));
    }

    /// <summary>
    /// Builds it from the repository's history, unless RELEASED_CHECKOUT names a checkout that is built.
    /// </summary>
    private static string TariffServiceOfFirstRelease(Scratch scratch)
    {
        const string FirstRelease = "fee4055";
        string? checkout = Environment.GetEnvironmentVariable("RELEASED_CHECKOUT");
        if (checkout is null)
        {
            checkout = scratch.Folder;
            Repo.Run(["bash", "-eo", "pipefail", "-c", $"git archive {FirstRelease} | tar -x -C {checkout}"])
                .Succeeded();
            string[] build = ["dotnet", "build", "services/Tariff/Service", "-c", "Release", "--disable-build-servers"];
            Repo.Run([.. build, "-p:RunAnalyzers=false", "-p:NuGetAudit=false"], folder: checkout).Succeeded();
        }

        return Path.Combine(checkout, "artifacts/bin/Ratewright.Tariff.Service/release/Ratewright.Tariff.Service.dll");
    }

    private static (string Leader, int Members)[] QueuesOf(LocalSystem cluster, string node)
    {
        string listing = cluster
            .Run($"rabbitmq rabbitmqctl --node {node}@localhost list_queues name type leader members --formatter json")
            .Output;
        var queues = JsonDocument
            .Parse(listing)
            .RootElement.EnumerateArray()
            .Where(queue => queue.GetProperty("type").GetString() == "quorum")
            .Select(queue => (queue.GetProperty("leader").GetString()!, queue.GetProperty("members").GetArrayLength()))
            .ToArray();
        Assert.Equal(LocalSystem.Services.Length, queues.Length);
        return queues;
    }
}
