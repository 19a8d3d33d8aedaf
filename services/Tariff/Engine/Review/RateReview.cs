namespace Ratewright.Tariff.Engine.Reviews;

internal enum ChangeCauseKind
{
    /// <summary>The claims as recorded, with the loadings, against the premiums as charged.</summary>
    Experience = 1,
    PremiumLevel,
    Development,
    SeverityTrend,
    FrequencyTrend,
    MinimumPremium,
    LateClaims,
    Recoveries,

    /// <summary>A rate book's choices: its change less the one indicated.</summary>
    RateBook,
}

/// <param name="Effect">As a share of the current premium.</param>
internal sealed record ChangeCause(ChangeCauseKind Kind, double Effect);

/// <summary>One period's claims against its premiums, as recorded and as projected.</summary>
internal sealed record PeriodLossRatio(
    string Period,
    double Exposure,
    double RecordedPremium,
    double RecordedCost,
    double CurrentPremium,
    double ProjectedCost
)
{
    public double RecordedLossRatio => RecordedCost / RecordedPremium;

    public double LossRatio => ProjectedCost / CurrentPremium;
}

/// <summary>
/// One level of a factor: its loss ratio on all periods, and its change on the rows reviewed, if it has any.
/// </summary>
internal sealed record LevelReview(
    string Factor,
    string Level,
    double Exposure,
    double LossRatio,
    double? LossRatioLower,
    double? LossRatioUpper,
    int Rows
)
{
    public double? CurrentPremium { get; init; }

    public double? NewPremium { get; init; }

    public double? Change => NewPremium / CurrentPremium - 1;

    public double? LimitedChange { get; init; }

    public double? Winners { get; init; }

    public double? Losers { get; init; }
}

/// <summary>
/// A new tariff against the premiums in force. Premiums are before tax, and current ones are on-level.
/// </summary>
/// <param name="ChangeLower">
/// With <paramref name="ChangeUpper"/>, the interval from random variation in the claims alone.
/// </param>
/// <param name="ChangeWithHigherTrend">If claims grow by a further 1% a year.</param>
/// <param name="Causes">Their effects sum to the change.</param>
internal sealed record RateReview(
    string Period,
    int Rows,
    double CurrentPremium,
    double NewPremium,
    double? ChangeLower,
    double? ChangeUpper,
    double? ChangeWithHigherTrend,
    IReadOnlyList<ChangeCause> Causes,
    double LossRatio,
    IReadOnlyList<PeriodLossRatio> Periods,
    IReadOnlyList<LevelReview> Levels,
    Movement Movement,
    IReadOnlyList<ChangeBand> Changes,
    LimitedRenewals? Limited
)
{
    /// <summary>The change indicated.</summary>
    public double Change => NewPremium / CurrentPremium - 1;

    /// <summary>The day on which the rows reviewed are in force; empty if they are a period's.</summary>
    public string InForceOn { get; init; } = "";

    /// <summary>The losses expected of the rows reviewed.</summary>
    public double PurePremium { get; init; }

    public IReadOnlyList<CoverReview> Covers { get; init; } = [];

    /// <summary>The change indicated under each method that could develop the triangles.</summary>
    public IReadOnlyList<double> ChangesByMethod { get; init; } = [];

    public PremiumLift? DoubleLift { get; init; }

    /// <summary>For a rate book, the change that its model indicates.</summary>
    public double? IndicatedChange { get; init; }

    /// <summary>What the rows would pay, under any limits, over what they were charged, less 1.</summary>
    public double ChangeOnCharged { get; init; }

    public Movement? MovementOnCharged { get; init; }
}
