using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using Ratewright.Tariff.Engine;

namespace Ratewright.Benchmarks;

/// <summary>
/// The French Poisson fit from columns in memory, standard errors included, against scikit-learn's fastest solver.
/// </summary>
internal static class GlmBenchmark
{
    public static async Task<double> RunAsync()
    {
        Factor[] factors =
        [
            new("Area"),
            new("VehPower") { Breaks = [5, 6, 7, 8, 9] },
            new("VehAge") { Breaks = [1, 11] },
            new("DrivAge") { Breaks = [21, 26, 31, 41, 51, 71] },
            new("VehBrand"),
            new("VehGas"),
            new("Region"),
            new("BonusMalus") { Transform = Transform.Linear },
            new("Density") { Transform = Transform.Log },
        ];
        var portfolio = Load();
        var data = new RatingData(portfolio.Exposure, portfolio.Policy, portfolio.Perils, portfolio.Column);

        // Each repeat bands, packs and fits afresh. The two sides alternate, since one slow spell of the machine can
        // cover a whole round.
        ComponentFit fit = null!;
        double seconds = double.MaxValue,
            peerSeconds = double.MaxValue;
        for (int round = 0; round < 3; round++)
        {
            seconds = Math.Min(
                seconds,
                Bench.Best(20, () =>
                    fit = new ModelFitter(data, factors, new Model("glm"), new Calculation()).FitFrequency()
                )
            );
            double[] peer = [.. (await Bench.ScikitLearnAsync(3)).Output.Split().Select(double.Parse)];
            Bench.Agree("deviance", fit.Deviance, peer[1], 1e-8);
            peerSeconds = Math.Min(peerSeconds, peer[0]);
        }

        Bench.Say(
            $"glm: {1e3 * seconds:F1} ms in {fit.Iterations} iterations, "
                + $"against scikit-learn's {1e3 * peerSeconds:F0} ms; deviance {fit.Deviance:F4}"
        );

        var random = new Random(1);
        var postcodes = Column.OfLevels("Postcode", portfolio.Exposure.Select(_ => $"{random.Next(5_000):D5}"));
        var wide = data with { Column = name => name == postcodes.Name ? postcodes : portfolio.Column(name) };
        double many = Bench.Best(3, () =>
            fit = new ModelFitter(
                wide,
                [.. factors, new(postcodes.Name)],
                new Model("glm"),
                new Calculation()
            ).FitFrequency()
        );
        Bench.Say(
            $"glm: {1e3 * many:F0} ms with 5,000 synthetic postcodes added "
                + $"({fit.Parameters:N0} coefficients, converged: {fit.Converged})"
        );
        return peerSeconds / seconds;
    }

    private static Portfolios.Portfolio Load()
    {
        using FileStream policies = File.OpenRead(Bench.Reference("data/freMTPL2freq.csv.gz")),
            claims = File.OpenRead(Bench.Reference("data/freMTPL2sev.csv.gz"));
        var spec = new PortfolioSpec
        {
            Policies = new() { Id = "IDpol", Exposure = "Exposure" },
            Claims = new() { PolicyId = "IDpol", Amount = "ClaimAmount" },
        };
        return PortfolioReader.Read(
            new UploadHeader { Spec = spec, AllColumns = true },
            new TableFile(policies),
            new TableFile(claims),
            new Calculation()
        );
    }
}
