using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ratewright.Publishing.V1;
using Ratewright.ServiceDefaults;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.SampleTariffs;

namespace Ratewright.Tests;

/// <summary>A name's versions: publishing, scheduling, withdrawing and rolling back.</summary>
public sealed class PublishingTests(SharedServer shared) : IClassFixture<SharedServer>
{
    private Clients Clients => shared.Server.Clients;

    private PublishingService.PublishingServiceClient Publishing => Clients.Publishing();

    [Fact]
    public async Task A_name_quotes_its_latest_version_and_each_rollback_goes_one_step_further_back()
    {
        foreach (double price in new[] { 100, 200, 300 })
            await Clients.Publish("Steps", (await Clients.Store(Flat(price))).Id);
        var quote = await Clients.Quote("STEPS");
        Expect.Close(300, quote.Premium);
        Assert.Equal("steps", quote.TariffName);
        Assert.Equal(3, quote.TariffVersion);
        Assert.Equal((await Clients.Store(Flat(300))).Id, quote.TariffId);
        Assert.Equal(quote.TariffId, (await Clients.Quote(id: quote.TariffId)).TariffId);

        var rollback = new RollBackTariffRequest
        {
            Name = "steps",
            Reason = "Too dear",
            Author = "Pricing",
        };
        await Publishing.RollBackTariffAsync(rollback);
        Expect.Close(200, (await Clients.Quote("steps")).Premium);
        await Publishing.RollBackTariffAsync(rollback);
        Expect.Close(100, (await Clients.Quote("steps")).Premium);
        await Fails(
            StatusCode.FailedPrecondition,
            "no other tariff",
            Publishing.RollBackTariffAsync(rollback).ResponseAsync
        );

        var history = await History("steps");
        Assert.Equal(
            [(5, 1), (4, 2), (3, 0), (2, 0), (1, 0)],
            history.Select(entry => (entry.Version, entry.RestoredVersion))
        );
        Assert.Equal(VersionState.InForce, history[0].State);
        Assert.All(history.Skip(1), entry => Assert.Equal(VersionState.Superseded, entry.State));
        var signature = history[0].Published;
        Assert.Equal(("anonymous", "Pricing", "Too dear"), (signature.Caller, signature.Author, signature.Reason));

        // The past keeps its prices.
        Expect.Close(300, (await QuoteAsOf("steps", history[2].EffectiveTime)).Premium);
    }

    [Fact]
    public async Task A_scheduled_version_takes_over_at_its_time_unless_it_is_withdrawn()
    {
        var newYear = DateTime.UtcNow.AddYears(1).ToTimestamp();
        var justBefore = newYear.ToDateTime().AddTicks(-1).ToTimestamp();
        var request = new PublishTariffRequest
        {
            Name = "later",
            Tariff = await Clients.Store(Flat(500)),
            EffectiveTime = newYear,
        };
        Assert.Equal(VersionState.Scheduled, (await Publishing.PublishTariffAsync(request)).Version.State);
        await Fails(StatusCode.FailedPrecondition, "the first is from", Clients.Quote("later"));

        var meanwhile = await Clients.Publish("later", (await Clients.Store(Flat(400))).Id);
        Assert.Equal([meanwhile.Warnings.Warned("version_scheduled")], meanwhile.Warnings);
        Expect.Close(400, (await QuoteAsOf("later", justBefore)).Premium);
        Expect.Close(500, (await QuoteAsOf("later", newYear)).Premium);

        await Publishing.WithdrawTariffVersionAsync(
            new()
            {
                Name = "later",
                Version = 1,
                Reason = "Not filed",
            }
        );
        Expect.Close(400, (await QuoteAsOf("later", newYear)).Premium);
        Assert.Equal("Not filed", (await History("later"))[1].Withdrawn.Reason);
        var inForce = new WithdrawTariffVersionRequest { Name = "later", Version = 2 };
        await Fails(
            StatusCode.FailedPrecondition,
            "roll back",
            Publishing.WithdrawTariffVersionAsync(inForce).ResponseAsync
        );

        request.EffectiveTime = DateTime.UtcNow.AddSeconds(1).ToTimestamp();
        await Publishing.PublishTariffAsync(request);
        await Repo.Until(async () => (await Clients.Quote("later")).TariffVersion == 3, "version 3 takes over");
    }

    [Fact]
    public async Task A_published_tariff_outlives_its_study_and_cannot_be_deleted()
    {
        string portfolio = (await Clients.Upload(Books.Synthetic(500), temporary: true)).Id;
        string study = await Clients.Submit("{'tariff': {}}", portfolio);
        var built = (await Clients.Result(study)).Tariff.Loaded;
        await Clients.Publish("lasting", built.Tariff.Id);
        await Clients.Studies.DeleteStudyAsync(new() { StudyId = study });

        Assert.Equal(built.Tariff, await Clients.Tariffs().GetTariffAsync(new() { TariffId = built.Tariff.Id }));
        Assert.Equal(built.Tariff, (await Publishing.GetPublishedTariffAsync(new() { Name = "lasting" })).Tariff);
        Expect.Close(built.MeanPremium, (await Clients.Quote("lasting")).Premium);
        var deletion = Clients.Tariffs().DeleteTariffAsync(new() { TariffId = built.Tariff.Id });
        await Fails(StatusCode.FailedPrecondition, "was published", deletion.ResponseAsync);
    }

