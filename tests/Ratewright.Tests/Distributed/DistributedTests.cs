using System.Text.Json;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Net.Client;
using Grpc.Reflection.V1Alpha;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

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
        Repo.Run(
                [
                    "dotnet",
                    Repo.Program("Cli"),
                    "study",
                    "run",
                    scratch["study.yaml"],
                    "--server",
                    server,
                    "--out",
                    scratch["remote"],
                ],
                [$"OTEL_EXPORTER_OTLP_ENDPOINT={_stack.Url("otlp")}"]
            )
            .Succeeded();
        Assert.True(
            File.ReadAllBytes(scratch["result.json"]).SequenceEqual(File.ReadAllBytes(scratch["remote/result.json"]))
        );

        var study = JsonDocument.Parse(File.ReadAllText(scratch["remote/run.json"])).RootElement.GetProperty("study");
        (string id, string trace) = (study.GetProperty("id").GetString()!, study.GetProperty("trace_id").GetString()!);
        string spans = await Trace(trace, text =>
            text.Split("\"step ").Length - 1 == study.GetProperty("steps").GetArrayLength()
            && text.Contains("ratewright study run")
        );
        Assert.All(
            LocalSystem
                .Services.Append("cli")
                .Select(service => $"\"ratewright-{service}\"")
                .Concat([id, "ratewright.rows", "ratewright.iterations"]),
            words => Assert.Contains(words, spans)
        );
        Assert.DoesNotContain("P00001", spans);
        Assert.Contains(trace, _stack.Log("tariff"));

        Assert.Contains(id, Repo.Cli("study", "list", "--server", server).Succeeded().Output);
        Repo.Cli("study", "delete", id, "--server", server).Succeeded();
        Assert.Equal(2, Repo.Cli("study", "get", id, "--server", server).Code);
        Assert.False(
            Directory.Exists(
                Path.Combine(_stack.Folder, "blobs/portfolios", study.GetProperty("portfolio_id").GetString()!)
            )
        );
        string password = File.ReadAllText(Path.Combine(_stack.Folder, "password"));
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
            Assert.Contains(
                "RATEWRIGHT_S3_BUCKET",
                _stack
                    .RunBeside(
                        "Tariff.Service",
                        [.. settings, "RATEWRIGHT_BLOB_FOLDER=", "RATEWRIGHT_S3_BUCKET=absent"]
                    )
                    .Error
            );
            _stack.Run($"stop {all}");

            // On the shared database, the orchestrator would copy other tests' published names into the bucket.
            _stack.Run($"start {all}", [.. settings, _stack.NewDatabase("beside_a_bucket")]);

            var clients = new Clients(_stack.Url("orchestrator"));
            string id = await clients.Submit(
                LocalSystem.Study,
                (await clients.Upload(Books.Synthetic(3_000, seed: 3), temporary: true)).Id
            );
            await using var embedded = await Server.Start();
            Assert.True(
                (await embedded.Clients.Run(LocalSystem.Study, Books.Synthetic(3_000, seed: 3))).Equals(
                    await clients.Result(id)
                )
            );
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
        string password = File.ReadAllText(Path.Combine(_stack.Folder, "password"));
        string fresh = _stack.NewDatabase("unmigrated");
        foreach (
            var (settings, words) in new (string[], string)[]
            {
                (
                    [$"RATEWRIGHT_BROKER_URL={_stack.Url("broker").Replace(password, "hunter2")}"],
                    "RATEWRIGHT_BROKER_URL"
                ),
                ([$"RATEWRIGHT_DATABASE={_stack.Url("database").Replace(password, "hunter2")}"], "RATEWRIGHT_DATABASE"),
                (["RATEWRIGHT_DATABASE="], "RATEWRIGHT_DATABASE is not set"),
                (["RATEWRIGHT_BLOB_FOLDER="], "RATEWRIGHT_BLOB_FOLDER is not set"),
                ([fresh, "RATEWRIGHT_MIGRATE=false"], "--migrate"),
            }
        )
        {
            var ran = _stack.RunBeside("Orchestrator", settings);
            Assert.True(ran.Code == 2 && ran.Error.Contains(words) && !ran.Error.Contains("hunter2"), ran.Error);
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
                await Task.Delay(500);
                using var response = await http.GetAsync($"{_stack.Url("dashboard")}/api/telemetry/traces/{id}");
                return complete(text = await response.Content.ReadAsStringAsync());
            },
            "the dashboard has the whole trace"
        );
        return text;
    }
}
