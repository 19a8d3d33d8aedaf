using System.Net;
using System.Text;
using Google.Protobuf;
using Google.Rpc;
using Grpc.Core;
using Ratewright.Experience.V1;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

public class ApiTests
{
    private const string Small = "{'frequency': {'tables': [{'counts': [9, 1]}]}}";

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
        Assert.Equal(
            (StatusCode.InvalidArgument, "layers[0].limit"),
            (failure.StatusCode, failure.GetRpcStatus()!.GetDetail<BadRequest>()!.FieldViolations[0].Field)
        );

        using var http = new HttpClient { BaseAddress = new Uri(server.Http) };
        foreach (
            var (route, body, status, words) in new[]
            {
                ("reinsurance/PriceLayers", Request, HttpStatusCode.BadRequest, "\"field\": \"layers[0].limit\""),
                ("tariff/Quote", "{'tarif_id': ''}", HttpStatusCode.BadRequest, "tarif_id"),
                ("tariff/GetTariff", "{'tariff_id': '../../x'}", HttpStatusCode.BadRequest, "hexadecimal"),
                ("tariff/GetTariff", $"{{'tariff_id': '{new string('0', 64)}'}}", HttpStatusCode.NotFound, "NOT_FOUND"),
                ("frequency/ComputeProbabilities", "{'frequency': 'NaN'}", HttpStatusCode.BadRequest, "finite"),
            }
        )
        {
            using var response = await http.PostAsync(
                $"/v1/{route}",
                new StringContent(body.Replace('\'', '"'), Encoding.UTF8, "application/json")
            );
            Assert.Equal(status, response.StatusCode);
            Assert.Contains(words, await response.Content.ReadAsStringAsync());
        }
    }

    [Fact]
    public async Task An_empty_request_is_never_an_internal_error()
    {
        await using var server = await Server.Start();
        using var http = new HttpClient { BaseAddress = new Uri(server.Http) };
        foreach (
            var method in SecurityTests.Methods.Where(method => !method.IsClientStreaming && !method.IsServerStreaming)
        )
        {
            using var response = await http.PostAsync(
                $"/v1/{ServiceDefaults.Operations.AreaOf(method)}/{method.Name}",
                new StringContent("{}", Encoding.UTF8, "application/json")
            );
            Assert.True(
                response.StatusCode is HttpStatusCode.OK or HttpStatusCode.BadRequest,
                $"{method.Name}: {response.StatusCode}"
            );
        }
    }

    [Fact]
    public async Task Creating_is_idempotent_and_lists_are_paged()
    {
        await using var server = await Server.Start();
        var studies = server.Clients.Studies;
        var request = new CreateStudyRequest { Spec = Json<StudySpec>(Small), RequestId = "once" };
        List<string> ids = [(await studies.CreateStudyAsync(request)).Id];
        Assert.Equal(ids[0], (await studies.CreateStudyAsync(request)).Id);
        request.Spec.Name = "other";
        Assert.Equal(StatusCode.AlreadyExists, await Code(studies.CreateStudyAsync(request)));
        for (int i = 0; i < 4; i++)
            ids.Add(await server.Clients.Submit(Small));

        List<ListStudiesResponse> pages = [];
        do pages.Add(
            await studies.ListStudiesAsync(
                new ListStudiesRequest { PageSize = 2, PageToken = pages.LastOrDefault()?.NextPageToken ?? "" }
            )
        );
        while (pages[^1].NextPageToken.Length > 0);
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
    public async Task An_interrupted_upload_leaves_nothing_behind()
    {
        await using var server = await Server.Start();
        using (var call = server.Clients.Portfolios.UploadPortfolio())
        {
            await call.RequestStream.WriteAsync(
                Json<UploadPortfolioRequest>("{'header': {'spec': {'policies': {'claim_count': 'claims'}}}}")
            );
            await call.RequestStream.WriteAsync(
                new UploadPortfolioRequest { PoliciesChunk = ByteString.CopyFromUtf8(Books.Synthetic(1_000)) }
            );
        }

        string whole = (await server.Clients.Upload(Books.Synthetic(9))).Id;
        Assert.Equal(
            whole,
            Assert
                .Single((await server.Clients.Portfolios.ListPortfoliosAsync(new ListPortfoliosRequest())).Portfolios)
                .Id
        );
        Assert.Single(server.Blobs);
    }

    [Fact]
    public async Task A_full_backlog_refuses_and_cancelling_frees_the_only_thread()
    {
        await using var server = await Server.Start("RATEWRIGHT_MAX_BACKLOG=1", "RATEWRIGHT_COMPUTE_THREADS=1");
        string endless = await server.Clients.Submit($"{{{Books.SlowSection(2_900).Replace("1.5", "0.01")}}}");
        await server.Clients.Until(endless, study => study.Steps[0].State == StepState.Running);
        Assert.Equal(
            StatusCode.ResourceExhausted,
            (await Assert.ThrowsAsync<RpcException>(() => server.Clients.Submit(Small))).StatusCode
        );
        Assert.Equal(
            StudyState.Cancelled,
            (await server.Clients.Studies.CancelStudyAsync(new CancelStudyRequest { StudyId = endless })).State
        );
        await ThreadIsFree(server);
    }

    [Fact]
    public async Task Deadlines_of_steps_and_of_calls_reach_the_computation()
    {
        await using var server = await Server.Start("RATEWRIGHT_STEP_SECONDS=1", "RATEWRIGHT_COMPUTE_THREADS=1");
        var spec = Json<StudySpec>($"{{{Books.SlowSection(2_900)}}}");
        Assert.Equal("DEADLINE_EXCEEDED", Assert.Single((await server.Clients.Run(spec.ToString())).Failures).Code);
        var request = new BonusMalus.V1.AnalyseSystemRequest
        {
            System = spec.BonusMalus.Systems[0],
            Population = new() { Frequency = 0.1, Shape = 0.01 },
        };
        Assert.Equal(
            StatusCode.DeadlineExceeded,
            await Code(
                server
                    .Clients.Get<BonusMalus.V1.BonusMalusService.BonusMalusServiceClient>()
                    .AnalyseSystemAsync(request, deadline: DateTime.UtcNow.AddSeconds(1))
            )
        );
        await ThreadIsFree(server);
    }

    [Fact]
    public async Task Too_many_steps_or_coefficients_are_refused_by_their_settings()
    {
        await using var server = await Server.Start("RATEWRIGHT_MAX_STEPS=4", "RATEWRIGHT_MAX_PARAMETERS=20");
        var result = await server.Clients.Run(
            "{'factors': [{'column': 'age'}], 'frequency': {'segment_by': 'zone'}, 'tariff': {}}",
            Books.Synthetic(500)
        );
        Assert.Contains("RATEWRIGHT_MAX_STEPS", result.Failures[0].Message);
        Assert.Contains("RATEWRIGHT_MAX_PARAMETERS", result.Failures[1].Message);
    }

    [Fact]
    public async Task Drivers_are_rated_as_a_stream_in_order_past_a_refusal()
    {
        await using var server = await Server.Start();
        using var call = server.Clients.Get<ExperienceService.ExperienceServiceClient>().StreamDriverRatings();
        foreach (int claims in Enumerable.Range(-1, 51))
            await call.RequestStream.WriteAsync(
                Json<RateDriverRequest>(
                    $"{{'rule': {{'mixing': {{'shape': 2}}}}, 'history': [{{'exposure': 2, 'frequency': 0.25, 'claims': {claims}}}]}}"
                )
            );
        await call.RequestStream.CompleteAsync();
        var ratings = await call.ResponseStream.ReadAllAsync().ToListAsync();
        Assert.StartsWith("history[0].claims", ratings[0].Refusal);
        Close(
            Enumerable.Range(0, 50).Select(claims => (2 + claims) / 2.5),
            ratings.Skip(1).Select(rating => rating.Relativity)
        );
    }

    [Fact]
    public async Task A_sweep_fans_out_and_a_correction_serves_every_system()
    {
        await using var server = await Server.Start();
        string id = await server.Clients.Submit(
            """
            {'bonus_malus': {'systems': [{'builtin': 'belgium-1971'}, {'builtin': 'france'}], 'hunger': {'interest': 0.05, 'correction': 'CORRECTION_LOGNORMAL'}, 'base_premium': 50,
             'sweep': {'interests': [0.03, 0.05], 'base_premiums': [100, 200]}}}
            """,
            (await server.Clients.Upload(Books.Synthetic(3_000))).Id
        );
        Assert.Empty((await server.Clients.Result(id)).Failures);
        var result = (await server.Clients.Result(id)).BonusMalus;
        Assert.Equal(8, (await server.Clients.Study(id)).Steps.Count(step => step.Name.Contains("/sweep/")));
        Assert.All(result.Sweeps, sweep =>
            Assert.Equal(
                [(0.03, 100), (0.03, 200), (0.05, 100), (0.05, 200)],
                sweep.Points.Select(point => (point.Interest, point.BasePremium))
            )
        );
        Assert.True(result.Hunger[0].Correction.Frequency > result.Hunger[0].Correction.ReportedFrequency);
        Close(
            result.Hunger.Select(hunger => hunger.Summary.NetLoss),
            result.Comparison.Systems.Select(system => system.Hunger.NetLoss),
            1e-6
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

    /// <summary>The slow step would hold the thread for far longer than this call's deadline.</summary>
    private static async Task ThreadIsFree(Server server) =>
        Assert.NotEmpty(
            (
                await server
                    .Clients.Get<Frequency.V1.FrequencyService.FrequencyServiceClient>()
                    .ComputeProbabilitiesAsync(new() { Frequency = 1 }, deadline: DateTime.UtcNow.AddSeconds(6))
            ).Rows
        );
}
