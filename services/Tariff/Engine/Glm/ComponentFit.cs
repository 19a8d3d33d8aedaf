namespace Ratewright.Tariff.Engine;

/// <summary>What a component predicts.</summary>
public enum Response
{
    /// <summary>Claims per year.</summary>
    Frequency = 1,

    /// <summary>Cost per claim.</summary>
    Severity,

    /// <summary>Cost per year.</summary>
    PurePremium,
}

internal static class ResponseLabels
{
    public static string Label(this Response response) =>
        response switch
        {
            Response.Frequency => "frequency",
            Response.Severity => "severity",
            _ => "pure premium",
        };
}

/// <summary>One coefficient, on the log scale and per original unit of a numeric factor.</summary>
/// <param name="Lower">With <paramref name="Upper"/>, the relativity's 95% interval.</param>
/// <param name="Exposure">Years; for severity, claims.</param>
public sealed record LevelFit(
    string Level,
    LevelStatus Status,
    double Coefficient,
    double? StandardError,
    double Relativity,
    double? Lower,
    double? Upper,
    double Exposure,
    double Actual,
    double Expected
);

/// <summary>The likelihood-ratio test of leaving out a term, with the interactions that hold it.</summary>
public sealed record DropTest(double DevianceIncrease, double DegreesOfFreedom, double PValue);

public sealed record TermFit(string Name, IReadOnlyList<LevelFit> Levels, DropTest? DropTest);

/// <param name="Deviance">Summed over the held-out folds.</param>
public sealed record PenaltyTrial(double Penalty, double Deviance);

/// <summary>One GLM with a log link. Standard errors use the expected information, and Pearson's dispersion for gamma and Tweedie.</summary>
/// <param name="Parameters">Free coefficients; under a penalty, their effective number.</param>
public sealed record ComponentFit(
    string Peril,
    Response Response,
    string Family,
    int Rows,
    bool Converged,
    int Iterations,
    double Parameters,
    double Deviance,
    double NullDeviance,
    double LogLikelihood,
    double NullLogLikelihood,
    double Aic,
    double Dispersion,
    double? Shape,
    double? ShapeStandardError,
    double? Penalty,
    IReadOnlyList<PenaltyTrial> PenaltyTrials,
    double Intercept,
    double InterceptStandardError,
    double BaseRate,
    IReadOnlyList<TermFit> Terms
);
