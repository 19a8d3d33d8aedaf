namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// Fits a component that has tuned terms: any of an automatic model, or one with a curve, a map or a direction.
/// </summary>
internal sealed class TunedFitter(ComponentProblem problem, Calculation calculation)
{
    // The first steps are short, so that related factors share their common effect before any penalty is set for good.
    private const int SharingSweeps = 3;
    private const double SharedStep = 0.4;
    private const int TuningSweeps = 4;

    // What a sweep may still gain, in log-likelihood. A table without a penalty is held to the digits of a plain fit.
    private const double Settled = 5e-3;
    private const double SettledExactly = 1e-11;
    private const double LargestGainIfConverged = 0.05;

    // In claims. Beyond it the gain allowed grows with the book, which holds the relativities to the same digits.
    private const double LargeBook = 10_000;

    // A model whose terms are given has few that overlap, and mostly settles within so many sweeps.
    private const int UnaidedSweeps = 20;

    private const int MostShapeRounds = 20;
    private const double ShapeTolerance = 1e-4;

    private ModelTerm[] _plainTerms = problem.Frame.PlainTermsAmong(problem.Factors);
    private IReadOnlyList<DroppedTerm> _dropped = [];
    private Dictionary<CodedFactor, double> _slopeShares = [];

    private bool IsAutomatic => problem.Frame.Model.Automatic is not null;

    public static bool IsNeededBy(ComponentProblem problem) =>
        problem.Frame.Model.Automatic is not null || problem.Factors.Any(problem.Frame.IsTuned);

    /// <exception cref="InputException">There is no claim to fit on.</exception>
    public FittedComponent Fit(Detail detail)
    {
        GlmFitter.RequireClaims(problem, problem.Observations.Observed.Sum());
        var tables = new TunedTerms(problem, calculation);
        var fit = FitNamedTerms(tables);
        if (IsAutomatic)
            Select(fit, tables);
        bool hasSettled = Settle(fit);

        FittedTable[] exact = [.. fit.Terms.Select(term => FittedTable.Of(term, fit.Rows, fit.Dispersion))];
        double share = problem.Frame.Model.MergeShare ?? BinMerger.DefaultShare;
        FittedTable[] merged = Array.ConvertAll(exact, table => BinMerger.Merge(table, share));
        var tariff = new TunedComponent(
            problem with
            {
                SlopeShares = _slopeShares,
            },
            MonotonePairs.Enforce(merged),
            _plainTerms,
            calculation
        );
        var glm = tariff.Glm;
        if (!hasSettled)
            glm = glm with { Solution = glm.Solution with { Converged = false, Passes = fit.Sweeps } };
        GlmWarnings.Raise(glm, calculation);

        var fitted = new FittedComponent(tariff.ToComponent(), glm.Solution.Converged);
        if (detail == Detail.None)
            return fitted;
        var evidence = tariff.Describe() with
        {
            Converged = fitted.Converged,
            Iterations = fit.Sweeps,
            Dropped = _dropped,
            Merging = exact.Any(BinMerger.HasBins) ? CostOfMerging(exact, merged, fit) : null,
        };
        return fitted with { Glm = evidence };
    }

    /// <summary>
    /// Moves the working rows from the exact tables to the merged ones, and adds up what each move loses.
    /// </summary>
    private Merging CostOfMerging(FittedTable[] exact, FittedTable[] merged, Backfitter fit)
    {
        int[] withBins = Selection.Where(exact.Length, i => BinMerger.HasBins(exact[i]));
        double loss = 0;
        foreach (int i in withBins)
        {
            var blurred = exact[i]
                .Sides.Index()
                .Aggregate(merged[i], (table, side) => table.Parted(side.Index, side.Item));
            double[] change = [.. blurred.Effects.Zip(exact[i].Effects, (after, before) => after - before)];
            var (fitted, actual) = fit.Rows.Sum(exact[i].Source.Cells);
            double LossAt(int cell, double eta) =>
                problem.Family.Row(actual[cell], fitted[cell], eta, Curvature.Observed).Loss;
            loss += change.Select((eta, cell) => LossAt(cell, eta) - LossAt(cell, 0)).Sum();
            fit.Rows.Shift(exact[i].Source.Cells, change);
        }

        return new Merging(withBins.Sum(i => exact[i].Cells), withBins.Sum(i => merged[i].Cells), 2 * loss);
    }

    /// <summary>The main effects, and then the pairs that the model names.</summary>
    private Backfitter FitNamedTerms(TunedTerms tables)
    {
        var tuned = problem.Factors.Where(problem.Frame.IsTuned).ToLookup(factor => factor.Factor.IsNested);
        var fit = new Backfitter(problem, tuned[false].Select(tables.MainEffect), calculation);

        // Plain terms have no penalty to hold them back, so they join once the others have had their say.
        fit.Tune(SharingSweeps, SharedStep);
        fit.UsePlainTerms(_plainTerms);
        fit.Tune(TuningSweeps);

        // A nested factor could stand in for its parent, so it joins once the parent has taken what is its own.
        foreach (var factor in tuned[true])
        {
            fit.Add(tables.MainEffect(factor));
            fit.Tune(TuningSweeps);
        }

        var pairs = problem.Frame.TunedPairsAmong(problem.Factors);
        foreach (var pair in pairs)
            fit.Add(tables.Pair(pair[0], pair[1]));
        fit.Tune(pairs.Length > 0 ? TuningSweeps : 0);
        return fit;
    }

    private void Select(Backfitter fit, TunedTerms tables)
    {
        var pairs = new PairSearch(problem, fit, tables, calculation);
        pairs.Run();
        fit.Tune(TuningSweeps / 2);
        pairs.Reweigh();

        var selection = new TermSelection(fit, pairs, calculation);
        _slopeShares = selection.Weigh();
        _dropped = selection.Dropped;
        _plainTerms = Array.FindAll(_plainTerms, term =>
            term.Sides[0].Factor.Factor.Neutralise || _slopeShares.ContainsKey(term.Sides[0].Factor)
        );
        fit.UsePlainTerms(_plainTerms, _slopeShares);
        fit.Tune(TuningSweeps / 2);
    }

    /// <returns>Whether the fit came to rest.</returns>
    private bool Settle(Backfitter fit)
    {
        double size = IsAutomatic ? Math.Max(1, fit.Information / LargeBook) : 1;
        double tolerance = fit.Terms.Any(term => term.FixedStrength is not null) ? SettledExactly : Settled * size;
        int unaided = IsAutomatic ? 0 : UnaidedSweeps;
        double gain = fit.Settle(tolerance, unaided);
        double variance = 0;
        for (int round = 0; round < MostShapeRounds && problem.EstimatesShape; round++)
        {
            double before = variance;
            variance = 1 / fit.WeighForNegativeBinomial() ?? 0;
            if (round == 0)
                fit.Tune(TuningSweeps / 2);
            gain = fit.Settle(tolerance, unaided);
            if (Math.Abs(variance - before) <= ShapeTolerance * variance)
                break;
        }

        return gain < LargestGainIfConverged * size;
    }
}
