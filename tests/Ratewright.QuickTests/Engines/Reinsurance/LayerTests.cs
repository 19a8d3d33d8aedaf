using CsCheck;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Reinsurance.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

public class LayerTests
{
    private static readonly EmpiricalSeverity Unit = new([1]);

    [Fact]
    public void A_large_Poisson_mean_neither_underflows_nor_goes_negative()
    {
        var total = Aggregate.Compute(new(800), Unit, 0.995, [800, 0, 400], new Calculation());
        Close(800, total.Risk.Mean);
        Assert.Equal(0.014103, total.Points[0].Probability, 5e-7);
        Assert.All(total.Points.Skip(1), point => Assert.InRange(point.Probability, 0, 1e-12));
    }

    [Fact]
    public void A_grid_that_is_too_small_grows()
    {
        var total = Aggregate.Compute(new(10), Unit, 0.995, [0], new Calculation(), step: 1, points: 8);
        Close(Math.Exp(-10), total.Points[0].Probability, 1e-7);
        Assert.True(total.Grid.Points > 8);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(3)]
    [InlineData(1e4)]
    [InlineData(1e7)]
    public void The_chosen_grid_keeps_the_mean_for_any_number_of_claims(double claims) =>
        Assert.All(
            new Severity[] { Unit, new LognormalSeverity(7, 1.5), GeneralisedParetoSeverity.Pareto(1.3, 100) },
            sizes =>
                Assert.InRange(
                    Aggregate.Compute(new(claims), sizes, 0.995, [], new Calculation()).Grid.MeanError,
                    -2e-7,
                    2e-7
                )
        );

    [Fact]
    public void Each_layer_sees_the_gross_loss()
    {
        var prices = Observe([new("a", 10, 10), new("b", 20, 20)], new ObservedClaim(35));
        Assert.Equal([10, 15], prices.Layers.Select(layer => layer.Experience!.ObservedLosses));
        Assert.Equal(new ProgrammeYear(0, 35, 25, 10), prices.Years[0]);
    }

    [Fact]
    public void One_paid_reinstatement_doubles_the_cover_and_costs_the_premium()
    {
        var year = Observe([new("a", 10, 10) { Premium = 2, Reinstatements = [1] }], new(15), new(30), new(30))
            .Layers[0]
            .Experience!.Years[0];
        Assert.Equal((20, 2), (year.Ceded, year.ReinstatementPremium));
    }

    [Fact]
    public void Claims_are_capped_before_an_accident_adds_them() =>
        Assert.Equal(
            4,
            Observe([new("a", 4, 10) { Basis = Basis.Accident, ClaimCap = 5 }], new(8, 0, 1), new(3, 0, 1))
                .Layers[0]
                .Experience!.ObservedLosses
        );

    [Fact]
    public void Terms_apply_year_by_year_to_inflated_claims_and_a_clean_year_counts()
    {
        var tower = new Tower([
            new("a", 100, 100)
            {
                Share = 0.5,
                AggregateDeductible = 10,
                AggregateLimit = 120,
            },
        ])
        {
            Observed = new ObservedClaims([new(100, 2020), new(500, 2022), new(150, 2022)]).Inflated(0.1, null),
        };
        var seen = tower.Price(new Calculation()).Layers[0].Experience!;
        Within([5.5, 0, 60], seen.Years.Select(year => year.Ceded), 1e-9);
        Close(65.5 / 3, seen.BurningCost);
    }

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
        var years = Enumerable
            .Range(0, 300_000)
            .Select(_ =>
            {
                double[] claims =
                [
                    .. Enumerable
                        .Range(0, Poisson.Sample(random, 30 * (shape is { } k ? Gamma.Sample(random, k, k) : 1)))
                        .Select(_ => LogNormal.Sample(random, 4, 1)),
                ];
                double reached = claims.Sum(claim => Math.Clamp(claim - 200, 0, 300)),
                    paid = terms ? Math.Clamp(reached - 100, 0, 900) : reached;
                return (
                    Paid: 0.8 * paid,
                    Kept: claims.Sum() - 0.8 * paid,
                    Reinstated: terms ? (Math.Min(paid, 300) + 0.5 * Math.Clamp(paid - 300, 0, 300)) / 300 : 0,
                    Spent: terms ? paid == 900 : claims.Any(claim => claim >= 500),
                    Plain: reached
                );
            })
            .ToArray();
        static double[] Figures(IEnumerable<double> totals) =>
            totals.Order().ToArray() is var sorted && sorted.Average() is var mean
                ?
                [
                    mean,
                    Math.Sqrt(sorted.Average(total => Math.Pow(total - mean, 2))),
                    sorted[sorted.Length * 19 / 20],
                    sorted[(sorted.Length * 19 / 20)..].Average(),
                ]
                : [];

