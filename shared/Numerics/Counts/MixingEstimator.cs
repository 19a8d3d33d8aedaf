namespace Ratewright.Numerics;

/// <summary>
/// Fits count distributions to one sample by maximum likelihood, with standard errors from the observed information.
/// </summary>
/// <remarks>
/// With unequal exposures a likelihood can have several peaks: a fleet holds one at the Poisson boundary, while the
/// drivers around it make a higher one inside. So each fit climbs from its natural start, and then from any higher
/// place that a survey of the whole range finds.
/// </remarks>
/// <param name="frequency">
/// A known frequency, such as 1 when the exposures are a tariff's fitted means. Default: estimate it.
/// </param>
public sealed class MixingEstimator(CountSample sample, Calculation calculation, double? frequency = null)
{
    // Delaporte's likelihood is evaluated some thousands of times, so this many terms in each take about ten seconds.
    private const double MostDelaporteTerms = 1e6;

    private readonly Dictionary<CountLaw, MixingFit> _fits = [];
    private readonly MixingSearch _search = new(sample, frequency, calculation);

    private MixingSurvey Survey => field ??= new MixingSurvey(sample, frequency, calculation.Aside());

    private double MeanFrequency => frequency ?? sample.Claims / sample.Exposure;

    private bool DelaporteIsInReach => sample.Cells.Sum(DelaporteTerms) <= MostDelaporteTerms;

    /// <exception cref="InputException">
    /// The distribution is Delaporte's, and the counts are too large for it.
    /// </exception>
    public MixingFit Fit(CountLaw law)
    {
        if (!_fits.TryGetValue(law, out var fit))
            _fits[law] = fit = Estimate(law);
        return fit;
    }

    /// <summary>
    /// Those of the distributions that can be fitted in reasonable time, with a warning of any other.
    /// </summary>
    public CountLaw[] WithinReach(IEnumerable<CountLaw> laws)
    {
        if (DelaporteIsInReach)
            return [.. laws];
        calculation.Warn("law_left_out", $"The Delaporte distribution is left out: {WhyOutOfReach()}.");
        return [.. laws.Where(law => law != CountLaw.Delaporte)];
    }

    /// <summary>An open class needs the chance of every count below it.</summary>
    private static double DelaporteTerms(CountCell cell) =>
        DelaporteLaw.Terms(cell.Claims) * (cell.IsOpen ? cell.Claims : 1);

    /// <summary>Higher by more than rounding, and than what a search leaves unclimbed.</summary>
    private static bool IsHigher(double logLikelihood, MixingFit than) =>
        logLikelihood > than.LogLikelihood + 1e-8 + 1e-13 * Math.Abs(than.LogLikelihood);

    private string WhyOutOfReach() =>
        $"its fit would take too long on so many large counts (up to {sample.Cells.Max(cell => cell.Claims):N0} "
        + "claims). Check that the column of claim counts does not hold amounts";

    private MixingFit Estimate(CountLaw law)
    {
        if (sample.Claims == 0)
            return PoissonAtMean() with { Law = law };
        if (law == CountLaw.Poisson && !sample.Cells.Any(cell => cell.IsOpen))
            return PoissonAtMean() with { FrequencyError = MeanFrequency / Math.Sqrt(sample.Claims) };

        return law switch
        {
            CountLaw.Poisson => _search.OverFrequency(MixingLaw.Poisson, MeanFrequency).Fit,
            CountLaw.Geometric => _search.OverFrequency(MixingLaw.Geometric, MeanFrequency).Fit,
            CountLaw.Delaporte => EstimateDelaporte(),
            _ => EstimateShape(law),
        };
    }

    private MixingFit PoissonAtMean() =>
        new(CountLaw.Poisson, MeanFrequency, MixingLaw.Poisson, sample.LogLikelihood(MixingLaw.Poisson, MeanFrequency));

    /// <summary>The negative binomial, or the Poisson-inverse Gaussian.</summary>
    private MixingFit EstimateShape(CountLaw law)
    {
        var peak = _search.OverShape(law, MeanFrequency, LogShapeByMoments());
        peak = Highest(peak, Survey.Peaks(law));

        // The geometric distribution is the negative binomial of shape 1, so it may never fit better.
        if (law == CountLaw.NegativeBinomial && Fit(CountLaw.Geometric).LogLikelihood > peak.Fit.LogLikelihood)
            peak = _search.OverShape(law, Fit(CountLaw.Geometric).Frequency, logShape: 0);
        return PeakOrBoundary(peak, Fit(CountLaw.Poisson));
    }

    // The likelihood is flat along the floor share and may peak at 0, so profile it coarsely before climbing in all
    // parameters.
    private MixingFit EstimateDelaporte()
    {
        if (!DelaporteIsInReach)
            throw new InputException("law", $"the Delaporte distribution cannot be used: {WhyOutOfReach()}");
        var gamma = Fit(CountLaw.NegativeBinomial);
        double logSpread = gamma.OnBoundary ? 2 : Math.Log(gamma.Mixing.Shape ?? 1);
        var profile = MixingSurvey.FloorShares.Select(floor => _search.AtFloor(floor, gamma.Frequency, logSpread).Fit);
        var start = profile.OrderByDescending(fit => fit.LogLikelihood).First();
        var peak = Highest(_search.From(start), Survey.Peaks(CountLaw.Delaporte));
        return PeakOrBoundary(peak, gamma);
    }

    /// <summary>Climbs from each rival that already stands higher than the best peak so far.</summary>
    private MixingPeak Highest(MixingPeak peak, IEnumerable<MixingFit> rivals)
    {
        foreach (var rival in rivals)
        {
            if (IsHigher(sample.LogLikelihood(rival.Mixing, rival.Frequency), than: peak.Fit))
                peak = _search.From(rival);
        }

        return peak;
    }

    /// <param name="boundary">The best fit of the simpler distribution that the peak's distribution tends to.</param>
    private MixingFit PeakOrBoundary(MixingPeak peak, MixingFit boundary)
    {
        if (!IsHigher(peak.Fit.LogLikelihood, than: boundary))
            return boundary with { Law = peak.Fit.Law };
        if (!peak.Converged)
            calculation.Warn(
                "not_converged",
                $"The fit of the {peak.Fit.Law.InWords()} distribution did not converge. Its parameters are the best "
                    + "found, so treat them as approximate."
            );
        return peak.Fit;
    }

    private double LogShapeByMoments()
    {
        double mean = MeanFrequency;
        double excess = sample.Cells.Sum(cell =>
            cell.Rows * (Math.Pow(cell.Claims - mean * cell.Exposure, 2) - cell.Claims)
        );
        double scale = sample.Cells.Sum(cell => cell.Rows * Math.Pow(mean * cell.Exposure, 2));
        return -Math.Log(Math.Clamp(excess / scale, 0.02, 20));
    }
}
