using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Reinsurance.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>How sure the prices are that rest on a fitted tail.</summary>
public class PriceIntervalTests
{
    [Theory]
    [InlineData(0.7, 60, 2e4, null)]
    [InlineData(0.2, 40, 500, 3.0)]
    public void The_interval_holds_the_true_price_about_19_times_in_20(
        double shape,
        double tailClaims,
        double attachment,
        double? mixing
    )
    {
        const int Trials = 100;
        int covered = Enumerable.Range(0, Trials).Count(seed => Covers(seed, shape, tailClaims, attachment, mixing));
        Assert.InRange(covered, 89, 99);
    }

    [Fact]
    public void The_interval_ends_where_the_likelihood_of_the_price_has_fallen_by_half_the_chi_square()
    {
        var law = new GeneralisedParetoSeverity(0.5, 1_000, 1_000);
        double[] amounts = [.. Enumerable.Range(0, 80).Select(i => law.InverseSurvival((i + 0.5) / 80))];
        var uncertainty = Price(new("a", 1e4, 4e4), amounts.Select(amount => new ObservedClaim(amount))).Uncertainty!;

        // Given the shape and the scale, the price settles the mean count.
        double LogLikelihood(double shape, double scale, double count) =>
            Poisson.PMFLn(count, 80)
            + amounts.Sum(amount =>
                -Math.Log(scale) - (1 + 1 / shape) * Math.Log(1 + shape * (amount - 1_000) / scale)
            );
        double Profile(Func<double, double, double> countOf)
        {
            double At(double shape, double scale) => LogLikelihood(shape, scale, countOf(shape, scale));
            return Likelihood.Maximise(point => At(point[0], Math.Exp(point[1])), [0.5, 7], new Calculation()).Value;
        }

        double Deviance(double price)
        {
            double CountAtPrice(double shape, double scale) =>
                price / new GeneralisedParetoSeverity(shape, scale, 1_000).Layer(1e4, 5e4);
            return 2 * (Profile((_, _) => 80) - Profile(CountAtPrice));
        }

        Close(3.8415, Deviance(uncertainty.PurePremium.Lower), 0.02);
        Close(3.8415, Deviance(uncertainty.PurePremium.Upper!.Value), 0.02);
    }

    [Fact]
    public void Aggregate_terms_thresholds_and_an_unbounded_price_show_in_the_uncertainty()
    {
        var law = new GeneralisedParetoSeverity(0.8, 100, 0);
        ObservedClaim[] claims =
        [
            .. Enumerable
                .Range(0, 1_000)
                .Select(i => new ObservedClaim(law.InverseSurvival((i + 0.5) / 1_000), i % 10)),
        ];
        Assert.Null(Price(new("a", 5_000, null), claims).Uncertainty!.PurePremium.Upper);

        var layer = new Layer("a", 2_000, 3_000) { AggregateDeductible = 6_000, Reinstatements = [1] };
        var model = Price(layer, claims);
        var uncertainty = model.Uncertainty!;
        Assert.InRange(
            model.PurePremium,
            1.5 * uncertainty.PurePremium.Lower,
            uncertainty.PurePremium.Upper!.Value / 1.5
        );
        Assert.InRange(model.LoadedPremium, uncertainty.LoadedPremium.Lower, uncertainty.LoadedPremium.Upper!.Value);
        Assert.Equal([128, 91, 64, 45, 32], uncertainty.Thresholds.Select(trial => trial.Claims));
        Assert.Equal(uncertainty.Thresholds.Max(trial => trial.PurePremium), uncertainty.OverThresholds.Upper);
        var lowest = uncertainty.Thresholds[0];
        Close(Price(layer, claims, lowest.Threshold).PurePremium, lowest.PurePremium);
    }

    /// <summary>Five years of claims: half uniform up to 1,000, and half generalised Pareto above it.</summary>
    private static bool Covers(int seed, double shape, double tailClaims, double attachment, double? mixing)
    {
        const int Years = 5;
        var random = new Random(seed);
        var law = new GeneralisedParetoSeverity(shape, 1_000, 1_000);
        double perYear = 2 * tailClaims / Years;
        int DrawCount() => Poisson.Sample(random, perYear * (mixing is { } k ? Gamma.Sample(random, k, k) : 1));
        double DrawAmount() =>
            random.Next(2) == 0 ? 1_000 * random.NextDouble() : law.InverseSurvival(1 - random.NextDouble());
        ObservedClaim[] claims =
        [
            .. from year in Enumerable.Range(0, Years)
            from claim in Enumerable.Range(0, DrawCount())
            select new ObservedClaim(DrawAmount(), year),
        ];

        double top = 5 * attachment;
        double ofBody = Math.Pow(Math.Max(0, 1_000 - attachment), 2) / 2_000;
        double truth = perYear / 2 * (ofBody + law.Layer(attachment, top));
        var tower = new Tower([new("a", attachment, top - attachment), new("b", attachment, 1)])
        {
            Observed = new ObservedClaims(claims, Enumerable.Range(0, Years)),
            Losses = new(Shape: mixing, TailThreshold: 1_000),
            Confidence = 1e-9,
        };
        var interval = tower.Price(new Calculation()).Layers[0].Model!.Uncertainty!.PurePremium;
        return interval.Lower <= truth && truth <= interval.Upper;
    }

    private static LayerModel Price(Layer layer, IEnumerable<ObservedClaim> claims, double threshold = 1_000) =>
        new Tower([layer, new("b", layer.Attachment, 1)])
        {
            Observed = new(claims),
            Losses = new(TailThreshold: threshold),
        }
            .Price(new Calculation())
            .Layers[0]
            .Model!;
}
