using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;
using Ratewright.ServiceDefaults;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

/// <summary>A database or a blob store that has gone back in time.</summary>
public sealed class RestoreTests : IDisposable
{
    private readonly Scratch _data = new();
    private readonly Scratch _backup = new();

    private string Blobs => _data["blobs"];

    public void Dispose()
    {
        _data.Dispose();
        _backup.Dispose();
    }

    [Fact]
    public async Task An_older_catalogue_takes_no_replica_back_whether_it_was_running_or_starts_on_it()
    {
        await PublishAndBackUp(100);
        await Publish(200, 300);
        await using var running = await TariffReplica.Start(Blobs, $"{Setting.CatalogueSeconds}=2");
        Restore($"blobs/{CatalogueBlob.Key}");
        await using var started = await TariffReplica.Start(Blobs);

        foreach (var replica in new[] { running, started })
        {
            await Probes.UntilReadiness(replica.Http, "Degraded");
            var quote = await replica.Clients.Quote("motor");
            Expect.Close(300, quote.Premium);
            quote.Warnings.Warned("stale_catalogue");
        }

        Assert.Contains("behind: published/catalogue is of revision 1, and the database of 3", Verify().Output);
        await using var orchestrator = await Server.Start([], _data.Folder);
        await Probes.UntilReadiness(started.Http, "Healthy");
        Assert.Empty((await started.Clients.Quote("motor")).Warnings);
    }

    [Fact]
    public async Task An_older_database_stops_publishing_until_it_is_reconciled_and_reuses_no_number()
    {
        await PublishAndBackUp(100, 200);
        TariffVersion[] history;
        await using (var before = await Server.Start([], _data.Folder))
        {
            string id = (await before.Clients.Store(Flat(300))).Id;
            var publishing = before.Clients.Publishing();
            await publishing.PublishTariffAsync(
                new()
                {
                    Name = "motor",
                    TariffId = id,
                    Reason = "Rate review",
                }
            );
            var nextYear = DateTime.UtcNow.AddYears(1).ToTimestamp();
            await publishing.PublishTariffAsync(
                new()
                {
                    Name = "motor",
                    TariffId = id,
                    EffectiveTime = nextYear,
                }
            );
            await publishing.WithdrawTariffVersionAsync(new() { Name = "motor", Version = 4 });
            history = await History(before);
        }

        Restore("studies.db");
        Assert.Contains("diverged: ", Verify().Output);
        await using var server = await Server.Start([], _data.Folder);
        string next = (await server.Clients.Store(Flat(500))).Id;
        await Fails(StatusCode.FailedPrecondition, "tariff reconcile", server.Clients.Publish("fleet", next));
        await Probes.UntilReadiness(server.Http, "Degraded");
        Expect.Close(300, (await server.Clients.Quote("motor")).Premium);

        Assert.Contains("would be recorded: 2.", Reconcile(server, "--dry-run").Succeeded().Output);
        Assert.Equal(2, (await History(server)).Length);
        Assert.Contains("Version 3 of motor is in force.", Reconcile(server).Succeeded().Output);
        Assert.Equal(history, await History(server));
        Assert.Equal(5, (await server.Clients.Publish("motor", next)).Version.Version);
        Expect.Close(500, (await server.Clients.Quote("motor")).Premium);
        Verify().Succeeded();
    }

    [Fact]
    public async Task A_replica_that_outlives_a_restore_of_both_stores_keeps_its_version_from_being_reused()
    {
        await PublishAndBackUp(100);
        await Publish(200);
        await using var replica = await TariffReplica.Start(Blobs);
        Directory.Move(_data["blobs/published"], _backup["lost"]);
        Restore("blobs/published");
        Restore("studies.db");

        await using var server = await Server.Start([], _data.Folder);
        await Probes.UntilReadiness(server.Http, "Degraded");
        Expect.Close(200, (await replica.Clients.Quote("motor")).Premium);
        Directory.Delete(_data[$"blobs/tariffs/{TariffBlobs.IdOf(Flat(200))}"], recursive: true);
        var outcome = await server.Clients.Publishing().ReconcileTariffsAsync(new());
        Assert.Contains("Version 2 of motor", outcome.Warnings.Warned("tariff_missing").Message);
        await Publish(server, 300);
        await replica.UntilServing("motor", 3);
    }

