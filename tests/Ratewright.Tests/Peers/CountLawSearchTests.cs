using MathNet.Numerics.Distributions;
using Ratewright.Experience.Engine;
using Ratewright.Frequency.Engine;
using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>
/// Whether the fits of claim counts reach the highest peak, on small portfolios with lopsided exposures.
/// </summary>
public class CountLawSearchTests
{
    private const int Portfolios = 200;

    // R takes long over the other two distributions, so it searches them on only one portfolio in this many.
    private const int SearchedInFull = 20;

    private static readonly Rows[] Awkward = [.. Enumerable.Range(1, Portfolios).Select(Draw)];

    private static readonly Dictionary<CountLaw, MixingFit>[] Fits = [.. Awkward.Select(rows => rows.Fit())];

    [Fact]
    public void A_fleet_among_drivers_does_not_hide_how_they_differ()
    {
        int[] claims =
        [
            300,
            .. Enumerable.Repeat(0, 700),
            .. Enumerable.Repeat(1, 72),
            .. Enumerable.Repeat(2, 14),
            3,
            3,
            3,
        ];
        double[] years = [2_150, .. Enumerable.Repeat(1.0, claims.Length - 1)];
        var sample = CountSample.OfRows(claims, years);
        var estimator = new MixingEstimator(sample, new Calculation());
        var poisson = estimator.Fit(CountLaw.Poisson);

        // The boundary is a true local peak: a little heterogeneity fits worse than none.
        Assert.True(sample.LogLikelihood(MixingLaw.Gamma(500), poisson.Frequency) < poisson.LogLikelihood);
        Assert.True(estimator.Fit(CountLaw.NegativeBinomial).LogLikelihood > poisson.LogLikelihood + 3);

        var histories = new ClaimHistories([.. Enumerable.Range(0, claims.Length)], years, claims, Fitted: null);
        var scales = Scales.Tabulate(new ScaleSettings(null, null, []), histories, null, new Calculation());
        Assert.InRange(scales.Tables[0].Cells.Single(cell => cell is { Years: 1, Claims: 1 }).Relativity, 1.5, 3);
    }

    [Fact]
    public void No_distribution_fits_worse_than_one_nested_in_it()
    {
        (CountLaw Law, CountLaw Nested)[] pairs =
        [
            (CountLaw.NegativeBinomial, CountLaw.Poisson),
            (CountLaw.NegativeBinomial, CountLaw.Geometric),
            (CountLaw.PoissonInverseGaussian, CountLaw.Poisson),
            (CountLaw.Delaporte, CountLaw.NegativeBinomial),
        ];
        foreach (var (law, nested) in pairs)
            Assert.All(Fits, fits => Assert.True(fits[law].LogLikelihood >= fits[nested].LogLikelihood));
    }

