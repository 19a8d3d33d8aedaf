using Microsoft.Extensions.DependencyInjection;
using Ratewright.Portfolios;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

/// <summary>What a publisher is told of a new version.</summary>
public class PublishingWarningTests
{
    [Fact]
    public async Task A_publisher_hears_what_a_version_changes_for_those_who_quote()
    {
        await using var server = await Server.Start();
        var clients = server.Clients;
        string flat = (await clients.Store(Flat(100))).Id;
        await clients.Publish("motor", flat);
        (await clients.Publish("motor", flat)).Warnings.Warned("tariff_unchanged");

        var inFrancs = EveryKind();
        inFrancs.Currency = "CHF";
        var publication = await clients.Publish("motor", (await clients.Store(inFrancs)).Id);
        Assert.Contains("now in 'CHF'", publication.Warnings.Warned("currency_changed").Message);
        publication.Warnings.Warned("inputs_changed");
    }

    [Fact]
    public async Task A_publisher_hears_when_the_store_does_not_take_the_catalogue()
    {
        using var data = new Scratch();
        var store = new HeldStore(new FolderBlobStore(data["blobs"], TimeSpan.FromMinutes(1)))
        {
            Unwritable = CatalogueBlob.Key,
        };
        await using var server = await Server.Start([], data.Folder, services =>
            services.AddSingleton<IBlobStore>(store)
        );
        string flat = (await server.Clients.Store(Flat(100))).Id;
        (await server.Clients.Publish("motor", flat)).Warnings.Warned("not_yet_served");
    }
}
