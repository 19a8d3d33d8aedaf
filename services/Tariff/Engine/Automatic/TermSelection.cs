namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>How far an automatic model believes each factor and each named pair.</summary>
/// <remarks>
/// Nothing here is a threshold. A term fades as its evidence does, and is dropped only once nothing is left of it, so
/// a small change in the data makes a small one in the prices.
/// </remarks>
internal sealed class TermSelection(Backfitter fit, PairSearch pairs, Calculation calculation)
{
    // A term begins to stand on its own at evidence that grows with the number of terms, as the best of noise does.
    private const double WeakEvidenceOfOne = 0.6;
    private const double WeakEvidencePerLogTerms = 0.6;
    private const double MostWeakEvidence = 2.25;

    // The evidence of all factors together at which weak terms begin to count, and at which they count in full.
    private const double FirstBelieved = 0.75;
    private const double FullyBelieved = 3;

    // In standard errors. A table this near a flat one is not worth a question to the customer, and fades out.
    private const double Invisible = 0.25;

    private readonly List<DroppedTerm> _dropped = [];

    public IReadOnlyList<DroppedTerm> Dropped => _dropped;

    /// <summary>Gives each table its belief, and drops those that have none.</summary>
    /// <returns>By factor with a slope that stays, the share of that slope to keep.</returns>
    public Dictionary<CodedFactor, double> Weigh()
    {
        TunedTerm[] tables = [.. fit.Terms.Except(pairs.Found).Where(IsJudged)];
        var sums = fit.SumsOf(tables);
        double information = fit.Information;
        var slopes = SlopeEvidence.Of(fit, information);
        if (tables.Length + slopes.Length == 0)
            return [];

        var tuners = tables.Zip(sums, (table, own) => table.Tuner(own, fit.Rows.Power, fit.Dispersion));
        Func<double, double>[] evidenceAt =
        [
            .. tuners.Select(tuner => (Func<double, double>)tuner.EvidenceAt),
            .. slopes.Select(slope => (Func<double, double>)slope.EvidenceAt),
        ];
        var prior = new FactorPrior(evidenceAt, information, calculation);
        double[] evidence = [.. tables.Select(table => table.Evidence), .. slopes.Select(slope => slope.Evidence)];
        var beliefs = Beliefs(prior, evidence);

        foreach (var (index, table) in tables.Index())
        {
            table.Belief = beliefs[index];
            double kept = Visible(table.Size(sums[index], fit.Dispersion));
            table.Belief = beliefs[index] with { Share = beliefs[index].Share * kept };
            if (kept > 0)
                continue;
            _dropped.Add(new DroppedTerm(table.Name, Math.Max(0, table.Evidence)));
            fit.Remove(table);
        }

        return SharesOf(slopes, beliefs[tables.Length..]);
    }

    /// <summary>Fixed relativities must stay, and a protected column must keep others from standing in for it.</summary>
    private static bool IsJudged(TunedTerm term) =>
        term.FixedEffects is null && !term.Sides[0].Factor.Factor.Neutralise;

    /// <summary>The share that is left of a term of this size, in standard errors.</summary>
    private static double Visible(double size) => size > Invisible ? 1 - Math.Pow(Invisible / size, 2) : 0;

    private Belief[] Beliefs(FactorPrior prior, double[] evidence)
    {
        double weak = Math.Min(
            MostWeakEvidence,
            WeakEvidenceOfOne + WeakEvidencePerLogTerms * Math.Log(evidence.Length)
        );
        double[] standing = Array.ConvertAll(evidence, own => Evidences.Ramp(own, weak, Evidences.Strong));
        double thatAnyMatters = Math.Max(Evidences.Ramp(prior.Evidence, FirstBelieved, FullyBelieved), pairs.BestShare);
        Belief BeliefOf(double alone, int term)
        {
            var (chance, logVariance) = prior.Of(term);
            return new Belief(double.Lerp(thatAnyMatters * chance, 1, alone), 1 - alone, logVariance);
        }

        return [.. standing.Select(BeliefOf)];
    }

    private Dictionary<CodedFactor, double> SharesOf(SlopeEvidence[] slopes, Belief[] beliefs)
    {
        Dictionary<CodedFactor, double> shares = [];
        foreach (var (slope, belief) in slopes.Zip(beliefs))
        {
            double share = slope.ShareUnder(belief);
            share *= Visible(share * slope.Size);
            if (share > 0)
                shares[slope.Factor] = share;
            else
                _dropped.Add(new DroppedTerm(slope.Factor.Column, slope.Evidence));
        }

        return shares;
    }
}