    [Fact]
    public async Task Publishers_at_once_lose_nothing_and_a_retry_adds_nothing()
    {
        var tariffs = await Task.WhenAll(Enumerable.Range(1, 12).Select(price => Clients.Store(Flat(price))));
        var requests = tariffs
            .Select(tariff => new PublishTariffRequest
            {
                Name = "race",
                TariffId = tariff.Id,
                RequestId = tariff.Id,
            })
            .ToArray();
        await Task.WhenAll(
            requests.Concat(requests).Select(request => Publishing.PublishTariffAsync(request).ResponseAsync)
        );

        var history = await History("race");
        Assert.Equal(Enumerable.Range(1, 12).Reverse(), history.Select(entry => entry.Version));
        Assert.Equal(tariffs.Select(tariff => tariff.Id).Order(), history.Select(entry => entry.TariffId).Order());
        Assert.Equal(history[0].TariffId, (await Clients.Quote("race")).TariffId);
        requests[0].Reason = "Another change";
        await Fails(StatusCode.AlreadyExists, "request_id", Publishing.PublishTariffAsync(requests[0]).ResponseAsync);
    }

    [Fact]
    public async Task A_publication_or_a_quote_with_a_bad_name_tariff_or_time_is_refused_and_changes_nothing()
    {
        var tariff = await Clients.Store(Flat(100));
        var edited = Flat(1);
        edited.Id = tariff.Id;
        var yesterday = DateTime.UtcNow.AddDays(-1).ToTimestamp();
        Task<Publication> Publish(PublishTariffRequest request) => Publishing.PublishTariffAsync(request).ResponseAsync;

        await Fails(StatusCode.InvalidArgument, "name", Clients.Publish("../motor", tariff.Id));
        await Fails(StatusCode.NotFound, "no tariff", Clients.Publish("refused", new string('0', 64)));
        await Fails(StatusCode.InvalidArgument, "tariff.id", Publish(new() { Name = "refused", Tariff = edited }));
        await Fails(
            StatusCode.InvalidArgument,
            "in the past",
            Publish(
                new()
                {
                    Name = "refused",
                    Tariff = tariff,
                    EffectiveTime = yesterday,
                }
            )
        );
        await Fails(StatusCode.NotFound, "'refused'", Clients.Quote("refused"));
        await Fails(StatusCode.InvalidArgument, "only one", Clients.Quote("refused", tariff.Id));
        var byId = new QuoteRequest { TariffId = tariff.Id, AsOf = yesterday };
        await Fails(StatusCode.InvalidArgument, "as_of", Clients.Tariffs().QuoteAsync(byId).ResponseAsync);
    }

    [Fact]
    public async Task A_publisher_hears_when_quotes_must_give_other_inputs()
    {
        await Clients.Publish("inputs", (await Clients.Store(Flat(100))).Id);
        var publication = await Clients.Publish("inputs", (await Clients.Store(EveryKind())).Id);
        Assert.All(publication.Warnings, warning => Assert.Equal("inputs_changed", warning.Code));
        Assert.Contains("'power' as a number", publication.Warnings[0].Message);
        Assert.Contains("coefficient", publication.Warnings[1].Message);
    }

    [Fact]
    public async Task Publishing_and_reading_have_their_own_permissions()
    {
        await using var server = await Server.Start(
            $"{Setting.PublishKeys}=key-that-publishes",
            $"{Setting.ReadKeys}=key-that-only-reads"
        );

        var publisher = server.ClientsWith("key-that-publishes");
        var reader = server.ClientsWith("key-that-only-reads");

        string id = (await publisher.Store(Flat(100))).Id;
        Assert.StartsWith("key:", (await publisher.Publish("motor", id)).Version.Published.Caller);
        Assert.Equal(id, (await reader.Publishing().GetPublishedTariffAsync(new() { Name = "motor" })).Tariff.Id);
        await Fails(StatusCode.PermissionDenied, Permission.Publish, reader.Publish("motor", id));
        await Fails(StatusCode.PermissionDenied, Permission.Quote, publisher.Quote("motor"));
        await Fails(StatusCode.PermissionDenied, Permission.Studies, publisher.Submit("{}"));
    }

    private Task<Quotation> QuoteAsOf(string name, Timestamp time) =>
        Clients.Tariffs().QuoteAsync(new QuoteRequest { TariffName = name, AsOf = time }).ResponseAsync;

    /// <summary>In small pages, so that paging is tried too.</summary>
    private async Task<List<TariffVersion>> History(string name)
    {
        List<TariffVersion> versions = [];
        var request = new ListTariffVersionsRequest { Name = name, PageSize = 4 };
        do
        {
            var page = await Publishing.ListTariffVersionsAsync(request);
            versions.AddRange(page.Versions);
            request.PageToken = page.NextPageToken;
        } while (request.PageToken.Length > 0);
        return versions;
    }
}
