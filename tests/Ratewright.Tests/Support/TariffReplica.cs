using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Ratewright.Portfolios;
using Ratewright.ServiceDefaults;

namespace Ratewright.Tests;

/// <summary>A tariff service in this process, which shares nothing with an embedded server but its blobs.</summary>
internal sealed class TariffReplica : IAsyncDisposable
{
    private readonly Scratch _own = new();
    private WebApplication _app = null!;

    private TariffReplica(string blobs) => Store = new HeldStore(new FolderBlobStore(blobs, TimeSpan.FromSeconds(20)));

    public HeldStore Store { get; }

    public Clients Clients => field ??= new Clients(Grpc);

    public string Grpc => _app.Urls.First();

    public string Http => _app.Urls.Last();

    /// <param name="settings">As NAME=value.</param>
    public static async Task<TariffReplica> Start(string blobs, params string[] settings)
    {
        var replica = new TariffReplica(blobs);
        var store = new ServiceModule("store")
        {
            Register = services => services.AddSingleton<IBlobStore>(replica.Store),
        };
        replica._app = await ServiceHost.StartAsync(
            [Tariff.Service.TariffEndpoint.Module, store],
            Server.SettingsOf([$"{Setting.GrpcPort}=0", .. settings]),
            new EmbeddedFolder(replica._own.Folder, Scratch: false)
        );
        return replica;
    }

    public Task UntilServing(string name, int version) =>
        Repo.Until(
            async () =>
            {
                var quoting = Clients.Quote(name);
                await ((Task)quoting).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                return quoting.IsCompletedSuccessfully && (await quoting).TariffVersion == version;
            },
            $"the replica serves version {version} of {name}"
        );

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync();
        await _app.DisposeAsync();
        _own.Dispose();
    }
}
