using System.Net;
using Google.Rpc;
using Grpc.Core;
using Ratewright.Experience.V1;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>What callers of the API rely on: named errors, idempotence, paging, deletion and streams.</summary>
public class ApiTests
{
    [Fact]
    public async Task Errors_name_their_field_over_gRPC_and_over_JSON()
    {
        await using var server = await Server.Start();
        const string Request = "{'layers': [{'limit': -1}], 'claims': [{'amount': 5}]}";
        var failure = await Assert.ThrowsAsync<RpcException>(async () =>
            await server
                .Clients.Get<Reinsurance.V1.ReinsuranceService.ReinsuranceServiceClient>()
                .PriceLayersAsync(Json<Reinsurance.V1.PriceLayersRequest>(Request))
        );
        Assert.Equal(StatusCode.InvalidArgument, failure.StatusCode);
        Assert.Equal("layers[0].limit", failure.GetRpcStatus()!.GetDetail<BadRequest>()!.FieldViolations[0].Field);

        (string, string, HttpStatusCode, string)[] faults =
        [
            ("reinsurance/PriceLayers", Request, HttpStatusCode.BadRequest, "\"field\": \"layers[0].limit\""),
            ("tariff/Quote", "{'tarif_id': ''}", HttpStatusCode.BadRequest, "tarif_id"),
            ("tariff/GetTariff", "{'tariff_id': '../../x'}", HttpStatusCode.BadRequest, "hexadecimal"),
            ("tariff/GetTariff", $"{{'tariff_id': '{new string('0', 64)}'}}", HttpStatusCode.NotFound, "NOT_FOUND"),
            ("frequency/ComputeProbabilities", "{'frequency': 'NaN'}", HttpStatusCode.BadRequest, "finite"),
        ];
        foreach (var (route, body, status, words) in faults)
        {
            var answer = await Probes.Post($"{server.Http}/v1/{route}", body.Replace('\'', '"'));
            Assert.Equal(status, answer.Status);
            Assert.Contains(words, answer.Body);
        }
    }

    [Fact]
    public async Task An_empty_request_is_never_an_internal_error()
    {
        await using var server = await Server.Start();
        Assert.NotEmpty(Rpcs.Unary);
        foreach (var method in Rpcs.Unary)
        {
            var (status, _) = await Probes.Post(server.Http + method.Route(), "{}");
            Assert.True(status is HttpStatusCode.OK or HttpStatusCode.BadRequest, $"{method.Name}: {status}");
        }
    }

    [Fact]
    public async Task Creating_is_idempotent_and_lists_are_paged()
    {
        await using var server = await Server.Start();
        var studies = server.Clients.Studies;
        var request = new CreateStudyRequest { Spec = Json<StudySpec>(LocalSystem.SmallStudy), RequestId = "once" };
        List<string> ids = [(await studies.CreateStudyAsync(request)).Id];
        Assert.Equal(ids[0], (await studies.CreateStudyAsync(request)).Id);
        request.Spec.Name = "other";
        Assert.Equal(StatusCode.AlreadyExists, await Code(studies.CreateStudyAsync(request)));
        for (int i = 0; i < 4; i++)
            ids.Add(await server.Clients.Submit(LocalSystem.SmallStudy));

        List<ListStudiesResponse> pages = [];
        var listing = new ListStudiesRequest { PageSize = 2 };
        do
        {
            pages.Add(await studies.ListStudiesAsync(listing));
            listing.PageToken = pages[^1].NextPageToken;
        } while (listing.PageToken.Length > 0);
        Assert.Equal([2, 2, 1], pages.Select(page => page.Studies.Count));
        Assert.Equal(ids.Order(), pages.SelectMany(page => page.Studies).Select(study => study.Id).Order());
    }

