namespace Ratewright.BonusMalus.Engine;

/// <summary>Hunger in the long run, per driver and year.</summary>
/// <param name="OwnCost">What the driver pays for unreported accidents, and so what the insurer saves.</param>
/// <param name="NetLoss">The insurer's lost premium less that saving.</param>
public sealed record HungerSummary(
    double Frequency,
    double Interest,
    double BasePremium,
    bool Converged,
    int Iterations,
    double MeanPremiumReportingAll,
    double MeanPremiumOptimal,
    double UnreportedShare,
    double ReportedFrequency,
    double OwnCost,
    double PremiumLoss,
    double NetLoss
);

/// <summary>A row of Lemaire's results table.</summary>
/// <param name="Retention">The largest accident worth paying oneself, at the start of a year with no claim yet.</param>
/// <param name="PeriodCost">The year's premium, plus own payments discounted from mid-year.</param>
public sealed record HungerState(
    string State,
    string ClassName,
    double Level,
    double Retention,
    double CostReportingAll,
    double CostOptimal,
    double ProbabilityUnreported,
    double ReportedFrequency,
    double PeriodCost,
    double ShareReportingAll,
    double ShareOptimal
);

public sealed record EntrySaving(string State, double Saving);

/// <summary>The optimal retentions under a system, and what they do.</summary>
public sealed record Hunger(
    string System,
    HungerSummary Summary,
    IReadOnlyList<HungerState> States,
    IReadOnlyList<EntrySaving> Savings
);

/// <summary>
/// Whether to report one claim. Costs are expected payments from the next renewal on, discounted to the accident.
/// </summary>
public sealed record ClaimAdvice(
    string System,
    string State,
    double Amount,
    bool Report,
    double Threshold,
    double CostIfReported,
    double CostIfKept
);
