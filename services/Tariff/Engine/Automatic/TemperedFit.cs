namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// A component's named terms, fitted to <see cref="TemperedSizes"/> so that no single claim can pass for an effect. It
/// only judges evidence: the relativities are fitted to the real sizes.
/// </summary>
internal sealed class TemperedFit
{
    private TemperedFit(ComponentProblem problem, Calculation calculation)
    {
        Sizes = TemperedSizes.Of(problem);
        var tempered = problem with { Observations = Sizes.Observations };
        Fit = NamedTerms.Fit(tempered, new DispersionEstimator(tempered), calculation);

        // A pure premium's effects are partly on the number of claims, which no power has changed.
        double[] rates = problem.Response == Response.Severity ? Untempered(Fit.Rates()) : Fit.Rates();
        var real = new WorkingRows(problem.Observations, rates, problem.Family.Power, calculation);
        real.Balance();
        RealDispersion = new DispersionEstimator(problem).Estimate(real, Fit.ParametersSoFar());
    }

    public TemperedSizes Sizes { get; }

    public Backfitter Fit { get; }

    /// <summary>
    /// That of the real sizes around this fit. A fit to them would show less, by explaining a large claim away.
    /// </summary>
    public double RealDispersion { get; }

    /// <returns>Null for counts, and for summed cells, which hide their claims' sizes.</returns>
    public static TemperedFit? Of(ComponentProblem problem, Calculation calculation) =>
        problem.Family.IsOfCounts || problem.Frame.Data.HidesSingleClaims
            ? null
            : new TemperedFit(problem, calculation.Aside());

    /// <summary>What a table that is not yet fitted would add.</summary>
    public double EvidenceOf(TunedTerm table)
    {
        var tuner = table.Tuner(Fit.Rows.Sum(table.Cells), Fit.Rows.Power, Fit.Dispersion);
        return Evidences.OfAny([.. tuner.Search(last: null).Select(peak => peak.Evidence)]);
    }

    /// <summary>The mean sizes that tempered ones stand for, up to a common factor.</summary>
    private double[] Untempered(double[] rates)
    {
        double mean = rates.Average();
        return Array.ConvertAll(rates, rate => Math.Pow(rate / mean, 1 / Sizes.Power));
    }
}
