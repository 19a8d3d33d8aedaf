using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Reinsurance.Engine;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.Treaties;

namespace Ratewright.Tests;

/// <summary>Random treaties against exact answers, to the accuracy that the manual promises.</summary>
public class TreatyAccuracyTests
{
    private const double Promised = 0.002;
    private const double Chance = 0.005;

    public static TheoryData<int> Seeds(int count) => [.. Enumerable.Range(0, count)];

    [Theory]
    [MemberData(nameof(Seeds), 25)]
    public void A_stop_loss_matches_the_exact_series_from_a_hundredth_to_a_million_claims(int seed)
    {
        var random = new Random(seed);
        double claims = Math.Pow(10, -2 + seed % 25 / 3.0);
        double? mixing =
            random.Next(3) > 0 ? null
            : claims < 300 ? LogUniform(random, 0.2, 20)
            : LogUniform(random, 300, 1e5);
        double shape = LogUniform(random, 0.1, 20);
        double meanClaim = LogUniform(random, 0.01, 1e7);
        var exact = new GammaTotal(new(claims, mixing), shape, meanClaim);
        double unit = Math.Max(meanClaim, Math.Sqrt(exact.Variance));
        double from = Math.Max(0, exact.Mean + unit * (12 * random.NextDouble() - 5));
        double? width = random.Next(3) > 0 ? unit * LogUniform(random, 0.02, 50) : null;
        double to = from + (width ?? double.PositiveInfinity);

        var calculation = new Calculation();
        var layer = new Layer("a", 0, null) { AggregateDeductible = from, AggregateLimit = width };
        var prices = Prices(layer, new(claims, mixing, new GammaSeverity(shape, meanClaim)), calculation);

        var model = prices.Layers[0].Model!;
        var (mean, deviation) = exact.Pay(from, to);
        Close([mean, deviation], [model.PurePremium, model.StandardDeviation!.Value], Promised);
        Assert.Equal(exact.Survival(from), model.AttachmentProbability, 0.005 * exact.Survival(from));
        double slack = Math.Min(0.005 * model.ValueAtRisk, Promised * deviation) + 1e-14 * from;
        if (model.ValueAtRisk > 0)
            Assert.True(exact.Survival(from + model.ValueAtRisk - slack) >= Chance);
        if (from + model.ValueAtRisk + slack < to)
            Assert.True(exact.Survival(from + model.ValueAtRisk + slack) <= Chance);
        double beyond = exact.Pay(Math.Min(to, from + model.ValueAtRisk), to).Mean;
        Close(model.ValueAtRisk + beyond / Chance, model.TailValueAtRisk, Promised);

        var gross = prices.Programme!.Gross!;
        slack = Math.Min(0.005 * gross.ValueAtRisk, Promised * Math.Sqrt(exact.Variance));
        Assert.InRange(
            Chance,
            exact.Survival(gross.ValueAtRisk + slack),
            gross.ValueAtRisk > 0 ? exact.Survival(gross.ValueAtRisk - slack) : 1
        );
        Assert.Empty(calculation.Warnings);
    }

