namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>What the factors of one component say of each other: how many matter, and about how much.</summary>
/// <remarks>
/// A factor matters with some chance, and if so the logarithm of its variance is normal around some centre. Neither the
/// chance nor the centre is known, so every pair on a grid is weighed by how well it explains all the factors. Where
/// many show a little, each is believed. Where a few show much, a little is taken for noise.
/// </remarks>
internal sealed class FactorPrior
{
    private const double GridStep = 1;

    // The grid starts at a variance that adds this much to the variance of a z-score, and ends at the largest.
    private const double FaintestSignal = 0.25;
    private const double LargestVariance = 2;

    // The standard deviation of the log variances: most factors' effects are within three times of the centre's.
    private const double Scatter = 1.2;

    // No centre lies below this signal, where a factor could not be told from none.
    private const double FaintestCentre = 1.5;

    // Columns are offered as rating factors because they are thought to matter, and most do, if only a little.
    private static readonly double[] ChancesToMatter = [0.5, 0.9, 0.99, 0.999];

    private readonly double[] _logVariances;

    // By factor and variance.
    private readonly double[][] _evidence;
    private readonly Hypothesis[] _hypotheses;
    private readonly double[] _chances;

    /// <param name="information">The information of all the observations together.</param>
    public FactorPrior(IReadOnlyList<IEvidenceByVariance> factors, double information, Calculation calculation)
    {
        double lowest = Math.Log(FaintestSignal / information);
        int points = Math.Max(4, (int)((Math.Log(LargestVariance) - lowest) / GridStep) + 1);
        _logVariances = [.. Enumerable.Range(0, points).Select(point => lowest + point * GridStep)];
        _evidence = new double[factors.Count][];
        calculation.For(factors.Count, factor =>
            _evidence[factor] = [.. _logVariances.Select(factors[factor].EvidenceAt)]
        );

        _hypotheses =
        [
            .. from centre in _logVariances
            where centre >= Math.Log(FaintestCentre / information)
            from chance in ChancesToMatter
            select Around(centre, chance),
        ];
        double[] ofHypotheses = Array.ConvertAll(_hypotheses, hypothesis => _evidence.Sum(hypothesis.EvidenceOf));
        _chances = Evidences.Chances(ofHypotheses);
        Evidence = ofHypotheses.Max();
    }

    /// <summary>The evidence of all the factors against a flat rate, under the likeliest hypothesis.</summary>
    public double Evidence { get; }

    /// <returns>The chance that the factor matters, and its mean log variance if it does.</returns>
    public (double Chance, double LogVariance) Of(int factor)
    {
        double[] evidence = _evidence[factor];
        double chance = 0;
        double weightedLogVariance = 0;
        foreach (var (hypothesis, ofHypothesis) in _hypotheses.Zip(_chances))
        {
            double overall = hypothesis.EvidenceOf(evidence);
            foreach (var (point, before) in hypothesis.ByVariance.Index())
            {
                double after = ofHypothesis * Math.Exp(before + evidence[point] - overall);
                chance += after;
                weightedLogVariance += after * _logVariances[point];
            }
        }

        return (Math.Min(1, chance), chance > 0 ? weightedLogVariance / chance : _logVariances[0]);
    }

    private Hypothesis Around(double centre, double chance)
    {
        double[] logDensities = Array.ConvertAll(_logVariances, own => -Math.Pow((own - centre) / Scatter, 2) / 2);
        double logTotal = Evidences.LogOfSum(logDensities);
        return new Hypothesis(
            Math.Log(1 - chance),
            Array.ConvertAll(logDensities, own => Math.Log(chance) + own - logTotal)
        );
    }

    /// <param name="OfNoEffect">The logarithm of the chance that a factor does not matter.</param>
    /// <param name="ByVariance">The logarithm of the chance that it has each variance.</param>
    private sealed record Hypothesis(double OfNoEffect, double[] ByVariance)
    {
        /// <param name="evidence">One factor's, by variance.</param>
        public double EvidenceOf(double[] evidence) =>
            Evidences.LogOfSum([OfNoEffect, .. evidence.Zip(ByVariance, (own, before) => own + before)]);
    }
}
