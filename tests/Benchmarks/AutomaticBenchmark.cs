using System.Text.Json;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Tariff.Engine;

namespace Ratewright.Benchmarks;

/// <summary>The French automatic frequency fit from columns in memory, against scikit-learn's boosted trees.</summary>
internal static class AutomaticBenchmark
{
    private const int Rounds = 3;

    private static readonly string[] Levels = ["VehBrand", "VehGas", "Region"];
    private static readonly string[] Numbers = ["VehPower", "VehAge", "DrivAge", "BonusMalus", "Density"];

    public static async Task<double> RunAsync()
    {
        ComponentFit fit = null!;
        double seconds = double.MaxValue;
        double peerSeconds = double.MaxValue;
        double peerLoss = double.NaN;
        for (int round = 0; round < Rounds; round++)
        {
            var ran = await Bench.RunAsync(
                "/usr/bin/python3",
                "tests/Benchmarks/peers/boosting.py",
                Bench.Reference("data"),
                Bench.Scratch
            );
            double[] peer = [.. ran.Output.Split().Select(double.Parse)];
            peerSeconds = Math.Min(peerSeconds, peer[0]);
            peerLoss = peer[1];

            var data = LearningRows();
            seconds = Math.Min(seconds, Bench.Best(1, () => fit = Fit(data)));
        }

        // The losses come from the installed tool. Equal deviances show that it made the fit that was timed.
        var free = await HeldOutAsync(bonusMalus: "");
        Bench.Agree("deviance", fit.Deviance, free.Deviance, 1e-9);
        var monotone = await HeldOutAsync(bonusMalus: ", monotone: rising");
        Bench.Say(
            $"automatic: {seconds:F2} s and a loss of {free.Loss:F3}, "
                + $"against boosting's {peerSeconds:F2} s and {peerLoss:F3}"
        );
        Bench.Say($"automatic: a loss of {monotone.Loss:F3} with BonusMalus monotone");
        return peerSeconds / seconds;
    }

    private static string InScratch(string name) => Path.Combine(Bench.Scratch, name);

    private static ComponentFit Fit(RatingData data)
    {
        Factor[] factors =
        [
            .. Numbers.Select(name => new Factor(name) { Transform = Transform.Smooth }),
            .. Levels.Select(name => new Factor(name)),
        ];
        var model = new Model("automatic") { Automatic = new() };
        return new ModelFitter(data, factors, model, new Calculation()).FitFrequency();
    }

    private static RatingData LearningRows()
    {
        using FileStream file = File.OpenRead(InScratch("learn.csv"));
        var spec = new PortfolioSpec
        {
            Policies = new() { Exposure = "Exposure", ClaimCount = "Claims" },
        };
        var header = new UploadHeader { Spec = spec, AllColumns = true };
        var portfolio = PortfolioReader.Read(header, new TableFile(file), null, new Calculation());
        return new RatingData(portfolio.Exposure, portfolio.Policy, portfolio.Perils, portfolio.Column);
    }

    /// <param name="bonusMalus">Further keys of that factor.</param>
    /// <returns>The deviance on the rows fitted, and 100 times the mean Poisson deviance of a held-out row.</returns>
    private static async Task<(double Deviance, double Loss)> HeldOutAsync(string bonusMalus)
    {
        var curves = Numbers.Select(name =>
            $"{{column: {name}, transform: smooth{(name == "BonusMalus" ? bonusMalus : "")}}}"
        );
        File.WriteAllText(
            InScratch("automatic.yaml"),
            $$$"""
            portfolio:
              policies: {file: learn.csv, exposure: Exposure, claim_count: Claims, claim_amount: Cost}
            factors: [{{{string.Join(", ", curves.Concat(Levels))}}}]
            tariff: {models: [{automatic: {}}]}
            """
        );
        string output = InScratch("automatic");
        await Bench.RunAsync(Bench.Cli, "study", "run", InScratch("automatic.yaml"), "--out", output);
        await Bench.RunAsync(Bench.Cli, "quote", output, InScratch("test.csv"), "--out", InScratch("prices.csv"));

        using var result = JsonDocument.Parse(File.ReadAllText(Path.Combine(output, "result.json")));
        var claims = Bench.Column(InScratch("test.csv"), "Claims");
        var expected = Bench.Column(InScratch("prices.csv"), "expected_claims");
        return (Bench.FrequencyDeviance(result.RootElement), 100 * claims.Zip(expected, PoissonDeviance).Average());
    }

    private static double PoissonDeviance(double claims, double expected) =>
        2 * (expected - claims + (claims > 0 ? claims * Math.Log(claims / expected) : 0));
}
