using System.Text.Json;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Net.Client;
using Grpc.Reflection.V1Alpha;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>The services as processes of their own, on a real broker and database, while nothing fails.</summary>
[Collection(nameof(LocalSystem))]
public class DistributedTests
{
    private readonly LocalSystem _stack;

    public DistributedTests(LocalSystem stack) => (_stack = stack).Up();

    [Fact]
    public async Task The_demo_gives_the_same_bytes_on_a_server_and_is_one_trace_across_six_services()
    {
        using var scratch = new Scratch();
        string server = _stack.Url("orchestrator");
        Repo.Cli("demo", "--out", scratch.Folder).Succeeded();
        string[] traced = [$"OTEL_EXPORTER_OTLP_ENDPOINT={_stack.Url("otlp")}"];
        Repo.CliWith(traced, "study", "run", scratch["study.yaml"], "--server", server, "--out", scratch["remote"])
            .Succeeded();
        Assert.Equal(File.ReadAllBytes(scratch["result.json"]), File.ReadAllBytes(scratch["remote/result.json"]));

        var study = JsonDocument.Parse(File.ReadAllText(scratch["remote/run.json"])).RootElement.GetProperty("study");
        string id = study.GetProperty("id").GetString()!;
        string trace = study.GetProperty("trace_id").GetString()!;
        int steps = study.GetProperty("steps").GetArrayLength();
        string spans = await Trace(trace, text =>
            text.AsSpan().Count("\"step ") == steps && text.Contains("ratewright study run")
        );
        Assert.All([.. LocalSystem.Services, "cli"], service => Assert.Contains($"\"ratewright-{service}\"", spans));
        Assert.All([id, "ratewright.rows", "ratewright.iterations"], words => Assert.Contains(words, spans));
        Assert.DoesNotContain("P00001", spans);
        Assert.Contains(trace, _stack.Log("tariff"));

        Assert.Contains(id, Repo.Cli("study", "list", "--server", server).Succeeded().Output);
        Repo.Cli("study", "delete", id, "--server", server).Succeeded();
        Assert.Equal(2, Repo.Cli("study", "get", id, "--server", server).Code);
        string portfolio = study.GetProperty("portfolio_id").GetString()!;
        Assert.False(Directory.Exists(Path.Combine(_stack.Folder, "blobs/portfolios", portfolio)));
        string password = _stack.Password;
        Assert.All(LocalSystem.Services, service => Assert.DoesNotContain(password, _stack.Log(service)));
    }

    [Fact]
    public async Task A_retry_stays_in_its_studys_trace()
    {
        string id = await _stack.Clients.Submit($"{{{Books.SlowSection(700)}}}");
        await _stack.UntilSlowStepRuns(id);
        _stack.Kill("bonusmalus");
        _stack.Run("start bonusmalus");
        await _stack.Clients.Result(id);
        Assert.Contains(
            "record interrupted",
            await Trace((await _stack.Clients.Study(id)).TraceId, text => text.Contains("record succeeded"))
        );
    }

    [Fact]
    public async Task Each_service_is_its_own_process_with_health_and_reflection()
    {
        foreach (string service in LocalSystem.Services)
        {
            using var channel = GrpcChannel.ForAddress(_stack.Url(service));
            await Repo.Until(
                async () =>
                    (await new Health.HealthClient(channel).CheckAsync(new() { Service = "readiness" })).Status
                    == HealthCheckResponse.Types.ServingStatus.Serving,
                $"{service} is ready"
            );
            using var reflection = new ServerReflection.ServerReflectionClient(channel).ServerReflectionInfo();
            await reflection.RequestStream.WriteAsync(new() { ListServices = "" });
            await reflection.ResponseStream.MoveNext();
            Assert.Equal(
                service == "orchestrator" ? ["access", "portfolio", "publishing", "study"] : [service],
                reflection
                    .ResponseStream.Current.ListServicesResponse.Service.Select(entry => entry.Name.Split('.'))
                    .Where(name => name[0] == "ratewright")
                    .Select(name => name[1])
                    .Distinct()
                    .Order()
            );
        }
    }

    [Fact]
    public async Task The_console_is_a_process_of_its_own_that_shows_the_orchestrators_studies()
    {
        string id = await _stack.Clients.Submit(LocalSystem.SmallStudy);
        await _stack.Clients.Result(id);
        await _stack.UntilReadiness("console", "Healthy");
        using var http = new HttpClient { BaseAddress = new Uri(_stack.Url("console")) };
        await Repo.Until(
            async () => (await http.GetAsync("/studies")).IsSuccessStatusCode,
            "it reaches the orchestrator"
        );
        Assert.Contains(id, await http.GetStringAsync("/studies"));
        Assert.Contains("Poisson", await http.GetStringAsync($"/studies/{id}/report.html"));
    }

