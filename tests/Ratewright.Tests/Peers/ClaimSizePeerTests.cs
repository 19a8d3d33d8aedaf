using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Tariff.Engine.ClaimSizes;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Censored and truncated fits against R's actuar, survival and evd, on small and awkward samples.</summary>
public class ClaimSizePeerTests
{
    private const double BasicLimit = 5_000;
    private const double Limit = 40_000;
    private const double Deductible = 300;

    private static readonly GroundUpLoss[][] Samples = [.. Enumerable.Range(0, 60).Select(AwkwardSample)];

    private static readonly string[] Table =
    [
        "sample,loss,censored,deductible",
        .. Samples.SelectMany(
            (sample, number) =>
                sample.Select(loss => $"{number},{loss.Amount:R},{(loss.IsCensored ? 1 : 0)},{loss.SeenAbove:R}")
        ),
    ];

    [Fact]
    public void Every_fit_is_as_good_as_Rs_and_where_it_has_a_peak_gives_the_same_figures()
    {
        // For each sample and distribution: the log-likelihood, the factor, the credit, the parameters and their
        // errors.
        string script = $$"""
            suppressMessages(library(actuar))
            laws <- list(lnorm = function(p) list(p[1], exp(p[2])),
              gamma = function(p) list(exp(p[2]), scale = exp(p[1])),
              weibull = function(p) list(exp(p[2]), exp(p[1])), pareto = function(p) list(exp(p[2]), exp(p[1])),
              burr = function(p) list(exp(p[2]), exp(p[3]), scale = exp(p[1])))
            for (d in split(data, data$sample)) for (name in names(laws)) {
              at <- function(prefix, x, p, ...) do.call(paste0(prefix, name), c(list(x), laws[[name]](p), list(...)))
              exact <- d$loss[d$censored == 0]; censored <- d$loss[d$censored == 1];
              seen <- d$deductible[d$deductible > 0]
              depth <- function(p) {
                if (any(abs(p[-1]) > 12)) return(1e100)
                value <- suppressWarnings(sum(at("d", exact, p, log = TRUE)) +
                  sum(at("p", censored, p, lower.tail = FALSE, log.p = TRUE)) -
                  sum(at("p", seen, p, lower.tail = FALSE, log.p = TRUE)))
                if (is.finite(value)) -value else 1e100
              }
              p <- c(log(mean(d$loss)), 0, if (name == "burr") 0)
              for (again in 1:2) p <- optim(p, depth, control = list(reltol = 1e-14, maxit = 1500))$par
              values <- unlist(laws[[name]](p))
              errors <- tryCatch(suppressWarnings(sqrt(diag(solve(optimHess(p, depth))))), error = function(e) NaN * p)
              errors <- if (name == "lnorm") errors * c(1, values[2]) else c(errors[-1], errors[1]) * values
              limited <- function(x) tryCatch(suppressWarnings(at("lev", x, p)), error = function(e) NaN)
              figures <- c(-depth(p), limited(c({{Limit}}, {{Deductible}})) / limited({{BasicLimit}}), values, errors)
              say(ifelse(is.finite(figures), figures, NaN))
            }
            """;
        var answers = RScript.Numbers(script, Table).Chunk(5).ToArray();
        Assert.Equal(Samples.Length, answers.Length);

        int alike = 0;
        List<string> worse = [];
        foreach (var (number, sample) in Samples.Index())
        {
            foreach (var (distribution, r) in Enum.GetValues<SizeDistribution>().Zip(answers[number]))
            {
                var sizes = Fit(sample, distribution);
                var fit = sizes.Fits.Single(fit => fit.Distribution == distribution);

                // Towards a boundary the likelihood has no maximum, and each search stops at its own distance from it.
                if (fit.LogLikelihood < r[0] - (fit.OnBoundary ? 0.05 : 1e-6))
                    worse.Add($"{number} {distribution}: {fit.LogLikelihood} against {r[0]}");
                bool isFirm = fit.Parameters.All(parameter => parameter.StandardError < Math.Abs(parameter.Value));
                if (!isFirm || Math.Abs(fit.LogLikelihood - r[0]) > 1e-7)
                    continue;

                alike++;
                int count = fit.Parameters.Count;
                Close(r[3..(3 + count)], fit.Parameters.Select(parameter => parameter.Value), 1e-4);
                Close(r[(3 + count)..], fit.Parameters.Select(parameter => parameter.StandardError!.Value), 0.01);
                if (!double.IsNaN(r[1]))
                    Close(r[1..3], [sizes.LimitFactors[0].Ratio, sizes.DeductibleCredits[0].Ratio], 1e-4);
            }
        }

        Assert.True(worse.Count == 0, string.Join('\n', worse));
        Assert.InRange(alike, 180, 5 * Samples.Length);
    }

