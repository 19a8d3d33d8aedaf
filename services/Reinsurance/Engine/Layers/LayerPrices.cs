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
)
{
    /// <summary>Of the burning cost; null without a payment pattern.</summary>
    public Settlement? Settlement { get; init; }
}

/// <summary>When a layer pays for one year's claims.</summary>
/// <param name="Payments">
/// At the end of years 1, 2 and so on, as the payments on each claim pass the attachment.
/// </param>
/// <param name="PresentValue">Of those payments, at the start of year 1; null without an interest rate.</param>
/// <param name="ProRataPresentValue">The same if the layer paid its part of each instalment, from the first.</param>
public sealed record Settlement(IReadOnlyList<double> Payments, double? PresentValue, double? ProRataPresentValue);

/// <summary>A layer's terms once its claims are settled under its index clause.</summary>
/// <param name="Factor">It multiplies the attachment, the limit and the aggregate terms.</param>
public sealed record IndexedTerms(double Factor, double Attachment, double? Limit);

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
)
{
    /// <summary>Its mean is that of the pure premium.</summary>
    public NumericalError? NumericalError { get; init; }

    /// <summary>Null where the severity is given.</summary>
    public PriceUncertainty? Uncertainty { get; init; }

    /// <summary>Of the pure premium; null without a payment pattern.</summary>
    public Settlement? Settlement { get; init; }
}

public sealed record LayerPrice(
    string Name,
    double Attachment,
    double? Limit,
    LayerExperience? Experience,
    LayerModel? Model
)
{
    /// <summary>Null without an index clause.</summary>
    public IndexedTerms? Indexed { get; init; }
}

/// <summary>One observed year: gross = net + ceded.</summary>
public sealed record ProgrammeYear(int Period, double Gross, double Ceded, double Net)
{
    /// <summary>
    /// Today's exposure over the year's, which has multiplied its losses; null where claims are not scaled.
    /// </summary>
    public double? ExposureScale { get; init; }
}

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

public sealed record RetentionOption(double Retention, double PurePremium, double Margin, Risk? Retained)
{
    /// <summary>Null where the severity is given.</summary>
    public PriceUncertainty? Uncertainty { get; init; }
}

/// <summary>The price of a tower. Amounts are for the shares placed.</summary>
public sealed record LayerPrices(
    double Confidence,
    double ClaimsPerYear,
    IReadOnlyList<LayerPrice> Layers,
    IReadOnlyList<ProgrammeYear> Years,
    Programme? Programme,
    IReadOnlyList<RetentionOption> Retentions
)
{
    /// <summary>Today's exposure over that of the mean year observed; null where claims are not scaled.</summary>
    public double? ExposureScale { get; init; }
}