    [Fact]
    public async Task PostgreSQL_keeps_a_studys_new_name_and_a_proposal_of_its_tariff()
    {
        var clients = _stack.Clients;
        var publishing = clients.Publishing();
        string portfolio = (await clients.Upload(Books.Synthetic(300))).Id;
        string id = await clients.Submit("{'tariff': {'folds': 0}}", portfolio);
        await clients.Result(id);
        await clients.Studies.RenameStudyAsync(new() { StudyId = id, Name = "Flat" });

        var built = Assert.Single((await publishing.ListStudyTariffsAsync(new() { StudyId = id })).Tariffs);
        var proposal = await publishing.ProposeTariffAsync(
            new()
            {
                Publication = new() { Name = "proposed", TariffId = built.TariffId },
            }
        );
        Assert.Equal("Flat", proposal.Version.StudyName);
        Assert.Equal([proposal], (await publishing.ListProposalsAsync(new() { Name = "proposed" })).Proposals);
        Assert.Equal(proposal, await publishing.RejectProposalAsync(new() { ProposalId = proposal.Id }));
    }

    [Fact]
    public async Task Blobs_can_live_in_S3()
    {
        using var bucket = await Bucket.Start();
        string all = string.Join(' ', LocalSystem.Services);
        try
        {
            string[] settings = Bucket.Settings($"http://127.0.0.1:{bucket.Port}");
            string[] wrongBucket = [.. settings, "RATEWRIGHT_BLOB_FOLDER=", "RATEWRIGHT_S3_BUCKET=absent"];
            Assert.Contains("RATEWRIGHT_S3_BUCKET", _stack.RunBeside("Tariff.Service", wrongBucket).Error);
            _stack.Run($"stop {all}");

            // On the shared database, the orchestrator would copy other tests' published names into the bucket.
            _stack.Run($"start {all}", [.. settings, _stack.NewDatabase("beside_a_bucket")]);

            var clients = new Clients(_stack.Url("orchestrator"));
            string book = Books.Synthetic(3_000, seed: 3);
            string id = await clients.Submit(LocalSystem.Study, (await clients.Upload(book, temporary: true)).Id);
            await using var embedded = await Server.Start();
            var expected = await embedded.Clients.Run(LocalSystem.Study, book);
            Assert.True(expected.Equals(await clients.Result(id)), "the result differs from the embedded one");
            Assert.True((await bucket.Keys()).Length >= 3);
            await clients.Studies.DeleteStudyAsync(new DeleteStudyRequest { StudyId = id });
            Assert.Empty(await bucket.Keys());
        }
        finally
        {
            _stack.Run($"stop {all}");
        }
    }

    [Fact]
    public void Wrong_credentials_and_an_unmigrated_database_stop_start_up_by_name()
    {
        string password = _stack.Password;
        string fresh = _stack.NewDatabase("unmigrated");
        (string[], string)[] faults =
        [
            ([$"RATEWRIGHT_BROKER_URL={_stack.Url("broker").Replace(password, "hunter2")}"], "RATEWRIGHT_BROKER_URL"),
            ([$"RATEWRIGHT_DATABASE={_stack.Url("database").Replace(password, "hunter2")}"], "RATEWRIGHT_DATABASE"),
            (["RATEWRIGHT_DATABASE="], "RATEWRIGHT_DATABASE is not set"),
            (["RATEWRIGHT_BLOB_FOLDER="], "RATEWRIGHT_BLOB_FOLDER is not set"),
            ([fresh, "RATEWRIGHT_MIGRATE=false"], "--migrate"),
        ];
        foreach (var (settings, words) in faults)
        {
            var ran = _stack.RunBeside("Orchestrator", settings);
            Assert.Contains(words, ran.Error);
            Assert.DoesNotContain("hunter2", ran.Error);
            Assert.Equal(2, ran.Code);
        }

        for (int run = 0; run < 2; run++)
            Repo.Run(["dotnet", Repo.Program("Orchestrator"), "--migrate"], [fresh]).Succeeded();
    }

    private async Task<string> Trace(string id, Func<string, bool> complete)
    {
        using var http = new HttpClient();
        string text = "";
        await Repo.Until(
            async () =>
            {
                // The services export their spans twice a second.
                await Task.Delay(500);
                using var response = await http.GetAsync($"{_stack.Url("dashboard")}/api/telemetry/traces/{id}");
                return complete(text = await response.Content.ReadAsStringAsync());
            },
            "the dashboard has the whole trace"
        );
        return text;
    }
}
