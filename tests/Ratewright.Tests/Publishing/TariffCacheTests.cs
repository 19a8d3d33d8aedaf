using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Ratewright.Portfolios;
using Ratewright.ServiceDefaults;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

/// <summary>The tariff service on a real folder, whose answers a test can hold back.</summary>
public sealed class TariffCacheTests : IAsyncLifetime
{
    private readonly Scratch _folder = new();
    private HeldStore _store = null!;
    private WebApplication _app = null!;
    private Clients _clients = null!;

    public async ValueTask InitializeAsync()
    {
        _store = new HeldStore(new FolderBlobStore(_folder["blobs"], TimeSpan.FromSeconds(20)));
        ServiceModule[] modules =
        [
            Orchestrator.OrchestratorModule.Module,
            Tariff.Service.TariffEndpoint.Module,
            new("held") { Register = services => services.AddSingleton<IBlobStore>(_store) },
        ];
        _app = await ServiceHost.StartAsync(
            modules,
            new Settings([new(Setting.GrpcPort, "0")]),
            new EmbeddedFolder(_folder.Folder, Scratch: false)
        );
        _clients = new Clients(_app.Urls.First());
    }

    public async ValueTask DisposeAsync()
    {
        _store.Release();
        await _app.StopAsync();
        await _app.DisposeAsync();
        _folder.Dispose();
    }

    [Fact]
    public async Task No_flipped_bit_gives_a_price_and_storing_the_tariff_again_mends_it()
    {
        string id = (await _clients.Store(Flat(430.62))).Id;
        string path = _folder[$"blobs/{BlobKeys.Tariff(id)}"];
        byte[] whole = File.ReadAllBytes(path);
        for (int place = 0; place < whole.Length; place++)
        {
            byte[] damaged = [.. whole];
            damaged[place] ^= (byte)(1 << (place % 8));
            File.WriteAllBytes(path, damaged);
            await Fails(StatusCode.DataLoss, "damaged", _clients.Quote(id: id));
        }

        await _clients.Store(Flat(430.62));
        Expect.Close(430.62, (await _clients.Quote(id: id)).Premium);
    }

    [Fact]
    public async Task A_tariff_deleted_while_it_is_being_read_does_not_come_back()
    {
        string id = (await _clients.Store(Flat(100))).Id;
        _store.Hold(key => key == BlobKeys.Tariff(id), HeldStore.Reads.Only);
        var overtaken = _clients.Quote(id: id);
        await _store.FirstHeld;
        await _clients.Tariffs().DeleteTariffAsync(new() { TariffId = id });
        _store.Release();

        Expect.Close(100, (await overtaken).Premium);
        await Fails(StatusCode.NotFound, id, _clients.Quote(id: id));
    }

    [Fact]
    public async Task No_quote_waits_on_a_silent_store_for_a_tariff_in_memory()
    {
        string unnamed = (await _clients.Store(Flat(100))).Id;
        await _clients.Publish("motor", (await _clients.Store(Flat(200))).Id);
        await _clients.Quote(id: unnamed);
        await _clients.Quote("motor");

        _store.Hold(_ => true, HeldStore.Reads.AndLookups);
        await _store.FirstHeld;
        var patience = TimeSpan.FromSeconds(15);
        Expect.Close(100, (await _clients.Quote(id: unnamed).WaitAsync(patience)).Premium);
        Expect.Close(200, (await _clients.Quote("motor").WaitAsync(patience)).Premium);
    }

    [Fact]
    public async Task A_damaged_catalogue_changes_no_price_and_is_written_again()
    {
        await _clients.Publish("motor", (await _clients.Store(Flat(200))).Id);
        string path = _folder[$"blobs/{CatalogueBlob.Key}"];
        byte[] whole = File.ReadAllBytes(path);
        File.WriteAllBytes(path, whole[..^1]);
        await Repo.Until(
            async () =>
            {
                Expect.Close(200, (await _clients.Quote("motor")).Premium);
                return File.ReadAllBytes(path).SequenceEqual(whole);
            },
            "the catalogue is whole"
        );
    }
}
