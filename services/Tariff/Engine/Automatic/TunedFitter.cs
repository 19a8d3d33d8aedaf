namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// Fits a component that has tuned terms: any of an automatic model, or one with a curve, a map or a direction.
/// </summary>
internal sealed class TunedFitter(ComponentProblem problem, Calculation calculation)
{
    // After the terms or the weights have changed.
    private const int RetuningSweeps = 2;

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

    public static bool IsNeededBy(ComponentProblem problem) =>
        problem.IsAutomatic || problem.Factors.Any(problem.Frame.IsTuned);

    /// <exception cref="InputException">There is no claim to fit on.</exception>
    public FittedComponent Fit(Detail detail)
    {
        GlmFitter.RequireClaims(problem, problem.Observations.Observed.Sum());
        var tempered = problem.IsAutomatic ? TemperedFit.Of(problem, calculation) : null;
        var dispersion = new DispersionEstimator(problem) { Least = tempered?.RealDispersion ?? 0 };
        var fit = NamedTerms.Fit(problem, dispersion, calculation);
        var selected = problem.IsAutomatic ? Select(fit, tempered) : SelectedTerms.All;
        bool hasSettled = Settle(fit);

        FittedTable[] exact = [.. fit.Terms.Select(term => FittedTable.Of(term, fit.Rows, fit.Dispersion))];
        double share = problem.Frame.Model.MergeShare ?? BinMerger.DefaultShare;
        FittedTable[] merged = Array.ConvertAll(exact, table => BinMerger.Merge(table, share));
        var withShrunkSlopes = problem with { SlopeShares = selected.SlopeShares };
        var tariff = new TunedComponent(
            withShrunkSlopes,
            MonotonePairs.Enforce(merged),
            PlainTermsOf(selected),
            calculation
        );
        var glm = tariff.Glm;
        if (!hasSettled)
            glm = glm with { Solution = glm.Solution with { Converged = false, Passes = fit.Sweeps } };
        GlmWarnings.Raise(glm, calculation);

        var fitted = new FittedComponent(tariff.ToComponent(), glm.Solution.Converged)
        {
            Significance = selected.Significance,
        };
        if (detail == Detail.None)
            return fitted;
        var evidence = tariff.Describe() with
        {
            Converged = fitted.Converged,
            Iterations = fit.Sweeps,
            Dropped = selected.Dropped,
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
            var onExactRows = merged[i];
            foreach (var (side, rows) in exact[i].Sides.Index())
                onExactRows = onExactRows.Parted(side, rows);
            double[] change = [.. onExactRows.Effects.Zip(exact[i].Effects, (after, before) => after - before)];
            var (fitted, actual) = fit.Rows.Sum(exact[i].Source.Cells);
            double LossAt(int cell, double eta) =>
                problem.Family.Row(actual[cell], fitted[cell], eta, Curvature.Observed).Loss;
            loss += change.Select((eta, cell) => LossAt(cell, eta) - LossAt(cell, 0)).Sum();
            fit.Rows.Shift(exact[i].Source.Cells, change);
        }

        return new Merging(withBins.Sum(i => exact[i].Cells), withBins.Sum(i => merged[i].Cells), 2 * loss);
    }

    /// <summary>Adds the pairs that the data show, and shrinks or drops the other terms by their evidence.</summary>
    private SelectedTerms Select(Backfitter fit, TemperedFit? tempered)
    {
        double ofNamedTerms = FlatRateTest.Significance(problem, fit, tempered, calculation);
        var pairs = new PairSearch(problem, fit, tempered, ofNamedTerms, calculation);
        pairs.Run();
        fit.Tune(RetuningSweeps);
        pairs.Reweigh();

        var evidence = new TermEvidence(fit, fit.Terms.Except(pairs.Found));
        double significance = Math.Max(ofNamedTerms, pairs.BestShare);
        var selected = TermSelection.Weigh(fit, evidence, significance, calculation);
        fit.UsePlainTerms(PlainTermsOf(selected), selected.SlopeShares);
        fit.Tune(RetuningSweeps);
        return selected;
    }

    private ModelTerm[] PlainTermsOf(SelectedTerms selected)
    {
        bool Stays(CodedFactor factor) =>
            !problem.IsAutomatic || factor.Factor.Neutralise || selected.SlopeShares.ContainsKey(factor);
        return Array.FindAll(problem.Frame.PlainTermsAmong(problem.Factors), term => Stays(term.Sides[0].Factor));
    }

    /// <returns>Whether the fit came to rest.</returns>
    private bool Settle(Backfitter fit)
    {
        double size = problem.IsAutomatic ? Math.Max(1, fit.Information / LargeBook) : 1;
        double tolerance = fit.Terms.Any(term => term.FixedStrength is not null) ? SettledExactly : Settled * size;
        int unaided = problem.IsAutomatic ? 0 : UnaidedSweeps;
        double gain = fit.Settle(tolerance, unaided);

        // A negative binomial's weights depend on its shape, whose inverse is the variance of the hidden risk.
        double variance = 0;
        for (int round = 0; round < MostShapeRounds && problem.EstimatesShape; round++)
        {
            double before = variance;
            variance = fit.WeighForNegativeBinomial() is { } shape ? 1 / shape : 0;
            if (round == 0)
                fit.Tune(RetuningSweeps);
            gain = fit.Settle(tolerance, unaided);
            if (Math.Abs(variance - before) <= ShapeTolerance * variance)
                break;
        }

        return gain < LargestGainIfConverged * size;
    }
}
