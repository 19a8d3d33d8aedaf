using Dapper;
using Npgsql;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;

namespace Ratewright.Tests;

/// <summary>
/// A database that falls silent, refuses a write for good, is slow to migrate, or comes back from a backup.
/// </summary>
[Collection(nameof(LocalSystem))]
public sealed class DatabaseTests : IDisposable
{
    private readonly LocalSystem _stack;
    private readonly NpgsqlConnection _database;

    public DatabaseTests(LocalSystem stack)
    {
        (_stack = stack).Up();
        _database = Connect();
    }

    public void Dispose() => _database.Dispose();

    [Fact]
    public async Task An_orchestrator_that_vanishes_in_a_transaction_blocks_nobody_and_stops_reporting_its_backlog()
    {
        string exported = "";
        await using var collector = await Probes.Listen(async http =>
            exported = await new StreamReader(http.Request.Body).ReadToEndAsync()
        );
        using var network = _stack.ProxyTo("database");
        using var orchestrator = _stack.Add(
            "orchestrator-3",
            _stack.DatabaseVia(network),
            $"{Setting.StoreSeconds}=2",
            $"OTEL_EXPORTER_OTLP_METRICS_ENDPOINT={collector.Urls.First()}",
            "OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf",
            "OTEL_METRIC_EXPORT_INTERVAL=300",
            "OTEL_TRACES_EXPORTER=none",
            "OTEL_LOGS_EXPORTER=none"
        );
        const string Backlog = "ratewright.studies.unfinished";
        await Repo.Until(() => exported.Contains(Backlog), "the backlog is reported");

        // Nothing has failed here yet, and a counter that began with its first failure would show no rise.
        Assert.Matches("(?s)ratewright.step.failures.*DATA_LOSS", exported);

        // The orchestrator gets the lock on admissions at the very moment when its network goes silent.
        using (var holder = Connect())
        {
            holder.Execute("BEGIN; UPDATE admissions SET total = total");
            _ = new Clients(_stack.Url("orchestrator-3")).Submit(LocalSystem.SmallStudy);
            await UntilSomeoneWaitsForALock();
            network.IsSilent = true;
            holder.Execute("COMMIT");
        }

        // It may have taken reports that it can no longer record, so only acceptance is awaited.
        string id = await _stack.Clients.Submit(LocalSystem.SmallStudy);
        Assert.Equal(id, (await _stack.Clients.Study(id)).Id);
        await Repo.Until(() => !exported.Contains(Backlog), "the backlog is not reported", seconds: 60);
    }

    [Fact]
    public async Task A_write_that_the_database_always_refuses_fails_its_study_and_no_other()
    {
        _database.Execute(
            "ALTER TABLE steps ADD CONSTRAINT cursed CHECK (name NOT LIKE '%cursed' OR state <> "
                + $"{(int)StepState.Succeeded})"
        );
        try
        {
            string id = await _stack.Clients.Submit(
                "{'frequency': {'tables': [{'name': 'cursed', 'counts': [9, 1]}]}}"
            );
            Assert.Empty((await _stack.Clients.Run(LocalSystem.SmallStudy)).Failures);
            var failure = Assert.Single((await _stack.Clients.Result(id)).Failures);
            Assert.Equal(("frequency/table/cursed", "INTERNAL"), (failure.Step, failure.Code));
            await _stack.UntilLogged("orchestrator", "violates check constraint \"cursed\"");
        }
        finally
        {
            _database.Execute("ALTER TABLE steps DROP CONSTRAINT cursed");
        }
    }

    [Fact]
    public async Task A_migration_outlasts_the_time_limit_of_other_statements()
    {
        using var holder = Connect();
        holder.Execute("BEGIN; LOCK TABLE migrations");
        string[] hurried = [$"{Setting.Database}={_stack.Url("database")};Command Timeout=1"];
        var migration = Task.Run(() => _stack.RunBeside("Orchestrator", hurried, "--migrate"));
        await UntilSomeoneWaitsForALock();

        // The lock is held for twice the time limit.
        await Task.Delay(TimeSpan.FromSeconds(2));
        holder.Execute("COMMIT");
        (await migration).Succeeded();
    }

    [Fact]
    public async Task A_backup_made_as_the_manual_says_restores_studies_portfolios_and_tariffs()
    {
        const string Study = "{'factors': [{'column': 'use'}], 'tariff': {}}";
        string portfolio = (await _stack.Clients.Upload(Books.Synthetic(400, seed: 11))).Id;
        string id = await _stack.Clients.Submit(Study, portfolio);
        var result = await _stack.Clients.Result(id);

        using var scratch = new Scratch();
        string page = File.ReadAllText(Repo.At("docs/operations/backup.md"));
        var scripts = page.Split("```sh\n").Skip(1).Select(block => block.Split("```")[0]);
        void Follow(string command, string database, string blobs)
        {
            string script = scripts.Single(block => block.Contains(command));
            string[] environment =
            [
                "PGHOST=127.0.0.1",
                $"PGPORT={_stack.Port("database")}",
                "PGUSER=ratewright",
                $"PGPASSWORD={_stack.Password}",
                $"PGDATABASE={database}",
                $"{Setting.BlobFolder}={blobs}",
            ];
            Repo.Run(["bash", "-euc", script], environment, scratch.Folder).Succeeded();
        }

        Follow("pg_dump", "postgres", Path.Combine(_stack.Folder, "blobs"));
        string[] restored = [_stack.NewDatabase("restored"), $"{Setting.BlobFolder}={scratch["blobs"]}"];
        Follow("pg_restore", "restored", scratch["blobs"]);
        Assert.Contains("Faults: 0.", _stack.RunBeside("Cli", restored, "verify").Succeeded().Output);
        _stack.Run("stop orchestrator tariff");
        using (_stack.Add("orchestrator-4", restored))
        using (_stack.Add("tariff-4", restored))
        {
            var clients = new Clients(_stack.Url("orchestrator-4"));
            Assert.Equal(result, await clients.Result(id));
            var tariffs = new Clients(_stack.Url("tariff-4")).Get<Tariff.V1.TariffService.TariffServiceClient>();
            var tariff = result.Tariff.Loaded.Tariff;
            Assert.Equal(tariff, await tariffs.GetTariffAsync(new() { TariffId = tariff.Id }));
            Assert.Equal(result, await clients.Result(await clients.Submit(Study, portfolio)));
        }

        Directory.Delete(scratch[$"blobs/portfolios/{portfolio}"], recursive: true);
        Assert.Contains($"missing: portfolios/{portfolio}/", _stack.RunBeside("Cli", restored, "verify").Output);
    }

    [Fact]
    public Task Studies_are_found_by_name_and_state() => StudyListTests.AreFiltered(_stack.Clients);

    private NpgsqlConnection Connect()
    {
        var connection = new NpgsqlConnection($"{_stack.Url("database")};Pooling=false");
        connection.Open();
        return connection;
    }

    private Task UntilSomeoneWaitsForALock() =>
        Repo.Until(
            () => _database.QuerySingleAsync<bool>("SELECT EXISTS (SELECT 1 FROM pg_locks WHERE NOT granted)"),
            "a statement waits for the lock"
        );
}
