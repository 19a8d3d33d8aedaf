namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// A component's named terms, fitted to <see cref="TemperedSizes"/> so that no single claim can pass for an effect. It
/// only judges evidence: the relativities are fitted to the real sizes.
/// </summary>
/// <remarks>
/// One fit is to the body of the sizes, where weak effects show best. The other keeps their tail, where a rare dear
/// level or a higher share of large claims shows. Its evidence is less sure, so it needs more.
/// </remarks>
internal sealed class TemperedFit
{
    /// <summary>What is taken off the evidence of the sizes with their tail.</summary>
    public const double DoubtOfTail = 2;

    /// <summary>On average. With more, the largest amounts are sums of many claims, and no accidents of one.</summary>
    private const double MostClaimsInAnAmount = 10;

    private TemperedFit(ComponentProblem problem, Calculation calculation)
    {
        Backfitter FitTo(TemperedSizes sizes)
        {
            var tempered = problem with { Observations = sizes.Observations };
            return NamedTerms.Fit(tempered, new DispersionEstimator(tempered), calculation);
        }

        double RealDispersionAround(Backfitter fit, double[] rates)
        {
            var real = new WorkingRows(problem.Observations, rates, problem.Family.Power, calculation);
            real.Balance();
            return new DispersionEstimator(problem).Estimate(real, fit.ParametersSoFar());
        }

        var body = TemperedSizes.OfBody(problem);
        Power = body.Power;
        Body = FitTo(body);

        // A pure premium's effects are partly on the number of claims, which no power has changed.
        double[] ratesOfBody = problem.Response == Response.Severity ? Untempered(Body.Rates()) : Body.Rates();
        WithTail = FitTo(TemperedSizes.WithTail(problem));
        RealDispersion = Math.Min(
            RealDispersionAround(Body, ratesOfBody),
            RealDispersionAround(WithTail, WithTail.Rates())
        );
    }

    /// <summary>To which the sizes of the body were raised.</summary>
    public double Power { get; }

    public Backfitter Body { get; }

    public Backfitter WithTail { get; }

    /// <summary>
    /// That of the real sizes around the closer fit. A fit to them would show less, by explaining a large claim away.
    /// </summary>
    public double RealDispersion { get; }

    /// <returns>Null for counts, and for sums of many claims, which hide their sizes.</returns>
    public static TemperedFit? Of(ComponentProblem problem, Calculation calculation)
    {
        if (problem.Family.IsOfCounts || problem.Frame.Data.HidesSingleClaims)
            return null;
        double claims = problem.Peril.Costs!.Counts.Sum(count => (double)count);
        int amounts = problem.Observations.Observed.Count(amount => amount > 0);
        return claims > MostClaimsInAnAmount * amounts ? null : new TemperedFit(problem, calculation.Aside());
    }

    /// <summary>What a table that is not yet fitted would add, to the fit that it adds more to.</summary>
    public double EvidenceOf(TunedTerm table) =>
        Math.Max(EvidenceIn(Body, table), EvidenceIn(WithTail, table) - DoubtOfTail);

    private static double EvidenceIn(Backfitter fit, TunedTerm table)
    {
        var tuner = table.Tuner(fit.Rows.Sum(table.Cells), fit.Rows.Power, fit.Dispersion);
        return Evidences.OfAny([.. tuner.Search(last: null).Select(peak => peak.Evidence)]);
    }

    /// <summary>The mean sizes that tempered ones stand for, up to a common factor.</summary>
    private double[] Untempered(double[] rates)
    {
        double mean = rates.Average();
        return Array.ConvertAll(rates, rate => Math.Pow(rate / mean, 1 / Power));
    }
}
