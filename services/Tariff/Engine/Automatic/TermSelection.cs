namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>What is left of an automatic model's terms once they are weighed.</summary>
/// <param name="SlopeShares">By factor with a slope that stays, the share of that slope to keep.</param>
/// <param name="Significance">See <see cref="FlatRateTest.Significance"/>.</param>
internal sealed record SelectedTerms(
    IReadOnlyDictionary<CodedFactor, double> SlopeShares,
    DroppedTerm[] Dropped,
    double Significance
)
{
    public static SelectedTerms All { get; } = new(new Dictionary<CodedFactor, double>(), [], Significance: 1);
}

/// <summary>How far an automatic model believes each factor and each named pair.</summary>
/// <remarks>
/// Nothing here is a threshold. A term fades as its evidence does, and is dropped only once nothing is left of it, so
/// a small change in the data makes a small one in the prices.
/// </remarks>
internal static class TermSelection
{
    // A term begins to stand on its own at evidence that grows with the number of terms, as the best of noise does.
    private const double WeakEvidenceOfOne = 0.6;
    private const double WeakEvidencePerLogTerms = 0.6;
    private const double MostWeakEvidence = 2.25;

    // A factor that is less likely to matter than not fades faster than its chance, and is gone at the lower bound.
    private const double LeastChance = 0.2;
    private const double EvenChance = 0.5;

    // In standard errors. A table this near a flat one is not worth a question to the customer, and fades out.
    private const double Invisible = 0.25;
    private const double FullyVisible = 0.4;

    /// <summary>Gives each table its belief, and takes those that have none out of the fit.</summary>
    /// <param name="significance">Of the component as a whole, from 0 to 1. No term is believed more.</param>
    public static SelectedTerms Weigh(
        Backfitter fit,
        TermEvidence evidence,
        double significance,
        Calculation calculation
    )
    {
        var beliefs = Beliefs(evidence, calculation);
        List<DroppedTerm> dropped = [];
        foreach (var (table, sums, belief) in evidence.Tables.Zip(evidence.Sums, beliefs))
        {
            table.Belief = belief;
            double kept = significance * VisibleShare(table.Size(sums, fit.Dispersion));
            table.Belief = belief with { Share = belief.Share * kept };
            if (kept > 0)
                continue;
            dropped.Add(new DroppedTerm(table.Name, Math.Max(0, table.Evidence)));
            fit.Remove(table);
        }

        Dictionary<CodedFactor, double> slopeShares = [];
        foreach (var (slope, belief) in evidence.Slopes.Zip(beliefs.Skip(evidence.Tables.Length)))
        {
            double believed = slope.ShareUnder(belief);
            double share = significance * believed * VisibleShare(believed * slope.Size);
            if (share > 0)
                slopeShares[slope.Factor] = share;
            else
                dropped.Add(new DroppedTerm(slope.Factor.Column, slope.Evidence));
        }

        return new SelectedTerms(slopeShares, [.. dropped], significance);
    }

    /// <summary>The share that is left of a term of this size, in standard errors.</summary>
    private static double VisibleShare(double size) => Evidences.Ramp(size, Invisible, FullyVisible);

    /// <summary>A term with strong evidence stands on its own data, and a weak one is judged with the others.</summary>
    private static Belief[] Beliefs(TermEvidence evidence, Calculation calculation)
    {
        int terms = evidence.ByTerm.Length;
        if (terms == 0)
            return [];
        var prior = evidence.Pooled(calculation);
        double weak = Math.Min(MostWeakEvidence, WeakEvidenceOfOne + WeakEvidencePerLogTerms * Math.Log(terms));
        Belief BeliefOf(double ownEvidence, int term)
        {
            double standsAlone = Evidences.Ramp(ownEvidence, weak, Evidences.Strong);
            var (chanceToMatter, pooledLogVariance) = prior.Of(term);
            double amongOthers = chanceToMatter * Evidences.Ramp(chanceToMatter, LeastChance, EvenChance);
            double share = double.Lerp(amongOthers, 1, standsAlone);
            return new Belief(share, Borrowing: 1 - standsAlone, pooledLogVariance);
        }

        return [.. evidence.ByTerm.Select(BeliefOf)];
    }
}
