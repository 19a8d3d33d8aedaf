namespace Ratewright.Tariff.Engine;

/// <summary>An automatic model's choices: which pairs to add, and which terms tell too little to keep.</summary>
/// <remarks>A term's evidence is what it adds to the log marginal likelihood, at its best penalty.</remarks>
internal sealed class TermSelection(
    ComponentProblem problem,
    Backfitter fit,
    TunedTerms tables,
    Calculation calculation
)
{
    private const int DefaultPairs = 12;
    private const int PairsPerRound = 3;
    private const int SweepsPerRound = 3;

    // After the first round, only so many candidates for each pair still wanted are looked at again.
    private const int ShortlistPerPair = 3;

    // Among k tables of pure noise, the best evidence grows as ln k. It must pass that by this much to be believed.
    private const double BeyondChance = 2;

    // The mean evidence of a table of noise is below this.
    private const double EvidenceOfNoise = 0.35;

    // Once some factor is shown to matter, others are likely to, and need little evidence. Their penalties shrink them.
    private const double LeastEvidence = 0.5;

    private readonly List<DroppedTerm> _dropped = [];
    private readonly List<TunedTerm> _found = [];
    private double _pairThreshold;

    public IReadOnlyList<DroppedTerm> Dropped => _dropped;

    /// <summary>
    /// Adds the pairs that best explain what is left, a few at a time, while the evidence is beyond chance.
    /// </summary>
    public void FindPairs()
    {
        int wanted = problem.Frame.Model.Automatic!.Interactions ?? DefaultPairs;
        List<TunedTerm> candidates = wanted > 0 ? [.. Candidates()] : [];
        _pairThreshold = BeyondChance + Math.Log(Math.Max(1, candidates.Count));
        while (_found.Count < wanted)
        {
            Screen(candidates);
            int room = wanted - _found.Count;
            var promising = candidates
                .Where(pair => pair.Evidence > _pairThreshold / 2)
                .OrderByDescending(pair => pair.Evidence);
            candidates = [.. promising.Take(ShortlistPerPair * (room + PairsPerRound))];
            TunedTerm[] chosen =
            [
                .. candidates.Where(pair => pair.Evidence > _pairThreshold).Take(Math.Min(room, PairsPerRound)),
            ];
            if (chosen.Length == 0)
                return;

            candidates.RemoveAll(chosen.Contains);
            _found.AddRange(chosen);
            Array.ForEach(chosen, fit.Add);
            fit.Tune(SweepsPerRound, only: chosen);
            RemoveFadedPairs();
        }
    }

    /// <summary>Drops the factors and named pairs that tell too little.</summary>
    /// <returns>The plain terms that stay.</returns>
    public ModelTerm[] DropUseless(ModelTerm[] plainTerms)
    {
        RemoveFadedPairs();
        TunedTerm[] judged = [.. fit.Terms.Except(_found).Where(term => term.FixedEffects is null)];
        var slopes = EvidenceOfSlopes();
        double[] evidence = [.. judged.Select(term => term.Evidence), .. slopes.Values];
        double least = _found.Count > 0 || IsBeyondChance(evidence) ? LeastEvidence : double.PositiveInfinity;

        foreach (var term in judged.Where(term => term.Evidence < least))
        {
            _dropped.Add(new DroppedTerm(term.Name, Math.Max(0, term.Evidence)));
            fit.Remove(term);
        }

        _dropped.AddRange(
            slopes.Where(slope => slope.Value < least).Select(slope => new DroppedTerm(slope.Key.Column, slope.Value))
        );
        return Array.FindAll(plainTerms, term => slopes[term.Sides[0].Factor] >= least);
    }

    /// <summary>One term stands out, or all together say more than noise would.</summary>
    private static bool IsBeyondChance(double[] evidence)
    {
        bool oneStandsOut = evidence.Any(own => own > BeyondChance + Math.Log(evidence.Length));
        return oneStandsOut
            || evidence.Sum(own => Math.Max(0, own)) > BeyondChance + 1 + EvidenceOfNoise * evidence.Length;
    }

    /// <summary>
    /// Every pair that could be added. A dropped main effect is no bar: two factors can matter only together.
    /// </summary>
    private IEnumerable<TunedTerm> Candidates()
    {
        bool CanInteract(CodedFactor factor) =>
            factor.Factor is { Location: null, Fixed.Count: 0 }
            && problem.Frame.ScaleOf(factor).Years.Count(years => years > 0) > 1;
        CodedFactor[] factors = Array.FindAll(problem.Factors, CanInteract);
        var named = problem.Frame.TunedPairsAmong(factors);
        return from first in factors.Index()
            from second in factors.Skip(first.Index + 1)
            where !named.Any(pair => pair.Contains(first.Item) && pair.Contains(second))
            select tables.Pair(first.Item, second);
    }

    private void Screen(List<TunedTerm> candidates)
    {
        CellSums[] sums = [.. candidates.Select(pair => fit.Rows.Sum(pair.Cells))];
        calculation.For(candidates.Count, pair => candidates[pair].Tune(sums[pair], fit.Dispersion));
    }

    /// <summary>A pair can lose its evidence once it is fitted, or once another explains the same.</summary>
    private void RemoveFadedPairs()
    {
        foreach (var pair in _found.FindAll(pair => pair.Evidence < _pairThreshold))
        {
            _found.Remove(pair);
            fit.Remove(pair);
        }
    }

    /// <summary>
    /// By factor with a slope. A coefficient z standard errors from 0 has the evidence (z² − 1 − ln z²) / 2.
    /// </summary>
    private Dictionary<CodedFactor, double> EvidenceOfSlopes()
    {
        Dictionary<CodedFactor, double> evidence = [];
        if (fit.Plain is not { } plain)
            return evidence;

        double[] variances = plain.Solution.Information.Variances(plain.Design.Slots);
        double OfSlot(int slot)
        {
            double squared =
                variances[slot] > 0
                    ? Math.Pow(plain.Solution.Effects[slot], 2) / (fit.Dispersion * variances[slot])
                    : 0;
            return squared > 1 ? (squared - 1 - Math.Log(squared)) / 2 : 0;
        }

        foreach (var (index, term) in plain.Design.Terms.Index())
        {
            var factor = term.Sides[0].Factor;
            evidence[factor] = evidence.GetValueOrDefault(factor) + plain.Design.SlotsOf(index).Sum(OfSlot);
        }

        return evidence;
    }
}