    [Fact]
    public void The_Kaplan_Meier_curve_and_the_fits_without_deductibles_agree_with_Rs_survival_package()
    {
        const string Script = """
            library(survival)
            for (d in split(data, data$sample)) {
              km <- survfit(Surv(deductible, loss, 1 - censored) ~ 1, d, timefix = FALSE)
              steps <- km$n.event > 0
              say(km$surv[steps]); say(km$n.risk[steps]); say(ifelse(km$surv > 0, km$std.err^2, 0)[steps])
              for (dist in c("lognormal", "weibull")) {
                fit <- survreg(Surv(loss, 1 - censored) ~ 1, d, dist = dist, control = list(maxiter = 200))
                say(fit$loglik[2], coef(fit), fit$scale)
              }
            }
            """;
        var answers = RScript.Numbers(Script, Table).Chunk(5).ToArray();
        Assert.Equal(Samples.Length, answers.Length);
        foreach (var (sample, r) in Samples.Zip(answers))
        {
            var steps = new KaplanMeier(new LossSample(sample), threshold: 0).Steps;
            Close(r[0], steps.Select(step => step.Survival));
            Close(r[1], steps.Select(step => (double)step.AtRisk));
            Close(r[2], steps.Select(step => step.Survival > 0 ? step.VarianceOfLog : 0));

            var fits = Fit([.. sample.Select(loss => loss with { SeenAbove = 0 })], null).Fits;
            var lognormal = fits.Single(fit => fit.Distribution == SizeDistribution.Lognormal);
            var weibull = fits.Single(fit => fit.Distribution == SizeDistribution.Weibull);
            Close(r[3], [lognormal.LogLikelihood, lognormal.Parameters[0].Value, lognormal.Parameters[1].Value], 1e-6);
            Close(
                r[4],
                [weibull.LogLikelihood, Math.Log(weibull.Parameters[1].Value), 1 / weibull.Parameters[0].Value],
                1e-6
            );
        }
    }

