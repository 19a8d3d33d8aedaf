namespace Ratewright.Tariff.Engine;

/// <param name="Factor">Multiplies each claim.</param>
/// <param name="CountFactor">Multiplies their number, for those reported late.</param>
internal sealed record PeriodDevelopment(string Period, double? Factor, double? CountFactor);

/// <param name="Factor">Today's rates over the period's.</param>
internal sealed record PremiumLevel(string Period, double Factor);

/// <summary>How past claims and premiums are brought to the period being priced. Trends are yearly rates.</summary>
/// <param name="From">The year of a portfolio without periods.</param>
/// <param name="To">The year being priced.</param>
/// <param name="Ladder">Gives the development in place of factors.</param>
internal sealed record ProjectionSettings(
    int? From,
    int? To,
    IReadOnlyList<PeriodDevelopment> Development,
    ChainLadder? Ladder,
    double SeverityTrend,
    double FrequencyTrend,
    IReadOnlyList<PremiumLevel> PremiumLevels
);

/// <summary>What brings one period to the year being priced.</summary>
/// <param name="Development">Multiplies each claim.</param>
/// <param name="CountFactor">Multiplies their number, for those reported late.</param>
/// <param name="SeverityFactor">The trend of each claim.</param>
/// <param name="FrequencyFactor">The trend of their number.</param>
internal sealed record PeriodFactors(
    int Period,
    double YearsAhead,
    double Development,
    double CountFactor,
    double SeverityFactor,
    double FrequencyFactor,
    double PremiumLevel
)
{
    public static PeriodFactors None { get; } = new(0, 0, 1, 1, 1, 1, 1);

    public bool ChangesNothing => this with { Period = 0 } == None;

    public double OnSize => Development * SeverityFactor;

    public double OnCount => CountFactor * FrequencyFactor;
}
