namespace Ratewright.Tariff.Engine.ClaimSizes;

/// <param name="StandardError">From the observed information; null on a boundary.</param>
public sealed record SizeParameter(string Name, double Value, double? StandardError);

/// <summary>One distribution fitted to a peril's losses from the ground up.</summary>
/// <param name="Rank">From 1, by AIC.</param>
/// <param name="Distance">The largest gap between its survival function and the Kaplan-Meier curve.</param>
/// <param name="Mean">Null if it is infinite.</param>
/// <param name="OnBoundary">The likelihood rises without end towards a simpler distribution.</param>
public sealed record SizeFit(
    SizeDistribution Distribution,
    int Rank,
    IReadOnlyList<SizeParameter> Parameters,
    double LogLikelihood,
    double Aic,
    double Distance,
    double? Mean,
    bool OnBoundary
)
{
    internal static SizeFit Of(FittedLaw fit, int rank, KaplanMeier curve)
    {
        SizeParameter Parameter((string Name, double Value) parameter, int place) =>
            new(parameter.Name, parameter.Value, fit.StandardError(law => law.Parameters[place].Value));
        double Gap(SurvivalStep step)
        {
            double fitted = SizePoint.Fitted(fit.Law, curve, step.Amount);
            return Math.Max(step.Before - fitted, fitted - step.Survival);
        }

        return new SizeFit(
            fit.Distribution,
            rank,
            [.. fit.Law.Parameters.Select(Parameter)],
            fit.LogLikelihood,
            fit.Aic,
            Distance: curve.Steps.Max(Gap),
            Mean: double.IsFinite(fit.Law.Mean) ? fit.Law.Mean : null,
            fit.OnBoundary
        );
    }
}