    [Theory]
    [MemberData(nameof(Seeds), 8)]
    public void Reinstatements_on_whole_amounts_match_Panjers_recursion(int seed)
    {
        var random = new Random(seed);
        double[] amounts = [.. Enumerable.Range(0, 12).Select(_ => (double)random.Next(1, 90)).Append(200)];
        int attachment = random.Next(40);
        int limit = random.Next(3, 60);
        double claims = LogUniform(random, 0.01, 12);
        int deductible = random.Next(2) * random.Next(2 * limit);
        double[] rates = [.. Enumerable.Range(0, random.Next(4)).Select(_ => random.Next(3) / 2.0)];
        int most = limit * (rates.Length + 1);

        // The chance of each total below the cover's top.
        var chances = new double[deductible + most];
        int[] hits =
        [
            .. amounts.Select(amount => (int)Math.Clamp(amount - attachment, 0, limit)).Where(paid => paid > 0),
        ];
        chances[0] = Math.Exp(-claims * hits.Length / amounts.Length);
        for (int total = 1; total < chances.Length; total++)
        {
            double weighted = hits.Where(hit => hit <= total).Sum(hit => hit * chances[total - hit]);
            chances[total] = claims / amounts.Length / total * weighted;
        }

        double Expected(Func<double, double> figure) =>
            figure(most)
            + chances
                .Select((chance, total) => chance * (figure(Math.Max(0, total - deductible)) - figure(most)))
                .Sum();

        var layer = new Layer("a", attachment, limit) { AggregateDeductible = deductible, Reinstatements = rates };
        var model = PriceAlone(layer, new(claims, null, new EmpiricalSeverity(amounts)));
        double mean = Expected(paid => paid);
        double reinstated = rates
            .Select((rate, k) => rate * Expected(paid => Math.Clamp(paid / limit - k, 0, 1)))
            .Sum();
        Close(mean, model.PurePremium, Promised);
        Close(Math.Sqrt(Expected(paid => Math.Pow(paid - mean, 2))), model.StandardDeviation, Promised);
        Close(mean / (1 + reinstated), model.InitialPremium, Promised);
    }

    [Theory]
    [InlineData(0.01, 1e3, 1e9)]
    [InlineData(30, 1e3, 1e3)]
    [InlineData(30, 1e12, 1e11)]
    [InlineData(1e4, 3e7, 1e14)]
    [InlineData(1e6, 2e12, 5e12)]
    public void A_tail_without_a_mean_matches_the_stable_law(double claims, double from, double width)
    {
        // The total of n Lévy claims is Lévy with n² times the scale.
        double spread = 10 * Math.Sqrt(claims) + 10;
        int fewest = (int)Math.Max(1, claims - spread);
        double exact = Enumerable
            .Range(fewest, (int)(2 * spread))
            .Sum(n => Poisson.PMF(claims, n) * new Levy((double)n * n).Layer(from, from + width));
        var layer = new Layer("a", 0, null) { AggregateDeductible = from, AggregateLimit = width };
        Close(exact, PriceAlone(layer, new(claims, null, new Levy(1))).PurePremium, Promised);
    }

    [Theory]
    [MemberData(nameof(Seeds), 8)]
    public void A_limit_out_of_reach_changes_no_price(int seed)
    {
        var random = new Random(seed);
        Severity[] laws =
        [
            new GeneralisedParetoSeverity(0, 1_000, 0),
            new LognormalSeverity(6, 1.2),
            GeneralisedParetoSeverity.Pareto(3.5, 700),
            new EmpiricalSeverity([90, 133.33, 777.7, 5_000]),
        ];
        var losses = new LossAssumptions(LogUniform(random, 0.01, 1e6), random.Next(3) == 0 ? 4 : null, laws[seed % 4]);
        double attachment = random.Next(2) * 500;
        double expected = losses.ClaimsPerYear!.Value * losses.Severity!.Layer(attachment, double.PositiveInfinity);
        var open = new Layer("a", attachment, null)
        {
            AggregateDeductible = expected + 1_000 * Math.Sqrt(losses.ClaimsPerYear.Value),
        };
        double far = LogUniform(random, 1e13, 1e18);
        var limited =
            random.Next(2) == 0 ? open with { Limit = far, Reinstatements = [1] } : open with { AggregateLimit = far };

        static double[] Figures(LayerModel model) =>
            [model.PurePremium, model.StandardDeviation!.Value, model.ValueAtRisk, model.TailValueAtRisk];
        Close(Figures(PriceAlone(open, losses)), Figures(PriceAlone(limited, losses)), 2e-5);
    }

    [Fact]
    public void A_very_thin_layer_at_a_very_high_attachment_keeps_its_price()
    {
        var layer = new Layer("a", 1e12, 0.5) { Reinstatements = [1] };
        Close(
            3 * 0.5 * 1e-18,
            PriceAlone(layer, new(3, null, GeneralisedParetoSeverity.Pareto(2, 1_000))).PurePremium,
            1e-6
        );
    }

