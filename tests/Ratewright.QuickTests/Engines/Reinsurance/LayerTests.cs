using CsCheck;
using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Reinsurance.Engine;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.Treaties;

namespace Ratewright.Tests;

/// <summary>Layers on assumed losses, against closed forms and a simulation.</summary>
public class LayerTests
{
    [Theory]
    [InlineData(null, false)]
    [InlineData(2.0, false)]
    [InlineData(2.0, true)]
    public void A_simulation_agrees_with_the_layers_and_the_retained_year(double? shape, bool terms)
    {
        var layer = new Layer("a", 200, 300)
        {
            Share = 0.8,
            AggregateDeductible = terms ? 100 : 0,
            Reinstatements = terms ? [1, 0.5] : null,
        };
        var prices = new Tower([layer])
        {
            Losses = new(30, shape, new LognormalSeverity(4, 1)),
            Confidence = 0.95,
            Loading = new(0.1, 0.2),
            Retentions = [200],
        }.Price(new Calculation());
        var random = new Random(12_345);
        SimulatedYear Simulate(int _)
        {
            double riskFactor = shape is { } k ? Gamma.Sample(random, k, k) : 1;
            int count = Poisson.Sample(random, 30 * riskFactor);
            double[] claims = [.. Enumerable.Range(0, count).Select(_ => LogNormal.Sample(random, 4, 1))];
            double reached = claims.Sum(claim => Math.Clamp(claim - 200, 0, 300));
            double paid = terms ? Math.Clamp(reached - 100, 0, 900) : reached;
            return new SimulatedYear(
                Paid: 0.8 * paid,
                Kept: claims.Sum() - 0.8 * paid,
                Reinstated: terms ? (Math.Min(paid, 300) + 0.5 * Math.Clamp(paid - 300, 0, 300)) / 300 : 0,
                Spent: terms ? paid == 900 : claims.Any(claim => claim >= 500),
                Plain: reached
            );
        }

        SimulatedYear[] years = [.. Enumerable.Range(0, 300_000).Select(Simulate)];

        var model = prices.Layers[0].Model!;
        var ceded = SimulatedRisk.Of(years.Select(year => year.Paid));
        Close(ceded.Mean, model.PurePremium, 0.01);
        Close(ceded.StandardDeviation, model.StandardDeviation, 0.01);
        Close(ceded.ValueAtRisk, model.ValueAtRisk, 0.01);
        Close(ceded.TailValueAtRisk, model.TailValueAtRisk, 0.01);

        var kept = prices.Programme!.Retained!;
        var retained = SimulatedRisk.Of(years.Select(year => year.Kept));
        Close(retained.Mean, kept.Mean, 0.01);
        Close(retained.StandardDeviation, kept.StandardDeviation, 0.01);
        Close(retained.ValueAtRisk, kept.ValueAtRisk, 0.01);
        Close(retained.TailValueAtRisk, kept.TailValueAtRisk, 0.01);

        Close(model.PurePremium / (1 + years.Average(year => year.Reinstated)), model.InitialPremium, 0.005);
        Within(years.Average(year => year.Paid > 0 ? 1.0 : 0), model.AttachmentProbability, 0.003);
        Within(years.Average(year => year.Spent ? 1.0 : 0), model.ExhaustionProbability, 0.003);
        Close(0.1 * model.PurePremium + 0.2 * model.StandardDeviation!.Value, prices.Programme.Margin);
        Close(prices.Programme.Gross!.Mean, kept.Mean + prices.Programme.Ceded);
        Close(years.Average(year => year.Plain), prices.Retentions[0].PurePremium, 0.01);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(5.0)]
    public void An_aggregate_limit_that_never_binds_leaves_a_heavy_tails_retained_risk_as_the_FFT_has_it(double? shape)
    {
        Programme Under(double? limit)
        {
            var tower = new Tower([new("a", 300, 700) { AggregateLimit = limit }])
            {
                Losses = new(20, shape, GeneralisedParetoSeverity.Pareto(2.05, 100)),
                Confidence = 0.99,
            };
            return tower.Price(new Calculation()).Programme!;
        }

        var (exact, simulated) = (Under(null).Retained!, Under(1e5));
        Assert.True(simulated.SimulatedYears > 0);
        Close(exact.Mean, simulated.Retained!.Mean, 0.02);
        Close(exact.StandardDeviation!.Value, simulated.Retained.StandardDeviation, 0.02);
        Close(exact.ValueAtRisk, simulated.Retained.ValueAtRisk, 0.02);
        Close(exact.TailValueAtRisk, simulated.Retained.TailValueAtRisk, 0.02);
    }

