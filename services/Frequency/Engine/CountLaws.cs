namespace Ratewright.Frequency.Engine;

/// <summary>Fits, tests and ranks the distributions for the number of claims.</summary>
/// <remarks>Source: Brichler, "Étude sur la survenance des sinistres en assurance automobile", part 1.</remarks>
public static class CountLaws
{
    private const int MostClasses = 30;

    /// <param name="depoid">The rules to set beside the distributions. Default: both presets.</param>
    public static CountLawFits Fit(
        CountSample sample,
        Calculation calculation,
        IReadOnlyList<DepoidRule>? depoid = null
    )
    {
        Require.That(sample.Rows > 0, "", "there is no row with exposure to fit");
        double[] observed = Observed(sample);
        var estimator = new MixingEstimator(sample, calculation);
        var laws = Rank(estimator.WithinReach(Enum.GetValues<CountLaw>()).Select(estimator.Fit), sample, observed);
        var momentFits = Rank(Moments.Fit(sample), sample, observed);
        if (sample.Claims == 0)
        {
            calculation.Warn(
                "no_claims",
                "There is no claim at all: the frequency is 0, and every distribution fits equally well."
            );
            return new CountLawFits(sample.Rows, sample.Exposure, Claims: 0, observed, laws, momentFits, Depoid: []);
        }

        WarnOfBoundaries(laws, calculation);
        WarnOfMomentFits(momentFits, sample, calculation);
        double frequency = estimator.Fit(CountLaw.Poisson).Frequency;
        var rules = depoid ?? [DepoidRule.Provinces, DepoidRule.Paris];
        DepoidFit[] depoidFits = [.. rules.Select(rule => Describe(rule, frequency, sample, observed))];
        return new CountLawFits(sample.Rows, sample.Exposure, sample.Claims, observed, laws, momentFits, depoidFits);
    }

    /// <summary>
    /// Rows by number of claims. The last class is open, so one is added unless the sample has its own.
    /// </summary>
    private static double[] Observed(CountSample sample)
    {
        int highest = sample.Cells.Max(cell => cell.Claims);
        bool hasOpenClass = sample.Cells.Any(cell => cell.IsOpen);
        var rows = new double[hasOpenClass ? highest + 1 : Math.Min(highest + 2, MostClasses)];
        foreach (var cell in sample.Cells)
            rows[Math.Min(cell.Claims, rows.Length - 1)] += cell.Rows;

        // Condensing splits rows into fractions, whose sums are whole but for rounding.
        return Array.ConvertAll(rows, Math.Round);
    }

    private static void WarnOfBoundaries(CountLawFit[] laws, Calculation calculation)
    {
        foreach (var fit in laws.Where(fit => fit.OnBoundary))
            calculation.Warn(
                "boundary_fit",
                $"The {fit.Law.InWords()} likelihood peaks on a boundary, where it is the {fit.Mixing.Law.InWords()} "
                    + "distribution. Use that simpler one."
            );
    }

    private static void WarnOfMomentFits(CountLawFit[] momentFits, CountSample sample, Calculation calculation)
    {
        var delaporte = momentFits.Single(fit => fit.Law == CountLaw.Delaporte);
        if (delaporte.Mixing.Law == CountLaw.NegativeBinomial)
            calculation.Warn(
                "moment_floor_negative",
                "The first three moments give the Delaporte distribution a negative minimum frequency (s0), so its "
                    + "moment fit falls back to s0 = 0, the negative binomial."
            );
        foreach (var open in sample.Cells.Where(cell => cell.IsOpen))
            calculation.Warn(
                "open_class_moments",
                $"The moment fits count the open class as exactly {open.Claims} claims, so they understate the "
                    + "frequency and its variance. Prefer the maximum-likelihood fits."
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

        double[] expected = Expected(sample, observed.Length, fit.Mixing, fit.Frequency);
        return new CountLawFit(
            fit.Law,
            fit.Frequency,
            fit.Mixing.Variance,
            fit.Mixing,
            estimates,
            fit.OnBoundary,
            fit.LogLikelihood,
            Aic(fit.LogLikelihood, parameters),
            Bic(fit.LogLikelihood, parameters, sample),
            expected,
            ChiSquare.Test(observed, expected, parameters)
        );
    }

    // Depoid's rule is a geometric distribution whose mean is set by t; over other durations that mean grows with the
    // exposure.
    private static DepoidFit Describe(DepoidRule rule, double frequency, CountSample sample, double[] observed)
    {
        const int Parameters = 1;
        double decay = rule.Decay(frequency);
        double ruleFrequency = 1 / (Math.Pow(10, decay) - 1);
        double logLikelihood = sample.LogLikelihood(MixingLaw.Geometric, ruleFrequency);
        double[] expected = Expected(sample, observed.Length, MixingLaw.Geometric, ruleFrequency);
        return new DepoidFit(
            rule.Name,
            decay,
            logLikelihood,
            Aic(logLikelihood, Parameters),
            Bic(logLikelihood, Parameters, sample),
            expected,
            ChiSquare.Test(observed, expected, Parameters)
        );
    }

    private static double Aic(double logLikelihood, int parameters) => 2 * (parameters - logLikelihood);

    private static double Bic(double logLikelihood, int parameters, CountSample sample) =>
        parameters * Math.Log(sample.Rows) - 2 * logLikelihood;

    /// <summary>The rows that a distribution expects with each number of claims; the last class is open.</summary>
    private static double[] Expected(CountSample sample, int classes, MixingLaw law, double frequency)
    {
        const double Negligible = 1e-15;
        var expected = new double[classes];
        foreach (var cell in sample.Cells)
        {
            double chanceOfMore = 1;
            for (int claims = 0; claims < classes - 1 && chanceOfMore > Negligible; claims++)
            {
                double chance = law.Probability(claims, frequency * cell.Exposure);
                expected[claims] += cell.Rows * chance;
                chanceOfMore -= chance;
            }

            expected[^1] += cell.Rows * Math.Max(0, chanceOfMore);
        }

        return expected;
    }
}