    [Fact]
    public void What_a_stop_loss_leaves_needs_no_simulation()
    {
        // A geometric number of exponential claims has a total that is 0, or with chance 0.8 exponential of mean 500.
        var layer = new Layer("a", 0, null)
        {
            AggregateDeductible = 300,
            AggregateLimit = 900,
            Share = 0.75,
        };
        var programme = Prices(layer, new(4, 1, new GammaSeverity(1, 100))).Programme!;
        static double Kept(double total) => total - 0.75 * Math.Clamp(total - 300, 0, 900);
        static double Moment(int order) =>
            Integrate.GaussLegendre(
                total => Math.Pow(Kept(total), order) * 0.8 / 500 * Math.Exp(-total / 500),
                0,
                2e4,
                1_024
            );

        double atRisk = Kept(500 * Math.Log(0.8 / Chance));
        var risk = programme.Retained!;
        Assert.Equal(0, programme.SimulatedYears);
        Close(Moment(1), risk.Mean, 5e-4);
        Close(Math.Sqrt(Moment(2) - Math.Pow(Moment(1), 2)), risk.StandardDeviation, 5e-4);
        Close(atRisk, risk.ValueAtRisk, 5e-4);
        Close(atRisk + 500, risk.TailValueAtRisk, 5e-4);
    }

    [Fact]
    public void A_lattice_that_is_kept_too_short_says_how_far_off_it_may_be()
    {
        var calculation = new Calculation(new Limits { GridPoints = 256 });
        var layer = new Layer("a", 0, null) { AggregateDeductible = 4e4 };
        var model = ModelOf(layer, new(25, null, new GammaSeverity(2, 1_000)), calculation);
        double exact = new GammaTotal(new(25), 2, 1_000).Pay(4e4, double.PositiveInfinity).Mean;
        Assert.InRange(Math.Abs(model.PurePremium - exact), Promised * exact, model.NumericalError!.Mean);
        Assert.Contains("may be off by", calculation.Warned("numerical_error").Message);
    }

    [Fact]
    public void A_step_that_is_too_coarse_says_how_far_off_the_quantile_is()
    {
        var calculation = new Calculation();
        var risk = Aggregate.Compute(new(50), new GammaSeverity(1, 100), 1 - Chance, [], calculation, step: 150).Risk;
        var exact = new GammaTotal(new(50), 1, 100);
        double error = risk.NumericalError!.ValueAtRisk;
        Assert.InRange(Chance, exact.Survival(risk.ValueAtRisk + error), exact.Survival(risk.ValueAtRisk - error));
        Assert.Contains("may be off by", calculation.Warned("coarse_grid").Message);
    }

    private static double LogUniform(Random random, double lowest, double highest) =>
        lowest * Math.Pow(highest / lowest, random.NextDouble());

    // A second layer on the same losses makes both alternatives, which spares the test the insurer's year.
    private static LayerModel PriceAlone(Layer layer, LossAssumptions losses) =>
        new Tower([layer, new("b", layer.Attachment, 0.5)]) { Losses = losses }
            .Price(new Calculation())
            .Layers[0]
            .Model!;

    /// <summary>The positive stable law of index 1/2.</summary>
    private sealed class Levy(double scale) : Severity
    {
        public override double Survival(double amount) => SpecialFunctions.Erf(Math.Sqrt(scale / 2 / amount));

        public override double Layer(double attachment, double top) => Limited(top) - Limited(attachment);

        public override double SquaredExcess(double attachment) => double.PositiveInfinity;

        public override double InverseSurvival(double probability) =>
            scale / 2 / Math.Pow(SpecialFunctions.ErfInv(probability), 2);

        private double Limited(double amount)
        {
            if (amount == 0 || double.IsInfinity(amount))
                return amount;
            double u = Math.Sqrt(scale / 2 / amount);
            return amount * SpecialFunctions.Erf(u)
                + Math.Sqrt(2 * scale * amount / Math.PI) * Math.Exp(-u * u)
                - scale * SpecialFunctions.Erfc(u);
        }
    }
}
