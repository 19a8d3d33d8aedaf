namespace Ratewright.Tariff.Engine;

/// <summary>Predicted over observed, before balancing. Costs are the capped ones.</summary>
public sealed record OffBalance(string Peril, double? ClaimsRatio, double? CostRatio);

/// <summary>The fitted pure premiums, or frequencies without amounts, of the rows at one level.</summary>
public sealed record PremiumRange(string Factor, string Level, double Minimum, double Mean, double Maximum);

/// <summary>A fitted model with its evidence.</summary>
/// <param name="Components">The GLMs; empty for the survey method.</param>
/// <param name="Surveys">The survey method's linear models.</param>
/// <param name="Rating">Null unless every component converged.</param>
/// <param name="FittedFrequency">Each row's claims per year over all perils; null for Tweedie.</param>
public sealed record ModelFit(
    string Name,
    bool Converged,
    double Exposure,
    IReadOnlyList<ComponentFit> Components,
    IReadOnlyList<SurveyFit> Surveys,
    IReadOnlyList<PremiumRange> PremiumRanges,
    IReadOnlyList<OffBalance> Balance,
    Ranking? Ranking,
    Rating? Rating,
    double[]? FittedFrequency
);

/// <summary>A model's score on rows that it was not fitted on.</summary>
/// <param name="FrequencyDeviance">Poisson deviance.</param>
/// <param name="CostDeviance">Tweedie deviance at power 1.5 of the capped cost.</param>
public sealed record FoldScore(
    string Model,
    int Fold,
    double Exposure,
    double? FrequencyDeviance,
    double? CostDeviance,
    Ranking Ranking
);
