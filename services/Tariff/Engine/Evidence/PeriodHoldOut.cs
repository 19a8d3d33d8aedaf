namespace Ratewright.Tariff.Engine;

/// <summary>
/// The model fitted again without the latest period, with all its choices, and scored on that period.
/// </summary>
/// <param name="ClaimsRatio">Predicted over observed; null for Tweedie.</param>
/// <param name="CostRatio">The same of the capped cost; null without amounts.</param>
/// <param name="FrequencyDevianceRemoved">
/// The share of a flat rate's deviance that the model removes, both at the period's own level.
/// </param>
public sealed record PeriodHoldOut(
    string Period,
    double Exposure,
    double? ClaimsRatio,
    double? CostRatio,
    double? FrequencyDevianceRemoved,
    double? CostDevianceRemoved,
    Ranking Ranking,
    IReadOnlyList<PeriodRelativity> Relativities
);
