using System.Net;
using Google.Protobuf;
using Grpc.Core;
using Ratewright.Portfolios.V1;
using Ratewright.ServiceDefaults;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Tests;

/// <summary>Requests that are too large or too slow, and studies that compete for replicas.</summary>
public class LoadTests
{
    [Theory]
    [InlineData("identity")]
    [InlineData("gzip")]
    public async Task A_huge_quote_is_refused_by_its_setting_and_the_server_goes_on(string encoding)
    {
        await using var server = await Server.Start();
        var tariffs = server.Clients.Get<TariffService.TariffServiceClient>();
        var headers = new Metadata { { "grpc-internal-encoding-request", encoding } };
        QuoteRequest Quote(int letters) =>
            new()
            {
                TariffId = new string('a', 64),
                Values =
                {
                    new RiskValue { Column = "zone", Level = new string('z', letters) },
                },
            };

        await Probes.Refused(StatusCode.ResourceExhausted, "RATEWRIGHT_MAX_QUOTE_BYTES", async () =>
            await tariffs.QuoteAsync(Quote(20 << 20), headers)
        );
        await Probes.Refused(StatusCode.NotFound, "no tariff", async () =>
            await tariffs.QuoteAsync(Quote(900_000), headers)
        );

        using var stream = tariffs.StreamQuotes(headers);
        var tariff = (await server.Clients.Run("{'tariff': {}}", Books.Synthetic(200))).Tariff.Loaded.Tariff;
        await stream.RequestStream.WriteAsync(new QuoteRequest { TariffId = tariff.Id });
        Assert.True(await stream.ResponseStream.MoveNext());
        await Record.ExceptionAsync(() => stream.RequestStream.WriteAsync(Quote(2 << 20)));
        await Probes.Refused(
            StatusCode.ResourceExhausted,
            "RATEWRIGHT_MAX_QUOTE_BYTES",
            stream.ResponseStream.MoveNext
        );

        var json = await Probes.Post($"{server.Http}/v1/tariff/Quote", $"{Quote(2 << 20)}");
        Assert.Equal(HttpStatusCode.TooManyRequests, json.Status);
        Assert.Contains("MAX_QUOTE_BYTES", json.Body);
    }

    [Fact]
    public async Task A_request_is_bounded_by_its_items_since_empty_messages_cost_few_bytes_and_much_memory()
    {
        await using var server = await Server.Start(
            "RATEWRIGHT_MAX_REQUEST_ITEMS=1000",
            "RATEWRIGHT_MAX_REQUEST_BYTES=50000"
        );
        var many = new CreateStudyRequest { Spec = new() { Factors = { Enumerable.Repeat(new Factor(), 1_100) } } };
        var wordy = new CreateStudyRequest { Spec = new() { Name = new string('n', 60_000) } };
        var numerous = new CreateStudyRequest { Spec = Expect.Json<StudySpec>("{'bonus_malus': {'systems': [{}]}}") };
        numerous.Spec.BonusMalus.Systems[0].Up.Add(Enumerable.Repeat(1, 9_000));
        (CreateStudyRequest, string)[] cases =
        [
            (many, "MAX_REQUEST_ITEMS"),
            (numerous, "MAX_REQUEST_ITEMS"),
            (wordy, "MAX_REQUEST_BYTES"),
        ];
        foreach (var (request, setting) in cases)
        {
            await Probes.Refused(StatusCode.ResourceExhausted, setting, async () =>
                await server.Clients.Studies.CreateStudyAsync(request)
            );
            Assert.Contains(setting, (await Probes.Post($"{server.Http}/v1/study/CreateStudy", $"{request}")).Body);
        }

        Assert.Empty((await server.Clients.Run(LocalSystem.SmallStudy)).Failures);
    }

    [Fact]
    public async Task A_stalled_upload_is_ended()
    {
        await using var server = await Server.Start($"{Setting.StallSeconds}=1");
        using var upload = server.Clients.Portfolios.UploadPortfolio();
        await upload.RequestStream.WriteAsync(new UploadPortfolioRequest { Header = new() });
        await Probes.Refused(StatusCode.DeadlineExceeded, Setting.StallSeconds, async () => await upload);
    }

    [Fact]
    public async Task A_small_study_overtakes_a_large_one_on_the_same_service()
    {
        await using var server = await Server.Start($"{Setting.ComputeThreads}=1");
        var spec = Expect.Json<StudySpec>($"{{{Books.SlowSection(150)}}}");
        var system = spec.BonusMalus.Systems[0];
        for (int copy = 1; copy < 100; copy++)
            spec.BonusMalus.Systems.Add(new BonusMalus.V1.BonusMalusSystem(system) { Name = $"copy {copy}" });
        string large = await server.Clients.Submit(JsonFormatter.Default.Format(spec));
        await server.Clients.Until(large, study => study.Steps[0].State == StepState.Succeeded);

        string id = await server.Clients.Submit($"{{{Books.SlowSection(20)}}}");
        Assert.Empty((await server.Clients.Result(id)).Failures);
        var small = await server.Clients.Study(id);
        var cancelled = await server.Clients.Studies.CancelStudyAsync(new CancelStudyRequest { StudyId = large });
        int startedMeanwhile = cancelled.Steps.Count(step =>
            step.StartTime is { } start && start > small.CreateTime && start < small.Steps[0].StartTime
        );
        Assert.InRange(startedMeanwhile, 0, 10);
    }
}
