namespace Ratewright.Frequency.Engine;

/// <summary>Fits, tests and ranks the laws for the number of claims.</summary>
/// <remarks>Source: Brichler, "Étude sur la survenance des sinistres en assurance automobile", part 1.</remarks>
public static class CountLaws
{
    private const int MostClasses = 30;

    /// <param name="depoid">The rules to set beside the laws. Default: both presets.</param>
    public static CountLawFits Fit(
        CountSample sample,
        Calculation calculation,
        IReadOnlyList<DepoidRule>? depoid = null
    )
    {
        Require.That(sample.Rows > 0, "", "there is no row with exposure to fit");
        int highest = sample.Cells.Max(cell => cell.Claims);
        bool open = sample.Cells.Any(cell => cell.IsOpen);
        var observed = new double[open ? highest + 1 : Math.Min(highest + 2, MostClasses)];
        foreach (var cell in sample.Cells)
            observed[Math.Min(cell.Claims, observed.Length - 1)] += cell.Rows;
        observed = [.. observed.Select(rows => Math.Round(rows))];

        var estimator = new MixingEstimator(sample, calculation);
        var laws = Rank(Enum.GetValues<CountLaw>().Select(estimator.Fit), sample, observed);
        var moments = Rank(Moments.Fit(sample), sample, observed);
        if (sample.Claims == 0)
        {
            calculation.Warn(
                "no_claims",
                "There is no claim at all: the frequency is 0, and no law can be told from another."
            );
            return new CountLawFits(sample.Rows, sample.Exposure, 0, observed, laws, moments, []);
        }

        foreach (var fit in laws.Where(fit => fit.OnBoundary))
            calculation.Warn(
                "boundary_fit",
                $"The {Name(fit.Law)} likelihood peaks on a boundary, where it is the {Name(fit.Mixing.Law)} law."
            );
        if (moments.Single(fit => fit.Law == CountLaw.Delaporte).Mixing.Law == CountLaw.NegativeBinomial)
            calculation.Warn(
                "moment_floor_negative",
                "Three moments give Delaporte's law a negative s0, so the moment fit falls back to s0 = 0, the negative binomial."
            );
        if (open)
            calculation.Warn(
                "open_class_moments",
                $"The moment fits count the open class as exactly {highest} claims, so they run low. Maximum likelihood does not."
            );

        double frequency = estimator.Fit(CountLaw.Poisson).Frequency;
        return new CountLawFits(
            sample.Rows,
            sample.Exposure,
            sample.Claims,
            observed,
            laws,
            moments,
            [
                .. (depoid ?? [DepoidRule.Provinces, DepoidRule.Paris]).Select(rule =>
                    Describe(rule, frequency, sample, observed)
                ),
            ]
        );
    }

    private static CountLawFit[] Rank(IEnumerable<MixingFit> fits, CountSample sample, double[] observed) =>
        [.. fits.Select(fit => Describe(fit, sample, observed)).OrderBy(fit => fit.Aic)];

    private static CountLawFit Describe(MixingFit fit, CountSample sample, double[] observed)
    {
        int parameters = fit.Law switch
        {
            CountLaw.Poisson or CountLaw.Geometric => 1,
            CountLaw.Delaporte => 3,
            _ => 2,
        };
        List<Estimate> estimates = [new("frequency", fit.Frequency, fit.FrequencyError)];
        if (fit.Mixing.Shape is { } shape)
            estimates.Add(new Estimate("shape", shape, fit.ShapeError));
        if (fit.Law == CountLaw.Delaporte)
            estimates.Add(new Estimate("floor_share", fit.Mixing.FloorShare ?? 0, fit.FloorShareError));

        double[] expected = Expected(sample, observed.Length, fit.Mixing, exposure => fit.Frequency * exposure);
        return new CountLawFit(
            fit.Law,
            fit.Frequency,
            fit.Mixing.Variance,
            fit.Mixing,
            estimates,
            fit.OnBoundary,
            fit.LogLikelihood,
            2 * (parameters - fit.LogLikelihood),
            parameters * Math.Log(sample.Rows) - 2 * fit.LogLikelihood,
            expected,
            ChiSquare.Test(observed, expected, parameters)
        );
    }

    // Depoid's rule is a geometric law whose mean is set by t; over other durations that mean grows with the exposure.
    private static DepoidFit Describe(DepoidRule rule, double frequency, CountSample sample, double[] observed)
    {
        double t = rule.Decay(frequency),
            mean = 1 / (Math.Pow(10, t) - 1);
        double logLikelihood = sample.LogLikelihood(MixingLaw.Geometric, mean);
        double[] expected = Expected(sample, observed.Length, MixingLaw.Geometric, exposure => mean * exposure);
        return new DepoidFit(
            rule.Name,
            t,
            logLikelihood,
            2 * (1 - logLikelihood),
            Math.Log(sample.Rows) - 2 * logLikelihood,
            expected,
            ChiSquare.Test(observed, expected, 1)
        );
    }

    private static double[] Expected(CountSample sample, int classes, MixingLaw law, Func<double, double> mean)
    {
        var expected = new double[classes];
        foreach (var cell in sample.Cells)
        {
            double left = 1;
            for (int k = 0; k < classes - 1 && left > 1e-15; k++)
            {
                double p = law.Probability(k, mean(cell.Exposure));
                expected[k] += cell.Rows * p;
                left -= p;
            }

            expected[^1] += cell.Rows * Math.Max(0, left);
        }

        return expected;
    }

    private static string Name(CountLaw law) =>
        law switch
        {
            CountLaw.NegativeBinomial => "negative binomial",
            CountLaw.PoissonInverseGaussian => "Poisson-inverse Gaussian",
            _ => law.ToString(),
        };
}
