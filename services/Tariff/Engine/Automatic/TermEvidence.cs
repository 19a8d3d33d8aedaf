namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>What a fit says of each term that an automatic model may drop: the tables, and then the slopes.</summary>
internal sealed class TermEvidence
{
    private readonly Backfitter _fit;

    /// <param name="tables">Of the fit. Those that must stay are passed over.</param>
    public TermEvidence(Backfitter fit, IEnumerable<TunedTerm> tables)
    {
        _fit = fit;
        Tables = [.. tables.Where(MayBeDropped)];
        Sums = fit.SumsOf(Tables);
        Slopes = SlopeEvidence.Of(fit);
        ByTerm = [.. Tables.Select(table => table.Evidence), .. Slopes.Select(slope => slope.Evidence)];
    }

    public TunedTerm[] Tables { get; }

    /// <summary>By table.</summary>
    public CellSums[] Sums { get; }

    public SlopeEvidence[] Slopes { get; }

    /// <summary>Each term's evidence, at the variance that suits it best.</summary>
    public double[] ByTerm { get; }

    /// <summary>By term, its chi-squared statistic over its degrees of freedom: about 1 for noise.</summary>
    public double[] MeanSquares() =>
        [
            .. Tables.Zip(Sums, (table, sums) => table.MeanSquare(sums, _fit.Dispersion)),
            .. Slopes.Select(slope => slope.MeanSquare),
        ];

    public FactorPrior Pooled(Calculation calculation)
    {
        var tuners = Tables.Zip(Sums, (table, sums) => table.Tuner(sums, _fit.Rows.Power, _fit.Dispersion));
        IEvidenceByVariance[] terms = [.. tuners, .. Slopes];
        return new FactorPrior(terms, _fit.Information, calculation);
    }

    /// <summary>Fixed relativities must stay, as must a protected column, lest others stand in for it.</summary>
    private static bool MayBeDropped(TunedTerm term) =>
        term.FixedEffects is null && !term.Sides[0].Factor.Factor.Neutralise;
}
