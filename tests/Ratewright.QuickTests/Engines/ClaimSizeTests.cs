using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Tariff.Engine.ClaimSizes;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Distributions of claim sizes, against closed forms and synthetic losses of a known distribution.</summary>
public class ClaimSizeTests
{
    private const double None = double.PositiveInfinity;

    private static readonly ClaimSizeSettings Usual = new(null, BasicLimit: 10_000, [50_000], [500]);

    [Theory]
    [InlineData(SizeDistribution.Lognormal, new[] { 7, 1.3 })]
    [InlineData(SizeDistribution.Gamma, new[] { 0.6, 4_000 })]
    [InlineData(SizeDistribution.Weibull, new[] { 0.7, 2_000 })]
    [InlineData(SizeDistribution.Lomax, new[] { 0.8, 1_500 })]
    [InlineData(SizeDistribution.Burr, new[] { 0.7, 2.5, 1_200 })]
    public void Losses_under_deductibles_and_limits_give_their_distribution_back(
        SizeDistribution distribution,
        double[] parameters
    )
    {
        var (a, b) = (parameters[0], parameters[1]);
        double Quantile(double share) =>
            distribution switch
            {
                SizeDistribution.Lognormal => LogNormal.InvCDF(a, b, share),
                SizeDistribution.Gamma => Gamma.InvCDF(a, 1 / b, share),
                SizeDistribution.Weibull => b * Math.Pow(-Math.Log(1 - share), 1 / a),
                SizeDistribution.Lomax => b * (Math.Pow(1 - share, -1 / a) - 1),
                _ => parameters[2] * Math.Pow(Math.Pow(1 - share, -1 / a) - 1, 1 / b),
            };
        double[] losses = Quantiles(20_000, Quantile);
        var sizes = Fit(
            [.. Paid(losses, 100, 3_000), .. Paid(losses, 400, None), .. Paid(losses, 1_000, 20_000)],
            Usual
        );

        double Limited(double limit) => losses.Average(loss => Math.Min(loss, limit));
        Assert.Equal(distribution, sizes.Distribution);
        Close(parameters, sizes.Fits[0].Parameters.Select(parameter => parameter.Value), 2e-3);
        Close(Limited(50_000) / Limited(10_000), sizes.LimitFactors[0].Ratio, 1e-3);
        Close(Limited(500) / Limited(10_000), sizes.DeductibleCredits[0].Ratio, 1e-3);
        Assert.InRange(sizes.Fits[0].Distance, 0, 1e-3);
    }

    [Theory]
    [InlineData(10, 1e-4, 1)]
    [InlineData(30, 4, 1e-6)]
    [InlineData(200_000, 1.5, 1e9)]
    [InlineData(5_000, 0.01, 1e3)]
    public void A_lognormal_has_its_closed_form_at_any_size_spread_and_unit(int claims, double sigma, double unit)
    {
        double[] losses = [.. LogNormal.Samples(new Random(3), Math.Log(unit), sigma).Take(claims)];
        double mu = losses.Average(Math.Log);
        double spread = Math.Sqrt(losses.Average(loss => Math.Pow(Math.Log(loss) - mu, 2)));
        var law = new LognormalSeverity(mu, spread);
        double[] limits = [unit / 1e3, unit * Math.Exp(sigma), unit * 1e3];

        var sizes = Fit(Paid(losses), new(SizeDistribution.Lognormal, unit, limits, [0]));
        var fit = sizes.Fits.Single(fit => fit.Distribution == SizeDistribution.Lognormal);
        Assert.Equal(5, sizes.Fits.Count);
        Assert.Equal(mu, fit.Parameters[0].Value, 1e-6 * spread);
        Close(spread, fit.Parameters[1].Value, 1e-6);
        double[] errors = [spread / Math.Sqrt(claims), spread / Math.Sqrt(2 * claims)];
        Close(errors, fit.Parameters.Select(parameter => parameter.StandardError!.Value), 1e-4);
        Close(
            limits.Select(limit => law.Layer(0, limit) / law.Layer(0, unit)),
            sizes.LimitFactors.Select(factor => factor.Ratio),
            1e-5
        );
        Close(
            limits.Select(limit =>
                losses.Sum(loss => Math.Min(loss, limit)) / losses.Sum(loss => Math.Min(loss, unit))
            ),
            sizes.LimitFactors.Select(factor => factor.Observed!.Value)
        );
        Assert.Equal(new LimitedRatio(0, 0, 0, 0, 0, 0), sizes.DeductibleCredits[0]);
    }

    [Fact]
    public void The_intervals_hold_the_true_factor_and_credit_nineteen_times_in_twenty()
    {
        const int Trials = 300;
        var truth = new LognormalSeverity(7, 1.3);
        var random = new Random(4);
        bool Holds(LimitedRatio ratio)
        {
            double right = truth.Layer(0, ratio.Amount) / truth.Layer(0, 10_000);
            return ratio.Lower < right && right < ratio.Upper;
        }

        PerilSizes Trial(int _)
        {
            double[] losses = [.. LogNormal.Samples(random, 7, 1.3).Take(200)];
            GroundUpLoss[] paid = [.. Paid(losses[..100], 100, 5_000), .. Paid(losses[100..], 500, 30_000)];
            return Fit(paid, Usual with { Distribution = SizeDistribution.Lognormal });
        }

        PerilSizes[] trials = [.. Enumerable.Range(0, Trials).Select(Trial)];
        Assert.InRange(trials.Count(sizes => Holds(sizes.LimitFactors[0])), 0.92 * Trials, 0.98 * Trials);
        Assert.InRange(trials.Count(sizes => Holds(sizes.DeductibleCredits[0])), 0.92 * Trials, 0.98 * Trials);
    }