    [Fact]
    public void R_finds_no_higher_peak_and_agrees_on_the_height_of_ours()
    {
        string script = $$"""
            nb <- function(d, f, shape) sum(dnbinom(d$n, size = shape, mu = f * d$e, log = TRUE))
            pig <- function(d, f, shape) {
              m <- f * d$e; z <- sqrt(shape * (shape + 2 * m))
              sum(d$n * log(m) - lfactorial(d$n) + log(2 * shape / pi) / 2 - 2 * m * shape / (shape + z)
                - (d$n - 0.5) / 2 * log1p(2 * m / shape) + log(besselK(z, abs(d$n - 0.5), TRUE)))
            }
            delaporte <- function(d, f, shape, floor) {
              row <- rep(seq_along(d$n), d$n + 1); j <- sequence(d$n + 1) - 1; m <- f * d$e[row]
              sum(log(rowsum(dpois(d$n[row] - j, floor * m) * dnbinom(j, size = shape, mu = (1 - floor) * m), row)))
            }
            highest <- function(height, starts) max(sapply(starts, function(start) -optim(start, function(p) {
              value <- if (max(abs(p)) < 12) height(p) else NA
              if (is.finite(value)) -value else 1e9
            }, control = list(maxit = 150))$value))
            for (d in split(data, data$portfolio)) suppressWarnings({
              d <- as.list(d); start <- log(sum(d$n) / sum(d$e))
              glm <- tryCatch(MASS::glm.nb(n ~ offset(log(e)), d), error = function(e) NULL)
              by_glm <- if (is.null(glm) || !(glm$theta < 1e6)) -1e9 else nb(d, exp(coef(glm)), glm$theta)
              by_optim <- highest(function(p) nb(d, exp(p[1]), exp(p[2])), list(c(start, -1), c(start, 3)))
              full <- d$portfolio[1] %% {{SearchedInFull}} == 0
              say(nb(d, d$f[1], d$shape[1]), max(by_glm, by_optim),
                if (full) highest(function(p) pig(d, exp(p[1]), exp(p[2])), list(c(start, -1), c(start, 3))) else -1e9,
                if (full) highest(function(p) delaporte(d, exp(p[1]), exp(p[2]), plogis(p[3])),
                  list(c(start, -2, -1), c(start, -3, 1))) else -1e9)
            })
            """;
        IEnumerable<string> Lines(Rows rows, int index)
        {
            var fit = Fits[index][CountLaw.NegativeBinomial];
            string shape = fit.OnBoundary ? "Inf" : $"{fit.Mixing.Shape}";
            return rows.Claims.Zip(rows.Years, (claims, years) => $"{index},{claims},{years},{fit.Frequency},{shape}");
        }

        double[][] byR = RScript.Numbers(script, Awkward.SelectMany(Lines).Prepend("portfolio,n,e,f,shape"));
        Assert.Equal(Portfolios, byR.Length);
        Assert.All(Fits.Zip(byR), pair =>
        {
            var (ours, r) = pair;
            Assert.Equal(r[0], ours[CountLaw.NegativeBinomial].LogLikelihood, 1e-6);
            Assert.InRange(ours[CountLaw.NegativeBinomial].LogLikelihood, r[1] - 1e-6, 0);
            Assert.InRange(ours[CountLaw.PoissonInverseGaussian].LogLikelihood, r[2] - 1e-6, 0);
            Assert.InRange(ours[CountLaw.Delaporte].LogLikelihood, r[3] - 1e-6, 0);
        });
    }

    [Fact]
    public void The_order_of_rows_the_unit_of_exposure_and_a_split_row_change_no_relativity()
    {
        var random = new Random(7);
        foreach (var rows in Awkward.Take(12))
        {
            int[] policies = [.. Enumerable.Range(0, rows.Claims.Length)];
            double[] expected = Relativities(policies, rows.Years, rows.Claims, unit: 1);

            int[] order = [.. policies];
            random.Shuffle(order);
            double[] shuffledYears = [.. order.Select(row => rows.Years[row])];
            Close(expected, Relativities(policies, shuffledYears, [.. order.Select(row => rows.Claims[row])], 1), 1e-4);

            double[] days = [.. rows.Years.Select(years => 365 * years)];
            Close(expected, Relativities(policies, days, rows.Claims, unit: 365), 1e-4);

            // Each policy becomes two rows, and its claims all fall in the first.
            double[] parts = [.. rows.Years.Select(years => 0.3 * years), .. rows.Years.Select(years => 0.7 * years)];
            int[] claims = [.. rows.Claims, .. new int[policies.Length]];
            Close(expected, Relativities([.. policies, .. policies], parts, claims, unit: 1), 1e-4);
        }
    }

