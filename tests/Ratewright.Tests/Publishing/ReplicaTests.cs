using Grpc.Core;
using Ratewright.Publishing.V1;
using Ratewright.ServiceDefaults;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

[Collection(nameof(LocalSystem))]
public sealed class ReplicaTests
{
    private const int PromisedSeconds = 5;

    private readonly LocalSystem _stack;

    public ReplicaTests(LocalSystem stack) => (_stack = stack).Up();

    [Fact]
    public async Task Replicas_follow_two_publishers_and_quote_on_without_the_orchestrator_the_database_or_the_store()
    {
        string blobs = Path.Combine(_stack.Folder, "blobs");
        _stack.Run("start orchestrator-2 tariff-2");
        try
        {
            Clients[] orchestrators = [_stack.Clients, new(_stack.Url("orchestrator-2"))];
            Clients[] replicas = [new(_stack.Url("tariff")), new(_stack.Url("tariff-2"))];
            var tariffs = await Task.WhenAll(
                Enumerable.Range(1, 16).Select(price => replicas[price % 2].Store(Flat(price)))
            );
            await orchestrators[1].Publish("warm", tariffs[0].Id);

            var published = await Task.WhenAll(
                tariffs.Select((tariff, place) => orchestrators[place % 2].Publish("motor", tariff.Id))
            );
            var versions = published
                .Select(publication => publication.Version)
                .OrderBy(version => version.Version)
                .ToArray();
            Assert.Equal(Enumerable.Range(1, 16), versions.Select(version => version.Version));
            await AllServe(replicas, versions[^1]);
            var restored = (await orchestrators[0].Publishing().RollBackTariffAsync(new() { Name = "motor" })).Version;
            Assert.Equal(versions[^2].TariffId, restored.TariffId);
            await AllServe(replicas, restored);

            // A replica that starts now has only the store to learn from.
            _stack.Run("stop orchestrator orchestrator-2 tariff-2");
            _stack.Run("stop database");
            _stack.Run("start tariff-2");
            await AllServe(replicas, restored);

            // A file in the folder's place makes every call to the store fail.
            Directory.Move(blobs, $"{blobs}.away");
            File.WriteAllText(blobs, "");

            // Each replica gets time to look at the store, and to fail.
            await Task.Delay(TimeSpan.FromSeconds(2.5));
            foreach (var replica in replicas)
            {
                Assert.Equal(restored.TariffId, (await replica.Quote("motor")).TariffId);
                Expect.Close(1, (await replica.Quote("warm")).Premium);
            }
        }
        finally
        {
            if (File.Exists(blobs))
            {
                File.Delete(blobs);
                Directory.Move($"{blobs}.away", blobs);
            }

            _stack.Run("stop orchestrator-2 tariff-2");
        }
    }

    [Fact]
    public async Task An_empty_database_beside_a_full_store_publishes_nothing_until_it_has_the_history_back()
    {
        using var scratch = new Scratch();
        string blobs = $"{Setting.BlobFolder}={scratch["blobs"]}";
        using var tariffService = _stack.Add("tariff-5", blobs);
        var replica = new Clients(_stack.Url("tariff-5"));
        string first = (await replica.Store(Flat(100))).Id;
        string second = (await replica.Store(Flat(200))).Id;
        using (_stack.Add("orchestrator-5", blobs, _stack.NewDatabase("lost")))
        {
            var before = new Clients(_stack.Url("orchestrator-5"));
            await before.Publish("motor", first);
            await AllServe([replica], (await before.Publish("motor", second)).Version);
        }

        string[] stores = [blobs, _stack.NewDatabase("empty")];
        using var orchestrator = _stack.Add("orchestrator-6", stores);
        var after = new Clients(_stack.Url("orchestrator-6"));
        await Fails(StatusCode.FailedPrecondition, "tariff reconcile", after.Publish("fleet", first));
        Assert.Contains("diverged: ", _stack.RunBeside("Cli", stores, "verify").Output);

        Assert.Equal(2, (await after.Publishing().ReconcileTariffsAsync(new())).Versions.Count);
        var rollback = (await after.Publishing().RollBackTariffAsync(new() { Name = "motor" })).Version;
        Assert.Equal((3, first), (rollback.Version, rollback.TariffId));
        await AllServe([replica], rollback);
    }

    private static async Task AllServe(Clients[] replicas, TariffVersion version)
    {
        static async Task<int> Served(Clients replica)
        {
            var quoting = replica.Quote("motor");
            await ((Task)quoting).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            return quoting.IsCompletedSuccessfully ? (await quoting).TariffVersion : 0;
        }

        await Repo.Until(
            async () => (await Task.WhenAll(replicas.Select(Served))).All(served => served == version.Version),
            $"every replica serves version {version.Version}",
            PromisedSeconds
        );
    }
}
