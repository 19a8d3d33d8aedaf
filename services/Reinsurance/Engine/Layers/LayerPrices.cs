namespace Ratewright.Reinsurance.Engine;

/// <param name="LayerLosses">Before the aggregate terms.</param>
/// <param name="ReinstatementPremium">Null where there is no initial premium to charge it on.</param>
public sealed record LayerYear(int Period, double LayerLosses, double Ceded, double? ReinstatementPremium);

/// <summary>A layer's terms applied to the observed claims.</summary>
/// <param name="BurningCost">The observed losses per year.</param>
/// <param name="BurningRate">The observed losses as a share of the gross claims.</param>
public sealed record LayerExperience(
    int Losses,
    double ObservedLosses,
    double BurningCost,
    double BurningRate,
    IReadOnlyList<LayerYear> Years
);

/// <summary>A layer's modelled year.</summary>
/// <param name="InitialPremium">The pure premium less the expected reinstatement premiums.</param>
/// <param name="Margin">The reinsurer's expected profit.</param>
public sealed record LayerModel(
    double PurePremium,
    double InitialPremium,
    double LoadedPremium,
    double Margin,
    double? StandardDeviation,
    double AttachmentProbability,
    double? ExhaustionProbability,
    double? RateOnLine,
    double ValueAtRisk,
    double TailValueAtRisk,
    IReadOnlyList<Exceedance> Curve,
    Grid Grid
);

public sealed record LayerPrice(
    string Name,
    double Attachment,
    double? Limit,
    LayerExperience? Experience,
    LayerModel? Model
);

/// <summary>One observed year: gross = net + ceded.</summary>
public sealed record ProgrammeYear(int Period, double Gross, double Ceded, double Net);

/// <summary>What a tower does for the insurer in a year.</summary>
/// <param name="Retained">Claims less recoveries, before premiums.</param>
/// <param name="SimulatedYears">0 when computed by FFT.</param>
public sealed record Programme(
    double Ceded,
    double Margin,
    Risk? Gross,
    Risk? Retained,
    IReadOnlyList<Exceedance> RetainedCurve,
    int SimulatedYears
);

public sealed record RetentionOption(double Retention, double PurePremium, double Margin, Risk? Retained);

/// <summary>The price of a tower. Amounts are for the shares placed.</summary>
public sealed record LayerPrices(
    double Confidence,
    double ClaimsPerYear,
    IReadOnlyList<LayerPrice> Layers,
    IReadOnlyList<ProgrammeYear> Years,
    Programme? Programme,
    IReadOnlyList<RetentionOption> Retentions
);
