using CsCheck;
using MathNet.Numerics;
using Ratewright.Numerics;
using Ratewright.Reinsurance.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>
/// The distributions of claim sizes that layers are priced on, and the tail that is fitted to claims.
/// </summary>
public class SeverityTests
{
    [Fact]
    public void Every_severity_is_consistent_with_its_survival_function()
    {
        Severity[] distributions =
        [
            new LognormalSeverity(4, 0.8),
            new GammaSeverity(1.7, 150),
            new GeneralisedParetoSeverity(0.2, 80, 20),
            new GeneralisedParetoSeverity(-0.1, 90, 0),
            new BandedSeverity([new(100, 5, 60), new(200, 3, 150), new(null, 2, 250)]),
        ];
        var layers = Gen.Select(Gen.Double[0, 300], Gen.Double[1, 500], Gen.Double[0.001, 0.999]);
        Seeded.ForAll(layers, cases: 15, layer =>
        {
            var (from, width, chance) = layer;
            double to = from + width;
            Assert.All(distributions, sizes =>
            {
                double StopLoss(double amount) => sizes.Layer(amount, double.PositiveInfinity);
                Within(Integrate.GaussLegendre(sizes.Survival, from, to, 1_024), sizes.Layer(from, to), 1e-3);
                double fallInSquare = sizes.SquaredExcess(from) - sizes.SquaredExcess(to);
                Within(2 * Integrate.GaussLegendre(StopLoss, from, to, 256), fallInSquare, 0.01);
                Close(chance, sizes.Survival(sizes.InverseSurvival(chance)), 1e-7);
            });
        });
    }

    [Fact]
    public void A_tail_fit_recovers_its_law_and_warns_of_an_infinite_mean()
    {
        var random = new Random(8);
        var truth = new GeneralisedParetoSeverity(1.2, 500, 1_000);
        var calculation = new Calculation();
        var claims = Enumerable
            .Range(0, 5_000)
            .Select(_ => new ObservedClaim(truth.InverseSurvival(1 - random.NextDouble())))
            .ToArray();
        var fit = TailFit.Choose(new EmpiricalSeverity(claims.Select(claim => claim.Amount)), 1_000, "", calculation)!;
        Close(2.2 / Math.Sqrt(5_000), fit.ShapeError, 0.1);
        Close(500 * Math.Sqrt(4.4 / 5_000), fit.ScaleError, 0.1);
        Assert.Equal(1.2, fit.Law.Shape, 3 * fit.ShapeError!.Value);
        var prices = new Tower([new("limited", 2_000, 3_000), new("unlimited", 5_000, null)])
        {
            Observed = new(claims),
            Losses = new(TailThreshold: 1_000),
        }.Price(calculation);
        Close(5_000 * fit.Law.Layer(2_000, 5_000), prices.Layers[0].Model!.PurePremium, 1e-6);
        Assert.Null(prices.Layers[1].Model);
        calculation.Warned("tail_infinite_mean");
    }

    [Fact]
    public void A_tail_that_ends_below_a_layer_is_a_warning()
    {
        var calculation = new Calculation();
        var law = new GeneralisedParetoSeverity(-0.3, 300, 100);
        var claims = new ObservedClaims(
            Enumerable.Range(1, 200).Select(i => new ObservedClaim(law.InverseSurvival(i / 201.0)))
        );
        var tower = new Tower([new("a", 2_000, 2_000)]) { Observed = claims, Losses = new(TailThreshold: 100) };
        Assert.Equal(0, tower.Price(calculation).Layers[0].Model!.PurePremium);
        calculation.Warned("tail_ends_in_layer");
    }
}