        var (model, kept) = (prices.Layers[0].Model!, prices.Programme!.Retained!);
        Close(
            Figures(years.Select(year => year.Paid)),
            [model.PurePremium, model.StandardDeviation!.Value, model.ValueAtRisk, model.TailValueAtRisk],
            0.01
        );
        Close(
            Figures(years.Select(year => year.Kept)),
            [kept.Mean, kept.StandardDeviation!.Value, kept.ValueAtRisk, kept.TailValueAtRisk],
            0.01
        );
        Close(model.PurePremium / (1 + years.Average(year => year.Reinstated)), model.InitialPremium, 0.005);
        Within(
            [years.Average(year => year.Paid > 0 ? 1.0 : 0), years.Average(year => year.Spent ? 1.0 : 0)],
            [model.AttachmentProbability, model.ExhaustionProbability!.Value],
            0.003
        );
        Close(0.1 * model.PurePremium + 0.2 * model.StandardDeviation.Value, prices.Programme.Margin);
        Close(prices.Programme.Gross!.Mean, kept.Mean + prices.Programme.Ceded);
        Close(years.Average(year => year.Plain), prices.Retentions[0].PurePremium, 0.01);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(5.0)]
    public void An_aggregate_limit_that_never_binds_leaves_a_heavy_tails_retained_risk_as_the_FFT_has_it(double? shape)
    {
        Programme Under(double? limit) =>
            new Tower([new("a", 300, 700) { AggregateLimit = limit }])
            {
                Losses = new(20, shape, GeneralisedParetoSeverity.Pareto(2.05, 100)),
                Confidence = 0.99,
            }
                .Price(new Calculation())
                .Programme!;
        var (exact, simulated) = (Under(null).Retained!, Under(1e5));
        Assert.True(simulated.SimulatedYears > 0);
        Close(
            [exact.Mean, exact.StandardDeviation!.Value, exact.ValueAtRisk, exact.TailValueAtRisk],
            [
                simulated.Retained!.Mean,
                simulated.Retained.StandardDeviation!.Value,
                simulated.Retained.ValueAtRisk,
                simulated.Retained.TailValueAtRisk,
            ],
            0.02
        );
    }

    [Fact]
    public void Any_layer_has_the_pure_premium_of_its_law_and_recovers_what_it_can() =>
        Gen.Select(Gen.Double[-4, 2.5], Gen.Double[2, 4], Gen.Int[0, 3], Gen.Int[0, 3], Gen.Bool)
            .Sample(
                (logClaims, logAttachment, law, terms, mixed) =>
                {
                    Severity sizes = new Severity[]
                    {
                        GeneralisedParetoSeverity.Pareto(1.5, 100),
                        new LognormalSeverity(5, 1.2),
                        new GammaSeverity(0.5, 900),
                        new EmpiricalSeverity([90, 133.33, 777.7, 20_000]),
                    }[law];
                    double claims = Math.Pow(10, logClaims),
                        attachment = Math.Round(Math.Pow(10, logAttachment));
                    var layer = new Layer("a", attachment, terms == 0 ? null : 2 * attachment)
                    {
                        AggregateLimit = terms == 2 ? 3 * attachment : null,
                        AggregateDeductible = terms == 3 ? attachment : 0,
                    };
                    var prices = new Tower([layer]) { Losses = new(claims, mixed ? 2 : null, sizes) }.Price(
                        new Calculation()
                    );
                    double plain =
                        claims * sizes.Layer(attachment, attachment + (layer.Limit ?? double.PositiveInfinity));
                    Assert.InRange(
                        prices.Layers[0].Model!.PurePremium,
                        terms < 2 ? plain * (1 - 1e-9) : 0,
                        plain * (1 + 1e-6)
                    );
                    Close(
                        prices.Programme!.Gross!.Mean,
                        prices.Programme.Retained!.Mean + prices.Programme.Ceded,
                        1e-6
                    );
                },
                seed: "0N0XIzNsQ0O2",
                iter: 40,
                threads: 1
            );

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
        var prices = new Tower([new("a", 6_000, 1_000)]) { Losses = new(9_999, 1, new GammaSeverity(1, 100)) }.Price(
            new Calculation()
        );
        Close(1e6 * Math.Log(0.9999 / 0.005), prices.Programme!.Gross!.ValueAtRisk, 1e-4);
        Close(9_999 * 100 * (Math.Exp(-60) - Math.Exp(-70)), prices.Layers[0].Model!.PurePremium);
    }

    [Fact]
    public void A_total_that_just_meets_a_deductible_does_not_attach()
    {
        // The year stays within the deductible with no claim, or with one of 100.
        var layer = new Layer("a", 0, 133.33) { AggregateDeductible = 100 };
        var model = new Tower([layer]) { Losses = new(4, null, new EmpiricalSeverity([100, 133.33, 777.7])) }
            .Price(new Calculation())
            .Layers[0]
            .Model!;
        Close(1 - Math.Exp(-4) * (1 + 4 / 3.0), model.AttachmentProbability);
    }

    [Fact]
    public void Small_totals_are_read_as_finely_as_large_ones()
    {
        // Below two minimal claims, a year has one claim at most.
        var points = Aggregate
            .Compute(new(2), GeneralisedParetoSeverity.Pareto(1.1, 1_000), 0.995, [0, 1_500, 1e6], new Calculation())
            .Points;
        Close(
            [Math.Exp(-2), Math.Exp(-2) * (1 + 2 * (1 - Math.Pow(1.5, -1.1)))],
            points.Take(2).Select(point => point.Cumulative),
            5e-4
        );
    }

    [Fact]
    public void A_tail_that_ends_below_a_layer_is_a_warning()
    {
        var (calculation, law) = (new Calculation(), new GeneralisedParetoSeverity(-0.3, 300, 100));
        var claims = new ObservedClaims(
            Enumerable.Range(1, 200).Select(i => new ObservedClaim(law.InverseSurvival(i / 201.0)))
        );
        Assert.Equal(
            0,
            new Tower([new("a", 2_000, 2_000)]) { Observed = claims, Losses = new(TailThreshold: 100) }
                .Price(calculation)
                .Layers[0]
                .Model!.PurePremium
        );
        calculation.Warned("tail_ends_in_layer");
    }

    [Fact]
    public void An_unlimited_layer_on_exponential_claims_has_its_closed_form()
    {
        // A geometric number of exponential claims has a total that is 0 or exponential.
        var model = new Tower([new("a", 0, null) { AggregateDeductible = 500 }])
        {
            Losses = new(4, 1, new GammaSeverity(1, 100)),
        }
            .Price(new Calculation())
            .Layers[0]
            .Model!;
        double reach = 0.8 * Math.Exp(-1),
            atRisk = 500 * Math.Log(0.8 / 0.005) - 500;
        Close(
            [500 * reach, 500 * Math.Sqrt(2 * reach - reach * reach), atRisk, atRisk + 500],
            [model.PurePremium, model.StandardDeviation!.Value, model.ValueAtRisk, model.TailValueAtRisk],
            5e-4
        );
    }

    [Fact]
    public void A_very_remote_layer_keeps_its_digits()
    {
        var model = new Tower([new("a", 1e9, 1e9) { Reinstatements = [] }])
        {
            Losses = new(1, null, GeneralisedParetoSeverity.Pareto(2, 100)),
        }
            .Price(new Calculation())
            .Layers[0]
            .Model!;
        Close([1e4 * 0.5e-9, 1e-14], [model.PurePremium, model.AttachmentProbability], 1e-6);
    }

    [Fact]
    public void Every_severity_is_consistent_with_its_survival_function() =>
        Gen.Select(Gen.Double[0, 300], Gen.Double[1, 500], Gen.Double[0.001, 0.999])
            .Sample(
                (from, width, chance) =>
                {
                    foreach (
                        var law in new Severity[]
                        {
                            new LognormalSeverity(4, 0.8),
                            new GammaSeverity(1.7, 150),
                            new GeneralisedParetoSeverity(0.2, 80, 20),
                            new GeneralisedParetoSeverity(-0.1, 90, 0),
                            new BandedSeverity([new(100, 5, 60), new(200, 3, 150), new(null, 2, 250)]),
                        }
                    )
                    {
                        Assert.Equal(
                            Integrate.GaussLegendre(law.Survival, from, from + width, 1_024),
                            law.Layer(from, from + width),
                            1e-3
                        );
                        Assert.Equal(
                            2
                                * Integrate.GaussLegendre(
                                    x => law.Layer(x, double.PositiveInfinity),
                                    from,
                                    from + width,
                                    256
                                ),
                            law.SquaredExcess(from) - law.SquaredExcess(from + width),
                            0.01
                        );
                        Close(chance, law.Survival(law.InverseSurvival(chance)), 1e-7);
                    }
                },
                seed: "0N0XIzNsQ0O2",
                iter: 15,
                threads: 1
            );

    [Fact]
    public void A_tail_fit_recovers_its_law_and_warns_of_an_infinite_mean()
    {
        var (random, truth, calculation) = (
            new Random(8),
            new GeneralisedParetoSeverity(1.2, 500, 1_000),
            new Calculation()
        );
        var claims = Enumerable
            .Range(0, 5_000)
            .Select(_ => new ObservedClaim(truth.InverseSurvival(1 - random.NextDouble())))
            .ToArray();
        var fit = TailFit.Choose(new EmpiricalSeverity(claims.Select(claim => claim.Amount)), 1_000, "", calculation)!;
        Close(
            [2.2 / Math.Sqrt(5_000), 500 * Math.Sqrt(4.4 / 5_000)],
            [fit.ShapeError!.Value, fit.ScaleError!.Value],
            0.1
        );
        Assert.Equal(1.2, fit.Law.Shape, 3 * fit.ShapeError.Value);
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
    public void Terms_that_cannot_be_honoured_are_refused()
    {
        Refused("layers[0].limit", () => Observe([new("a", 1, -1)], new ObservedClaim(1)));
        Refused("layers[0].reinstatements", () =>
            Observe([new("a", 1, null) { Reinstatements = [1] }], new ObservedClaim(1))
        );
        Refused("accident_id", () => Observe([new("a", 1, 1) { Basis = Basis.Accident }], new ObservedClaim(1)));
        Refused("period", () => new ObservedClaims([new(1)]).Inflated(0.03, null));
        Refused("RATEWRIGHT_MAX_GRID_POINTS", () =>
            Aggregate.Compute(new(1e8), Unit, 0.99, [], new Calculation(), step: 0.01)
        );
    }

    private static LayerPrices Observe(Layer[] layers, params ObservedClaim[] claims) =>
        new Tower(layers) { Observed = new ObservedClaims(claims) }.Price(new Calculation());
}