    [Theory]
    [InlineData(201, 150, 0.3, 0.4)]
    [InlineData(900, 1_000, 0.01, 0.85)]
    [InlineData(5_000, 40, 0.5, 0.5)]
    [InlineData(5_000, 5_200, 300, 0.1)]
    [InlineData(300, 9_000, 2, 0.6)]
    [InlineData(4_000, 4_000, 1e-4, 0.999)]
    public void Large_counts_have_the_chances_of_the_definitions(int claims, double mean, double shape, double floor)
    {
        static double LogSum(IEnumerable<double> logs)
        {
            double[] all = [.. logs];
            double largest = all.Max();
            return largest + Math.Log(all.Sum(log => Math.Exp(log - largest)));
        }

        double success = shape / (shape + (1 - floor) * mean);
        var convolution = Enumerable
            .Range(0, claims + 1)
            .Select(j => Poisson.PMFLn(floor * mean, claims - j) + NegativeBinomial.PMFLn(shape, success, j));
        Assert.Equal(LogSum(convolution), MixingLaw.Delaporte(shape, floor).LogProbability(claims, mean), 1e-8);

        // The trapezoid rule in ln Θ.
        const double Step = 0.002;
        double LogIntegrand(double log) =>
            Poisson.PMFLn(mean * Math.Exp(log), claims)
            + (Math.Log(shape / (2 * Math.PI)) - log) / 2
            - shape * (Math.Cosh(log) - 1);
        var integral = Enumerable.Range(-4_000, 8_000).Select(node => LogIntegrand(node * Step) + Math.Log(Step));
        Assert.Equal(LogSum(integral), MixingLaw.InverseGaussian(shape).LogProbability(claims, mean), 1e-8);
    }

    [Fact]
    public void Amounts_taken_for_counts_leave_out_the_one_distribution_that_would_take_minutes()
    {
        var random = new Random(2);
        int[] amounts = [.. Enumerable.Range(0, 1_500).Select(_ => (int)LogNormal.Sample(random, 9, 1.2))];
        var sample = CountSample.OfRows(amounts, [.. amounts.Select(_ => 1.0)]);
        var calculation = new Calculation();
        var fits = CountLaws.Fit(sample, calculation);
        Assert.Equal(4, fits.Laws.Count);
        Assert.Contains("does not hold amounts", calculation.Warned("law_left_out").Message);
        Refused("does not hold amounts", () => new MixingEstimator(sample, calculation).Fit(CountLaw.Delaporte));
    }

    /// <summary>Bayes under two laws, after a year in which 0.2 claims were expected.</summary>
    private static double[] Relativities(int[] policies, double[] exposure, int[] claims, double unit)
    {
        var estimator = new ClaimHistories(policies, exposure, claims, null).Heterogeneity(new Calculation());
        double[] Figures(MixingFit fit) =>
            [fit.Frequency * unit, fit.Mixing.PosteriorMean(0, 0.2), fit.Mixing.PosteriorMean(2, 0.2)];
        return
        [
            .. Figures(estimator.Fit(CountLaw.NegativeBinomial)),
            .. Figures(estimator.Fit(CountLaw.PoissonInverseGaussian)),
        ];
    }

    /// <summary>Synthetic: a few dozen drivers, beside up to three fleets whose frequency is the mean.</summary>
    private static Rows Draw(int seed)
    {
        var random = new Random(seed);
        double frequency = Math.Exp(ContinuousUniform.Sample(random, -2, 0.5));
        double shape = Math.Exp(ContinuousUniform.Sample(random, -1.5, 2));
        double spread = random.Next(3);
        List<int> claims = [1];
        List<double> years = [1];
        for (int driver = random.Next(8, 50); driver > 0; driver--)
        {
            years.Add(Math.Ceiling(4 * LogNormal.Sample(random, 0, spread)) / 4);
            claims.Add(Poisson.Sample(random, frequency * years[^1] * Gamma.Sample(random, shape, shape) + 1e-9));
        }

        for (int fleet = random.Next(4); fleet > 0; fleet--)
        {
            years.Add(random.Next(20, 150) / frequency);
            claims.Add(Poisson.Sample(random, frequency * years[^1]));
        }

        return new Rows([.. claims], [.. years]);
    }

    private sealed record Rows(int[] Claims, double[] Years)
    {
        public Dictionary<CountLaw, MixingFit> Fit()
        {
            var estimator = new MixingEstimator(CountSample.OfRows(Claims, Years), new Calculation());
            return Enum.GetValues<CountLaw>().ToDictionary(law => law, estimator.Fit);
        }
    }
}