    [Fact]
    public void A_tail_under_limits_and_deductibles_is_as_good_as_Rs_and_mostly_alike()
    {
        const double Threshold = 400;
        string script = $$"""
            for (d in split(data, data$sample)) {
              d <- d[d$loss > {{Threshold}}, ]; u <- max({{Threshold}}, min(d$deductible))
              above <- function(x, p) log(evd::pgpd(pmax(x, u), u, exp(p[2]), p[1], lower.tail = FALSE))
              depth <- function(p) {
                value <- sum(evd::dgpd(d$loss[d$censored == 0], u, exp(p[2]), p[1], log = TRUE)) +
                  (if (any(d$censored == 1)) sum(above(d$loss[d$censored == 1], p)) else 0) -
                    sum(above(d$deductible, p))
                if (p[1] > -1 && is.finite(value)) -value else 1e100
              }
              p <- c(0.3, log(mean(d$loss - u)))
              for (again in 1:2) p <- optim(p, depth, control = list(reltol = 1e-15, maxit = 2000))$par
              curvature <- function() optimHess(p, depth, control = list(ndeps = c(1e-4, 1e-4)))
              errors <- tryCatch(suppressWarnings(sqrt(diag(solve(curvature())))), error = function(e) c(NaN, NaN))
              say(-depth(p), p[1], exp(p[2]), errors * c(1, exp(p[2])))
            }
            """;
        double[][] answers = RScript.Numbers(script, Table);
        Assert.Equal(Samples.Length, answers.Length);

        int alike = 0;
        foreach (var (sample, r) in Samples.Zip(answers))
        {
            var losses = new LossSample(sample);
            if (TailFit.Above(losses, Threshold, new Calculation()) is not { } fit)
                continue;
            var likelihood = new TailLikelihood(losses, fit.Law.Threshold);
            Assert.True(fit.LogLikelihood >= r[0] - 1e-6, $"{fit} is below {r[0]}");
            Close(fit.LogLikelihood, likelihood.At(fit.Law.Shape, fit.Law.Scale));
            if (fit.LogLikelihood > r[0] + 1e-7 || fit.ShapeError is null)
                continue;

            alike++;
            Assert.Equal(r[1], fit.Law.Shape, 1e-4);
            Close([r[2], r[2]], [fit.Law.Scale, likelihood.BestScale(fit.Law.Shape)], 1e-4);
            Close(r[3..], [fit.ShapeError.Value, fit.ScaleError!.Value], 0.01);
        }

        Assert.InRange(alike, 35, Samples.Length);
    }

    private static PerilSizes Fit(GroundUpLoss[] sample, SizeDistribution? distribution) =>
        PerilSizes.Fit([("all", sample)], new(distribution, BasicLimit, [Limit], [Deductible]), new Calculation())[0];

    /// <summary>
    /// From 20 to 500 payments: light or heavy, some rounded into ties, some with an outlier, and most under a mix of
    /// deductibles and limits that hide or cut up to half of the losses.
    /// </summary>
    private static GroundUpLoss[] AwkwardSample(int seed)
    {
        var random = new Random(seed);
        double spread = 0.2 + 1.8 * random.NextDouble();
        double Loss() =>
            (seed % 5) switch
            {
                0 => LogNormal.Sample(random, 7, spread),
                1 => Gamma.Sample(random, 1 / (spread * spread), 1e-3 / (spread * spread)),
                2 => Weibull.Sample(random, 1 / spread, 1_500),
                3 => Pareto.Sample(random, 1_500, 1 / spread) - 1_500,
                _ => 1_000 * Math.Pow(Pareto.Sample(random, 1, 0.8) - 1, spread / 2),
            };

        double[][] deductibleMixes =
        [
            [0],
            [250],
            [0, 150, 500],
            [100, 500, 1_000],
        ];
        double[][] limitMixes =
        [
            [double.PositiveInfinity],
            [2_500],
            [1_000, 10_000, 1e5],
        ];
        double[] deductibles = random.GetItems(deductibleMixes, 1)[0];
        double[] limits = random.GetItems(limitMixes, 1)[0];
        double grain = random.Next(4) == 0 ? 100 : 0.01;
        int size = (int)(20 * Math.Pow(25, random.NextDouble()));
        bool hasOutlier = random.Next(5) == 0;
        List<GroundUpLoss> sample = [];
        while (sample.Count < size || sample.Count(loss => !loss.IsCensored) < 15)
        {
            double loss = grain * Math.Ceiling(Loss() / grain) * (hasOutlier && sample.Count == 0 ? 100 : 1);
            double deductible = deductibles[random.Next(deductibles.Length)];
            double limit = limits[random.Next(limits.Length)];
            if (loss > deductible)
                sample.Add(GroundUpLoss.OfPayment(Math.Min(loss - deductible, limit), deductible, limit));
        }

        return [.. sample];
    }
}