    [Fact]
    public void A_lomax_on_light_losses_is_the_exponential_and_says_so()
    {
        double[] losses = Quantiles(500, share => 1_000 + 2_000 * share);
        var calculation = new Calculation();
        var sizes = Fit(Paid(losses), new(SizeDistribution.Lomax, BasicLimit: null, [], [500]), calculation);
        var lomax = sizes.Fits.Single(fit => fit.Distribution == SizeDistribution.Lomax);
        Close(-500 * (Math.Log(2_000) + 1), lomax.LogLikelihood, 1e-7);
        Close(1 - Math.Exp(-0.25), sizes.DeductibleCredits[0].Ratio, 1e-4);
        Assert.Null(sizes.DeductibleCredits[0].Lower);
        calculation.Warned("sizes_on_boundary");
        calculation.Warned("sizes_fit_poorly");
    }

    [Fact]
    public void What_the_claims_cannot_show_is_said()
    {
        double[] heavy = Quantiles(2_000, share => 1_500 * (Math.Pow(1 - share, -1 / 0.8) - 1));
        var lomax = Usual with { Distribution = SizeDistribution.Lomax };
        var calculation = new Calculation();
        Assert.Empty(Fit(Paid(heavy), lomax with { BasicLimit = null }, calculation).LimitFactors);
        calculation.Warned("sizes_infinite_mean");

        Assert.Null(Fit(Paid(heavy, 0, 20_000), lomax, calculation).LimitFactors[0].Observed);
        calculation.Warned("limit_beyond_losses");

        Assert.NotEmpty(Fit(Paid(heavy, 5_000), lomax, calculation).LimitFactors);
        calculation.Warned("most_losses_unseen");

        var both = PerilSizes.Fit([("damage", Paid(heavy)), ("theft", Paid(heavy[..9]))], Usual, calculation);
        Assert.Equal("damage", both.Single().Peril);
        Assert.Equal(["theft"], calculation.Warned("too_few_claims_for_sizes").Examples);
    }

    [Fact]
    public void A_fit_that_suits_the_small_losses_and_misses_the_large_ones_says_so()
    {
        double[] small = Quantiles(20_000, share => LogNormal.InvCDF(7, 1, share));
        var lognormal = Usual with { Distribution = SizeDistribution.Lognormal, Limits = [30_000] };
        var calculation = new Calculation();
        Fit(Paid(small), lognormal, calculation);
        Assert.Empty(calculation.Warnings);

        Fit(Paid([.. small, .. Quantiles(100, share => 30_000 / share)]), lognormal, calculation);
        Assert.Contains("understates", calculation.Warned("sizes_miss_tail").Message);
        Assert.Single(calculation.Warnings);
    }

    [Fact]
    public void Impossible_requests_name_their_cause()
    {
        var losses = Paid(Quantiles(100, share => 1_000 * share));
        Refused("deductibles[0]", () => Fit(losses, Usual with { Deductibles = [10_000] }));
        Refused("limits[1]", () => Fit(losses, Usual with { Limits = [5, -5] }));
        Refused("basic_limit", () => Fit(losses, Usual with { BasicLimit = 0 }));
        Refused("different amounts", () => Fit(Paid(Quantiles(100, _ => 1_204)), Usual));
        Refused("below their limits", () => Fit(Paid(Quantiles(100, share => 10 + share), 0, 5), Usual));
    }

    [Fact]
    public void A_tail_is_found_under_a_pile_at_the_limit_and_above_a_high_deductible()
    {
        var law = new GeneralisedParetoSeverity(0.6, 1_000, 0);
        double[] losses = Quantiles(20_000, share => law.InverseSurvival(1 - share));

        // The largest 3% are all at the limit, so the default threshold must go below them.
        var limited = TailFit.Choose(new LossSample(Paid(losses, 0, 12_000)), null, "threshold", new Calculation())!;
        Assert.Equal(200, limited.Claims - limited.CensoredClaims);
        Close(law.Survival(12_000) / law.Survival(limited.Law.Threshold), limited.Law.Survival(12_000), 1e-3);

        var calculation = new Calculation();
        var truncated = TailFit.Choose(new LossSample(Paid(losses, 2_000, 50_000)), 500, "threshold", calculation)!;
        Close([0.6, 2_200, 2_000], [truncated.Law.Shape, truncated.Law.Scale, truncated.Law.Threshold], 2e-3);
        calculation.Warned("tail_starts_at_deductible");
    }

    private static double[] Quantiles(int count, Func<double, double> quantile) =>
        [.. Enumerable.Range(0, count).Select(rank => quantile((rank + 0.5) / count))];

    private static GroundUpLoss[] Paid(double[] losses, double deductible = 0, double limit = None) =>
        [
            .. from loss in losses
            where loss > deductible
            select GroundUpLoss.OfPayment(Math.Min(loss - deductible, limit), deductible, limit),
        ];

    private static PerilSizes Fit(GroundUpLoss[] losses, ClaimSizeSettings settings, Calculation? calculation = null) =>
        PerilSizes.Fit([("all", losses)], settings, calculation ?? new Calculation())[0];
}
