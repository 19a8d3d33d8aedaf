using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ratewright.ServiceDefaults;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

/// <summary>A replica whose blob store is slow or down, while the orchestrator goes on publishing.</summary>
public sealed class StalenessTests(SharedServer shared) : IClassFixture<SharedServer>
{
    private Clients Clients => shared.Server.Clients;

    private string Blobs => Path.Combine(shared.Server.Folder, "blobs");

    [Fact]
    public async Task A_store_that_takes_seconds_over_each_answer_still_brings_the_new_version()
    {
        await Clients.Publish("slow", (await Clients.Store(Flat(100))).Id);
        await using var replica = await TariffReplica.Start(Blobs);
        replica.Store.Delay = TimeSpan.FromSeconds(3.5);
        await Clients.Publish("slow", (await Clients.Store(Flat(200))).Id);
        await replica.UntilServing("slow", 2);
        Expect.Close(200, (await replica.Clients.Quote("slow")).Premium);
    }

    [Fact]
    public async Task Every_route_to_a_quote_by_name_warns_of_a_stale_catalogue_and_readiness_gives_its_age()
    {
        string id = (await Clients.Store(Flat(100))).Id;
        await Clients.Publish("stale", id);
        await using var replica = await TariffReplica.Start(Blobs, $"{Setting.CatalogueSeconds}=2");
        replica.Store.Hold(
            key => key.StartsWith("published/catalogue", StringComparison.Ordinal),
            HeldStore.Reads.Only
        );
        try
        {
            await Probes.UntilReadiness(replica.Http, "Degraded");
            using var http = new HttpClient();
            string checks = await http.GetStringAsync($"{replica.Http}{Health.ReadyPath}?verbose");
            Assert.Matches(@"catalogue: Degraded stale: revision \d+, confirmed \d+ s ago", checks);

            (await replica.Clients.Quote("stale")).Warnings.Warned("stale_catalogue");
            Assert.Empty((await replica.Clients.Quote(id: id)).Warnings);
            await Fails(StatusCode.Unavailable, "cannot know", replica.Clients.Quote("newer"));

            var books = replica.Clients.Get<BookService.BookServiceClient>();
            var doubt = Assert.Single(
                (await books.QuoteBatchAsync(new() { TariffName = "stale", Policies = 2 })).Doubts
            );
            Assert.Equal([0, 1], doubt.Policies);

            using var scratch = new Scratch();
            string policies = scratch.Write("policies.csv", "policy,zone\n1,A\n");
            Repo.Cli("quote", "stale", policies, "--server", replica.Grpc).Warned("stale_catalogue");
        }
        finally
        {
            replica.Store.Release();
        }

        await Probes.UntilReadiness(replica.Http, "Healthy");
    }

    [Fact]
    public async Task A_version_that_falls_due_during_an_outage_is_in_doubt_at_once_and_a_withdrawal_then_removes_it()
    {
        await Clients.Publish("due", (await Clients.Store(Flat(100))).Id);
        await using var replica = await TariffReplica.Start(Blobs, $"{Setting.CatalogueSeconds}=3600");
        var tomorrow = await Schedule("due", 200, DateTime.UtcNow.AddDays(1));
        var request = new QuoteRequest { TariffName = "due", AsOf = tomorrow };
        Task Until(Func<Quotation, bool> holds, string what) =>
            Repo.Until(async () => holds(await replica.Clients.Tariffs().QuoteAsync(request)), what);
        await Until(quote => quote.TariffVersion == 2, "the replica knows of version 2");

        replica.Store.IsDown = true;
        await Clients.Publishing().WithdrawTariffVersionAsync(new() { Name = "due", Version = 2 });
        await Until(
            quote => quote.Warnings.Any(doubt => doubt.Message.Contains("may have been withdrawn")),
            "it warns"
        );

        replica.Store.IsDown = false;
        await Until(quote => quote is { TariffVersion: 1, Warnings.Count: 0 }, "it learns of the withdrawal");
    }

    private async Task<Timestamp> Schedule(string name, double price, DateTime from)
    {
        var tariff = await Clients.Store(Flat(price));
        var time = from.ToTimestamp();
        await Clients
            .Publishing()
            .PublishTariffAsync(
                new()
                {
                    Name = name,
                    Tariff = tariff,
                    EffectiveTime = time,
                }
            );
        return time;
    }
}
