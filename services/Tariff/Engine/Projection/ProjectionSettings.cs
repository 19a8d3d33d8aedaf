namespace Ratewright.Tariff.Engine.Projections;

/// <param name="Factor">Multiplies each claim.</param>
/// <param name="CountFactor">Multiplies their number, for IBNR claims.</param>
internal sealed record PeriodDevelopment(string Period, double? Factor, double? CountFactor);

/// <param name="Factor">The on-level factor: today's rates over the period's.</param>
internal sealed record PremiumLevel(string Period, double Factor);

/// <summary>One peril's own settings. What is null or empty is the section's.</summary>
internal sealed record PerilProjectionSettings(
    string Peril,
    IReadOnlyList<PeriodDevelopment> Development,
    double? SeverityTrend,
    double? FrequencyTrend
);

/// <summary>How past claims and premiums are brought to the period being priced. Trends are yearly rates.</summary>
/// <param name="From">The year of a portfolio without periods.</param>
/// <param name="To">The year being priced.</param>
/// <param name="Triangles">Give the development in place of factors.</param>
internal sealed record ProjectionSettings(
    int? From,
    int? To,
    IReadOnlyList<PeriodDevelopment> Development,
    TriangleSettings? Triangles,
    double SeverityTrend,
    double FrequencyTrend,
    IReadOnlyList<PremiumLevel> PremiumLevels
)
{
    public IReadOnlyList<PerilProjectionSettings> Perils { get; init; } = [];

    /// <summary>The day on which the new rates start, in place of <see cref="To"/>; empty if none is given.</summary>
    public string Effective { get; init; } = "";

    public int? RatesMonths { get; init; }

    public int? PolicyMonths { get; init; }

    /// <summary>In place of <see cref="PremiumLevels"/>.</summary>
    public IReadOnlyList<(string Date, double Change)> RateChanges { get; init; } = [];

    public bool LooksAhead => To is not null || Effective.Length > 0;

    /// <summary>The settings that hold for one peril.</summary>
    public ProjectionSettings Of(string peril)
    {
        if (Perils.FirstOrDefault(own => Level.SameName(own.Peril, peril)) is not { } own)
            return this;
        var trended = this with
        {
            SeverityTrend = own.SeverityTrend ?? SeverityTrend,
            FrequencyTrend = own.FrequencyTrend ?? FrequencyTrend,
        };

        if (own.Development.Count == 0)
            return trended;

        // A peril's own factors replace the triangles. Its count factors alone do not.
        bool hasFactors = own.Development.Any(entry => entry.Factor is not null);
        return trended with { Development = own.Development, Triangles = hasFactors ? null : Triangles };
    }
}