    [Fact]
    public void Any_layer_costs_what_its_claims_do_and_aggregate_terms_only_lower_that()
    {
        Severity[] distributions =
        [
            GeneralisedParetoSeverity.Pareto(1.5, 100),
            new LognormalSeverity(5, 1.2),
            new GammaSeverity(0.5, 900),
            new EmpiricalSeverity([90, 133.33, 777.7, 20_000]),
        ];
        var terms = Gen.OneOf<string>("unlimited", "limit", "aggregate limit", "aggregate deductible");
        var treaties = Gen.Select(Gen.Double[-4, 2.5], Gen.Double[2, 4], Gen.Int[0, 3], terms, Gen.Bool);
        Seeded.ForAll(treaties, cases: 40, treaty =>
        {
            var (logClaims, logAttachment, distribution, term, isMixed) = treaty;
            var sizes = distributions[distribution];
            double claims = Math.Pow(10, logClaims);
            double attachment = Math.Round(Math.Pow(10, logAttachment));
            var layer = new Layer("a", attachment, term == "unlimited" ? null : 2 * attachment)
            {
                AggregateLimit = term == "aggregate limit" ? 3 * attachment : null,
                AggregateDeductible = term == "aggregate deductible" ? attachment : 0,
            };
            var prices = Prices(layer, new(claims, isMixed ? 2 : null, sizes));

            double plain = claims * sizes.Layer(attachment, attachment + (layer.Limit ?? double.PositiveInfinity));
            double least = term is "unlimited" or "limit" ? plain * (1 - 1e-9) : 0;
            Assert.InRange(prices.Layers[0].Model!.PurePremium, least, plain * (1 + 1e-6));
            var programme = prices.Programme!;
            Close(programme.Gross!.Mean, programme.Retained!.Mean + programme.Ceded, 1e-6);
        });
    }

    [Fact]
    public void A_remote_layer_with_aggregate_terms_moves_a_heavy_tail_by_what_it_pays()
    {
        var tower = new Tower([new("a", 2e7, 1e7) { AggregateDeductible = 1e7, Reinstatements = [1] }])
        {
            Losses = new(2, null, GeneralisedParetoSeverity.Pareto(1.5, 1e6)),
        };
        var programme = tower.Price(new Calculation()).Programme!;
        Close(programme.Gross!.ValueAtRisk, programme.Retained!.ValueAtRisk, 0.01);
        Assert.InRange(
            programme.Gross.TailValueAtRisk - programme.Retained.TailValueAtRisk,
            0,
            2 * programme.Ceded / 0.005
        );
    }

    [Fact]
    public void Thousands_of_widely_varying_claims_and_a_layer_far_beyond_them_are_priced()
    {
        // A geometric number of exponential claims has a total that is 0 or exponential.
        var prices = Prices(new("a", 6_000, 1_000), new(9_999, 1, new GammaSeverity(1, 100)));
        Close(1e6 * Math.Log(0.9999 / 0.005), prices.Programme!.Gross!.ValueAtRisk, 1e-4);
        Close(9_999 * 100 * (Math.Exp(-60) - Math.Exp(-70)), prices.Layers[0].Model!.PurePremium);
    }

    [Fact]
    public void A_total_that_just_meets_a_deductible_does_not_attach()
    {
        // The year stays within the deductible with no claim, or with one of 100.
        var layer = new Layer("a", 0, 133.33) { AggregateDeductible = 100 };
        var model = ModelOf(layer, new(4, null, new EmpiricalSeverity([100, 133.33, 777.7])));
        Close(1 - Math.Exp(-4) * (1 + 4 / 3.0), model.AttachmentProbability);
    }

    [Fact]
    public void An_unlimited_layer_on_exponential_claims_has_its_closed_form()
    {
        // A geometric number of exponential claims has a total that is 0 or exponential.
        var layer = new Layer("a", 0, null) { AggregateDeductible = 500 };
        var model = ModelOf(layer, new(4, 1, new GammaSeverity(1, 100)));
        double reach = 0.8 * Math.Exp(-1);
        double atRisk = 500 * Math.Log(0.8 / 0.005) - 500;
        Close(500 * reach, model.PurePremium, 5e-4);
        Close(500 * Math.Sqrt(2 * reach - reach * reach), model.StandardDeviation, 5e-4);
        Close(atRisk, model.ValueAtRisk, 5e-4);
        Close(atRisk + 500, model.TailValueAtRisk, 5e-4);
    }

    [Fact]
    public void A_very_remote_layer_keeps_its_digits()
    {
        var layer = new Layer("a", 1e9, 1e9) { Reinstatements = [] };
        var model = ModelOf(layer, new(1, null, GeneralisedParetoSeverity.Pareto(2, 100)));
        Close([1e4 * 0.5e-9, 1e-14], [model.PurePremium, model.AttachmentProbability], 1e-6);
    }

    /// <param name="Reinstated">The reinstatement premiums, as a share of the initial premium.</param>
    /// <param name="Plain">The layer's losses before its share and aggregate terms.</param>
    private readonly record struct SimulatedYear(double Paid, double Kept, double Reinstated, bool Spent, double Plain);

    /// <summary>The moments of simulated years, and their risk at 95%.</summary>
    private sealed record SimulatedRisk(
        double Mean,
        double StandardDeviation,
        double ValueAtRisk,
        double TailValueAtRisk
    )
    {
        public static SimulatedRisk Of(IEnumerable<double> totals)
        {
            double[] sorted = [.. totals.Order()];
            double mean = sorted.Average();
            double deviation = Math.Sqrt(sorted.Average(total => Math.Pow(total - mean, 2)));
            double[] worst = sorted[(sorted.Length * 19 / 20)..];
            return new SimulatedRisk(mean, deviation, worst[0], worst.Average());
        }
    }
}
