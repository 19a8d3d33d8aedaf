namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Finds the pairs of factors that explain what an automatic model's other terms leave.</summary>
/// <remarks>
/// Among k tables of pure noise, the best evidence grows as ln k. A pair is believed by degrees as it passes that.
/// </remarks>
/// <param name="tempered">A pair has no more evidence than it has there. Null without sizes of single claims.</param>
/// <param name="significance">Of the terms that the model names, from 0 to 1.</param>
internal sealed class PairSearch(
    ComponentProblem problem,
    Backfitter fit,
    TemperedFit? tempered,
    double significance,
    Calculation calculation
)
{
    private const int DefaultPairs = 12;
    private const int PairsPerRound = 3;
    private const int SweepsPerRound = 3;

    // After the first round, only so many candidates for each pair still wanted are looked at again.
    private const int ShortlistPerPair = 3;

    // Evidence beyond chance at which a pair begins to count, and at which it counts in full.
    private const double FirstBelieved = 0.5;
    private const double FullyBelieved = 3.5;

    // Where no factor matters alone, a pair needs this much more, and the logarithm of the number of perils too.
    // A table of many cells needs the logarithm of their number, since thin cells overstate its evidence.
    private const double WithoutMainEffects = 3.5;

    private readonly List<TunedTerm> _found = [];
    private readonly Dictionary<TunedTerm, double> _temperedEvidence = [];
    private int _candidates;

    public IReadOnlyList<TunedTerm> Found => _found;

    /// <summary>The most that any pair is believed.</summary>
    public double BestShare => _found.Select(pair => pair.Belief!.Value.Share).DefaultIfEmpty().Max();

    /// <summary>Adds the best pairs, a few at a time, while their evidence is beyond chance.</summary>
    public void Run()
    {
        int wanted = problem.Frame.Model.Automatic!.Interactions ?? DefaultPairs;
        List<TunedTerm> candidates = wanted > 0 ? [.. Candidates()] : [];
        _candidates = candidates.Count;
        while (_found.Count < wanted && candidates.Count > 0)
        {
            Screen(candidates);
            int room = wanted - _found.Count;
            var promising = candidates
                .Where(pair => EvidenceOf(pair) > ByChance(pair) / 2)
                .OrderByDescending(EvidenceOf);
            candidates = [.. promising.Take(ShortlistPerPair * (room + PairsPerRound))];
            TunedTerm[] chosen = [.. candidates.Where(pair => ShareOf(pair) > 0).Take(Math.Min(room, PairsPerRound))];
            if (chosen.Length == 0)
                return;

            candidates.RemoveAll(chosen.Contains);
            foreach (var pair in chosen)
                pair.Belief = new Belief(ShareOf(pair));
            _found.AddRange(chosen);
            Array.ForEach(chosen, fit.Add);
            fit.Tune(SweepsPerRound, only: chosen);
            Reweigh();
        }
    }

    /// <summary>A pair can lose its evidence once it is fitted, or once another explains the same.</summary>
    public void Reweigh()
    {
        double[] shares = [.. _found.Select(ShareOf)];
        foreach (var (pair, share) in _found.ToArray().Zip(shares))
        {
            pair.Belief = new Belief(share);
            if (share > 0)
                continue;
            _found.Remove(pair);
            fit.Remove(pair);
        }
    }

    /// <summary>The evidence that noise would reach. Each pair that is believed makes another more likely.</summary>
    private double ByChance(TunedTerm pair)
    {
        double believed = _found.Where(other => other != pair).Sum(other => other.Belief!.Value.Share);
        double forTable = Math.Max(WithoutMainEffects, Math.Log(pair.Cells.Count));
        double surcharge = (1 - significance) * (forTable + Math.Log(problem.Frame.Data.Perils.Count));
        return surcharge + Math.Log(_candidates / (1 + believed));
    }

    private double EvidenceOf(TunedTerm pair) =>
        Math.Min(pair.Evidence, _temperedEvidence.GetValueOrDefault(pair, double.PositiveInfinity));

    private double ShareOf(TunedTerm pair) =>
        Evidences.Ramp(EvidenceOf(pair) - ByChance(pair), FirstBelieved, FullyBelieved);

    /// <summary>
    /// Every pair that could be added. A dropped main effect is no bar: two factors can matter only together.
    /// </summary>
    private IEnumerable<TunedTerm> Candidates()
    {
        bool CanInteract(CodedFactor factor) =>
            factor.Factor is { Location: null, Fixed.Count: 0, IsNested: false, Neutralise: false }
            && problem.Frame.ScaleOf(factor).Years.Count(years => years > 0) > 1;
        CodedFactor[] factors = Array.FindAll(problem.Factors, CanInteract);
        var named = problem.Frame.TunedPairsAmong(factors);
        var pairs = new PairTerms(problem, fit);
        return from first in factors.Index()
            from second in factors.Skip(first.Index + 1)
            where !named.Any(pair => pair.Contains(first.Item) && pair.Contains(second))
            select pairs.Of(first.Item, second);
    }

    private void Screen(List<TunedTerm> candidates)
    {
        var sums = fit.SumsOf(candidates);
        calculation.For(candidates.Count, pair => candidates[pair].Tune(sums[pair], fit.Rows.Power, fit.Dispersion));
        if (tempered is null)
            return;
        foreach (var pair in candidates.Where(pair => ShareOf(pair) > 0 && !_temperedEvidence.ContainsKey(pair)))
            _temperedEvidence[pair] = tempered.EvidenceOf(pair);
    }
}
