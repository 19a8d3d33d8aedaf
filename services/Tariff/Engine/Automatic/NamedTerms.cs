namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The first stage of a tuned fit: the main effects, and then the pairs that the model names.</summary>
internal static class NamedTerms
{
    // The first steps are short, so that related factors share their common effect before any penalty is set for good.
    private const int SharingSweeps = 3;
    private const double SharedStep = 0.4;
    private const int TuningSweeps = 4;

    public static Backfitter Fit(ComponentProblem problem, DispersionEstimator dispersion, Calculation calculation)
    {
        var mainEffects = new MainEffectTerms(problem, calculation);
        CodedFactor[] tuned = Array.FindAll(problem.Factors, problem.Frame.IsTuned);
        var unnested = tuned.Where(factor => !factor.Factor.IsNested);
        var fit = new Backfitter(problem, unnested.Select(mainEffects.Of), dispersion, calculation);

        // Plain terms have no penalty to hold them back, so they join once the tables have taken their share.
        fit.HeldDispersion = dispersion.AtFirst;
        fit.Tune(SharingSweeps, SharedStep);
        if (fit.HeldDispersion is not null)
            fit.Tune(TuningSweeps);
        fit.HeldDispersion = null;
        fit.UsePlainTerms(problem.Frame.PlainTermsAmong(problem.Factors));
        fit.Tune(TuningSweeps);

        // A nested factor could stand in for its parent, so it joins once the parent has taken what is its own.
        foreach (var factor in tuned.Where(factor => factor.Factor.IsNested))
        {
            fit.Add(mainEffects.Of(factor));
            fit.Tune(TuningSweeps);
        }

        var namedPairs = problem.Frame.TunedPairsAmong(problem.Factors);
        if (namedPairs.Length == 0)
            return fit;
        var pairs = new PairTerms(problem, fit);
        foreach (var factors in namedPairs)
            fit.Add(pairs.Of(factors[0], factors[1]));
        fit.Tune(TuningSweeps);
        return fit;
    }
}
