using Ratewright.Numerics;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>The search for the generalised Pareto distribution of a tail, on small and awkward samples.</summary>
public class TailSearchTests
{
    [Fact]
    public void Awkward_samples_fit_at_least_as_well_as_in_Rs_evd_and_mostly_alike()
    {
        const string Script = """
            for (y in split(data$excess, data$sample)) {
              fit <- function(errors)
                evd::fpot(y, 0, std.err = errors, method = "Nelder-Mead", control = list(reltol = 1e-15, maxit = 2000))
              found <- suppressWarnings(tryCatch(fit(TRUE), error = function(e) fit(FALSE)))
              say(found$estimate[["shape"]], found$estimate[["scale"]], -found$deviance / 2,
                c(found$std.err["shape"], 0)[1])
            }
            """;
        var random = new Random(1);
        double[][] samples = [.. Enumerable.Range(0, 200).Select(_ => AwkwardSample(random))];
        var rows = samples.SelectMany((sample, number) => sample.Select(excess => $"{number},{excess:R}"));
        double[][] answers = RScript.Numbers(Script, rows.Prepend("sample,excess"));
        Assert.Equal(samples.Length, answers.Length);

        int alike = 0;
        foreach (var (sample, answer) in samples.Zip(answers))
        {
            var evd = (Shape: answer[0], Scale: answer[1], LogLikelihood: answer[2], ShapeError: answer[3]);
            var fit = Fit(sample);
            if (evd.Shape < TailLikelihood.LowestShape)
                continue;
            Assert.True(fit.LogLikelihood >= evd.LogLikelihood - 1e-8, $"{fit} is below {evd}");
            if (fit.LogLikelihood > evd.LogLikelihood + 1e-7)
                continue;

            alike++;
            Assert.Equal(evd.Shape, fit.Law.Shape, 1e-3);
            Close(evd.Scale, fit.Law.Scale, 1e-3);
            if (fit.ShapeError is not null && evd.ShapeError > 0)
                Close(evd.ShapeError, fit.ShapeError, 0.01);
        }

        Assert.InRange(alike, 150, samples.Length);
    }

    [Fact]
    public void No_fit_is_worse_than_an_exponential_or_a_uniform_one_or_depends_on_the_unit()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 200; trial++)
        {
            double[] sample = AwkwardSample(random);
            var fit = Fit(sample);
            double exponential = -sample.Length * (Math.Log(sample.Average()) + 1);
            double uniform = -sample.Length * Math.Log(sample.Max());
            Assert.True(fit.LogLikelihood >= Math.Max(exponential, uniform) - 1e-9);

            double unit = Math.Pow(10, random.Next(-9, 13));
            var rescaled = Fit(sample.Select(excess => excess * unit));
            Assert.Equal(fit.Law.Shape, rescaled.Law.Shape, 1e-5);
            Close(fit.Law.Scale * unit, rescaled.Law.Scale, 1e-5);
        }
    }

    [Theory]
    [InlineData(-0.97)]
    [InlineData(-0.7)]
    [InlineData(0)]
    [InlineData(4)]
    public void The_quantiles_of_a_distribution_give_that_distribution_back(double shape)
    {
        var law = new GeneralisedParetoSeverity(shape, 3e6, 0);
        var fit = Fit(Enumerable.Range(0, 3_000).Select(i => law.InverseSurvival((i + 0.5) / 3_000)));
        Assert.Equal(shape, fit.Law.Shape, 0.006);
        Close(3e6, fit.Law.Scale, 0.006);
    }

    private static TailFit Fit(IEnumerable<double> excesses) =>
        TailFit.Above(new EmpiricalSeverity(excesses), 0, new Calculation())!;

    /// <summary>From 10 to 300 excesses of any shape, some rounded up into ties and some with an outlier.</summary>
    private static double[] AwkwardSample(Random random)
    {
        var law = new GeneralisedParetoSeverity(2.4 * random.NextDouble() - 0.9, 1, 0);
        int size = (int)(10 * Math.Pow(30, random.NextDouble()));
        double grain = random.Next(4) == 0 ? 0.1 : 1e-9;
        double[] sample =
        [
            .. Enumerable
                .Range(0, size)
                .Select(_ => grain * Math.Ceiling(law.InverseSurvival(1 - random.NextDouble()) / grain)),
        ];
        if (random.Next(5) == 0)
            sample[0] = 20 * sample.Max();
        return sample;
    }
}