    [Theory]
    [InlineData("catalogue", 200, 250)]
    [InlineData("database", 250, 200)]
    public async Task Stores_that_give_one_number_to_two_tariffs_wait_for_the_operators_choice(
        string keep,
        double kept,
        double setAside
    )
    {
        await PublishAndBackUp(100);
        await using (var other = await Server.Start([], _backup.Folder))
            await Publish(other, 250);
        await Publish(200);
        await using var replica = await TariffReplica.Start(Blobs);
        Restore("studies.db");
        Restore("blobs/published/tariffs");

        await using var server = await Server.Start([], _data.Folder);
        await Probes.UntilReadiness(server.Http, "Degraded");
        Assert.Contains("version 2 of 'motor' is both", Reconcile(server).Error);
        Reconcile(server, "--keep", keep).Succeeded();

        (VersionState, string)[] expected =
        [
            (VersionState.Withdrawn, TariffBlobs.IdOf(Flat(setAside))),
            (VersionState.InForce, TariffBlobs.IdOf(Flat(kept))),
            (VersionState.Superseded, TariffBlobs.IdOf(Flat(100))),
        ];
        Assert.Equal(expected, (await History(server)).Select(version => (version.State, version.TariffId)));
        await Repo.Until(
            async () => (await replica.Clients.Quote("motor")).TariffId == TariffBlobs.IdOf(Flat(kept)),
            "the replica follows the choice"
        );
        await Probes.UntilReadiness(server.Http, "Healthy");
    }

    [Fact]
    public async Task A_catalogue_of_the_release_before_is_reconciled_with_the_withdrawals_that_it_leaves_out()
    {
        await PublishAndBackUp(100);
        await Publish(200, 300);
        var blob = new CatalogueBlob(new FolderBlobStore(Blobs, TimeSpan.FromSeconds(20)));
        var stored = await blob.ReadAllAsync(default);
        var unsigned = stored.Current!.Versions.Select(version => new TariffVersion(version) { Published = null });
        var old = new Catalogue { Revision = 4, Versions = { unsigned.Where(version => version.Version != 2) } };
        await blob.WriteAsync(old, stored, default);
        Restore("studies.db");

        await using var server = await Server.Start([], _data.Folder);
        await server.Clients.Publishing().ReconcileTariffsAsync(new());
        Assert.Equal(
            [VersionState.InForce, VersionState.Withdrawn, VersionState.Superseded],
            (await History(server)).Select(version => version.State)
        );
        Expect.Close(300, (await server.Clients.Quote("motor")).Premium);
    }

    [Fact]
    public async Task Lost_files_are_found_by_verify_and_refused_by_a_rollback_and_are_not_an_unknown_name()
    {
        await Publish(100, 200);
        string lost = TariffBlobs.IdOf(Flat(100));
        File.Delete(_data[$"blobs/{BlobKeys.Tariff(lost)}"]);
        File.Delete(_data[$"blobs/{TariffBlobs.PublishedKey(lost)}"]);
        File.Delete(_data[$"blobs/{CatalogueBlob.Key}"]);
        Directory.Delete(_data[$"blobs/{CatalogueBlob.CopyFolder}"], recursive: true);

        string faults = Verify().Output;
        Assert.Contains($"missing: {TariffBlobs.PublishedKey(lost)}", faults);
        Assert.Contains($"missing: {CatalogueBlob.Key}", faults);
        await using var replica = await TariffReplica.Start(Blobs);
        await Fails(StatusCode.Unavailable, "no current catalogue", replica.Clients.Quote("motor"));
        await Probes.UntilReadiness(replica.Http, "Unhealthy");

        await using var server = await Server.Start([], _data.Folder);
        var rollback = server.Clients.Publishing().RollBackTariffAsync(new() { Name = "motor" });
        await Fails(StatusCode.FailedPrecondition, "version 1 of 'motor' is missing", rollback.ResponseAsync);
        await replica.UntilServing("motor", 2);
        var then = (await History(server))[1].EffectiveTime;
        var past = replica.Clients.Tariffs().QuoteAsync(new() { TariffName = "motor", AsOf = then });
        await Fails(StatusCode.DataLoss, "version 1 of 'motor' is missing", past.ResponseAsync);
    }

    private static async Task<TariffVersion[]> History(Server server) =>
        [.. (await server.Clients.Publishing().ListTariffVersionsAsync(new() { Name = "motor" })).Versions];

    private static Ran Reconcile(Server server, params string[] options) =>
        Repo.Cli(["tariff", "reconcile", "--server", server.Grpc, .. options]);

    private static async Task Publish(Server server, params double[] prices)
    {
        foreach (double price in prices)
            await server.Clients.Publish("motor", (await server.Clients.Store(Flat(price))).Id);
    }

    private async Task Publish(params double[] prices)
    {
        await using var server = await Server.Start([], _data.Folder);
        await Publish(server, prices);
    }

    private async Task PublishAndBackUp(params double[] prices)
    {
        await Publish(prices);
        Repo.Run(["cp", "-a", $"{_data.Folder}/.", _backup.Folder]).Succeeded();
    }

    private void Restore(string path) => Repo.Run(["cp", "-aT", _backup[path], _data[path]]).Succeeded();

    private Ran Verify() => Repo.Cli("verify", "--data", _data.Folder);
}