    [Fact]
    public async Task Deleting_frees_what_nothing_else_uses_or_keeps()
    {
        await using var server = await Server.Start();
        var (clients, tariffs) = (server.Clients, server.Clients.Get<TariffService.TariffServiceClient>());
        string portfolio = (await clients.Upload(Books.Synthetic(500), temporary: true)).Id;
        string[] ids =
        [
            await clients.Submit("{'tariff': {}}", portfolio),
            await clients.Submit("{'tariff': {}}", portfolio),
            await clients.Submit("{'tariff': {'loadings': {'tax': 0.1}}}", portfolio),
        ];
        var results = await Task.WhenAll(ids.Select(clients.Result));
        await tariffs.CreateTariffAsync(new CreateTariffRequest { Tariff = results[2].Tariff.Loaded.Tariff });
        Assert.Equal(
            StatusCode.FailedPrecondition,
            await Code(clients.Portfolios.DeletePortfolioAsync(new DeletePortfolioRequest { PortfolioId = portfolio }))
        );

        int blobs = server.Blobs.Length;
        await clients.Studies.DeleteStudyAsync(new DeleteStudyRequest { StudyId = ids[0] });
        Assert.Equal(blobs, server.Blobs.Length);
        foreach (string id in ids[1..])
            await clients.Studies.DeleteStudyAsync(new DeleteStudyRequest { StudyId = id });
        string kept = results[2].Tariff.Loaded.Tariff.Id;
        Assert.All(server.Blobs, blob => Assert.Contains(kept, blob));
        Close(
            results[2].Tariff.Loaded.MeanPremium,
            (await tariffs.QuoteAsync(new QuoteRequest { TariffId = kept })).Premium
        );

        await tariffs.DeleteTariffAsync(new DeleteTariffRequest { TariffId = kept });
        await clients.Portfolios.DeletePortfolioAsync(
            new DeletePortfolioRequest { PortfolioId = (await clients.Upload(Books.Synthetic(9))).Id }
        );
        Assert.Empty(server.Blobs);
        Assert.Empty((await clients.Portfolios.ListPortfoliosAsync(new ListPortfoliosRequest())).Portfolios);
    }

    [Fact]
    public async Task Drivers_are_rated_as_a_stream_in_order_past_a_refusal()
    {
        await using var server = await Server.Start();
        using var call = server.Clients.Get<ExperienceService.ExperienceServiceClient>().StreamDriverRatings();
        foreach (int claims in Enumerable.Range(-1, 51))
        {
            string history = $"[{{'exposure': 2, 'frequency': 0.25, 'claims': {claims}}}]";
            var request = Json<RateDriverRequest>($"{{'rule': {{'mixing': {{'shape': 2}}}}, 'history': {history}}}");
            await call.RequestStream.WriteAsync(request);
        }

        await call.RequestStream.CompleteAsync();
        var ratings = await call.ResponseStream.ReadAllAsync().ToListAsync();
        Assert.StartsWith("history[0].claims", ratings[0].Refusal);
        Close(
            Enumerable.Range(0, 50).Select(claims => (2 + claims) / 2.5),
            ratings.Skip(1).Select(rating => rating.Relativity)
        );
    }

    [Fact]
    public async Task A_rating_that_did_not_converge_is_never_served()
    {
        await using var server = await Server.Start();

        // Newton's method takes 1 off the far row's log rate a pass, and would need nearly 400 to be rid of it.
        int[] claims = [3, 2, 2, 1, 1, 0];
        var rows = Enumerable.Range(0, 60).Select(row => $"1,{claims[row % 6]},{row % 6}");
        var portfolio = await server.Clients.Upload($"years,claims,x\n{string.Join('\n', rows)}\n1,0,1e80");
        const string Spec = "{'factors': [{'column': 'x', 'transform': 'TRANSFORM_LINEAR'}], 'tariff': {}}";
        string id = await server.Clients.Submit(Spec, portfolio.Id);

        var result = await server.Clients.Result(id);
        var fit = Assert.Single(result.Tariff.Models);
        Assert.False(fit.Converged);
        Assert.Null(fit.Rating);
        result.Warned("not_converged");
        Assert.Empty((await server.Clients.Study(id)).TariffId);

        var request = new BuildTariffRequest { PortfolioId = portfolio.Id, Rating = fit.Rating };
        var refusal = await Assert.ThrowsAsync<RpcException>(async () =>
            await server.Clients.Get<TariffService.TariffServiceClient>().BuildTariffAsync(request)
        );
        Assert.Contains("never served", refusal.Status.Detail);
    }

    private static async Task<StatusCode> Code<T>(AsyncUnaryCall<T> call) =>
        (await Assert.ThrowsAsync<RpcException>(() => call.ResponseAsync)).StatusCode;
}
