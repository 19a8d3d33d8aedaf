using System.Diagnostics;
using Grpc.Net.Client;
using Ratewright.Contracts;
using Ratewright.Portfolios;
using Ratewright.Reporting;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Benchmarks;

/// <summary>
/// One changed selection on the French policies, answered by a warm server with the new base rate and the review,
/// against the French study from a cold process.
/// </summary>
internal static class RerateBenchmark
{
    private const int ColdRuns = 5;
    private const int WarmUpEdits = 10;
    private const int Edits = 30;
    private const double LastRelativity = 1.6;

    private static string French => Bench.Reference("studies/french-motor.yaml");

    public static Task<double> RunAsync() => QuoteBenchmark.WithServerAsync(MeasureAsync);

    private static async Task<double> MeasureAsync(string address)
    {
        string fitted = Path.Combine(Bench.Scratch, "rerate-fitted");
        List<double> cold = [];
        for (int run = 0; run < ColdRuns; run++)
            cold.Add((await Bench.RunAsync(Bench.Cli, "study", "run", French, "--out", fitted)).Seconds);

        // The study that the edits start from is the last of them, so it says what their answer must be.
        string book = WriteCurrentBook(Path.Combine(fitted, RateBookFiles.TableName));
        string selected = Path.Combine(Bench.Scratch, "rerate-selected");
        await Bench.RunAsync(Bench.Cli, "study", "run", WriteStudy(book), "--server", address, "--out", selected);
        var result = ContractJson.Parser.Parse<StudyResult>(
            File.ReadAllText(Path.Combine(selected, StudyOutputs.ResultName))
        );

        using var channel = GrpcChannel.ForAddress(address);
        var tariffs = new TariffService.TariffServiceClient(channel);
        var request = await RequestAsync(channel, book, result);
        List<double> warm = [];
        BuiltTariff answer = new();
        for (int left = WarmUpEdits + Edits - 1; left >= 0; left--)
        {
            request.Settings.Selections[0].Relativity = LastRelativity + 0.01 * left;
            long start = Stopwatch.GetTimestamp();
            answer = await tariffs.BuildRateBookAsync(request);
            warm.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        Bench.Agree("base rate", answer.Selection.BaseRates[0].Selected, result.RateBook.BaseRates[0].Selected, 1e-12);
        Bench.Agree("limited premium", answer.Review.Limited.Premium, result.Tariff.Review.Limited.Premium, 1e-12);
        Bench.Agree("share that pays more", answer.Review.Movement.Losers, result.Tariff.Review.Movement.Losers, 1e-12);
        double seconds = Bench.Median(warm.Skip(WarmUpEdits));
        Bench.Say(
            $"rerate: {1000 * seconds:F0} ms for {answer.Review.Rows:N0} policies, and at most "
                + $"{1000 * warm.Skip(WarmUpEdits).Max():F0} ms, against {Bench.Median(cold):F2} s for the cold study"
        );
        return Bench.Median(cold) / seconds;
    }

    /// <summary>A synthetic book in force: the fitted one, with its tables flattened and rounded.</summary>
    private static string WriteCurrentBook(string fitted)
    {
        static double Older(RateBookRow row) =>
            row.Factor.StartsWith('(') || row.Level.StartsWith('(')
                ? row.Relativity
                : Math.Round(Math.Pow(row.Relativity, 0.6), 2);

        string path = Path.Combine(Bench.Scratch, "current.csv");
        using var file = File.Create(path);
        using var csv = new Csv(file, ["factor", "level", "relativity"]);
        foreach (var row in Read(fitted).Rows)
            csv.Write([row.Factor, row.Level, Older(row)]);
        return path;
    }

    private static RateBook Read(string path)
    {
        using var file = File.OpenRead(path);
        return RateBookReader.Read(file, path, format: null, new Calculation());
    }

    private static string WriteStudy(string book)
    {
        string french = File.ReadAllText(French).Replace("../data", Bench.Reference("data"));
        string path = Path.Combine(Bench.Scratch, "rerate.yaml");
        File.WriteAllText(
            path,
            french[..french.IndexOf("frequency:", StringComparison.Ordinal)]
                + $$"""
                large_losses: {cap: 100000}
                tariff:
                  folds: 0
                  loadings: {expenses: 0.33, tax: 0.33}
                  review: {max_increase: 0.25, max_decrease: 0.10}
                rate_book:
                  current: {file: {{Path.GetFileName(book)}}}
                  move: 0.5
                  selections: [{factor: DrivAge, level: "< 21", relativity: {{LastRelativity}}}]
                  round: {relativities: 0.01, base: 0.01}
                """
        );
        return path;
    }

    /// <summary>The call that an editor of the study's rate book would make.</summary>
    private static async Task<BuildRateBookRequest> RequestAsync(GrpcChannel channel, string book, StudyResult result)
    {
        var studies = new StudyService.StudyServiceClient(channel);
        string id = (await studies.ListStudiesAsync(new ListStudiesRequest())).Studies[0].Id;
        var study = await studies.GetStudyAsync(new GetStudyRequest { StudyId = id });
        return new BuildRateBookRequest
        {
            PortfolioId = study.PortfolioId,
            Settings = new RateBookSettings(study.Spec.RateBook) { Current = Read(book) },
            Model = result.Tariff.Technical,
            Capping = result.LargeLosses.Capping,
            Factors = { study.Spec.Factors },
            Review = study.Spec.Tariff.Review,
            Preview = true,
        };
    }
}
