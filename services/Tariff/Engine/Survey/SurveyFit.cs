namespace Ratewright.Tariff.Engine;

/// <summary>One effect, in base-10 logarithms. A factor's effects sum to zero.</summary>
public sealed record SurveyEffect(string Level, double Effect, double StandardError);

/// <param name="FStatistic">Conditional: the term dropped from the full model.</param>
public sealed record SurveyTerm(
    string Name,
    double? FStatistic,
    int DegreesOfFreedom,
    double? PValue,
    IReadOnlyList<SurveyEffect> Effects
);

/// <summary>V(Y) = intercept + slope × E(Y) over the tariff's cells.</summary>
/// <param name="Multiplier">1 + 1.151 × slope.</param>
public sealed record VarianceRegression(
    int Cells,
    double Intercept,
    double Slope,
    double Correlation,
    double Multiplier
);

/// <summary>One linear model of the 1971 survey, on log10(claims / years + 1) or log10(cost).</summary>
/// <param name="Subpopulation">Empty for the whole portfolio.</param>
/// <param name="Deviance">The residual sum of squares.</param>
public sealed record SurveyFit(
    string Peril,
    Response Response,
    string Subpopulation,
    int Rows,
    double CentringTerm,
    double CentringStandardError,
    double ResidualVariance,
    int DegreesOfFreedom,
    double Deviance,
    double LogLikelihood,
    IReadOnlyList<SurveyTerm> Terms,
    VarianceRegression? Variance
);
