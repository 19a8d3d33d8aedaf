using Ratewright.Portfolios;

namespace Ratewright.Tariff.Service;

// The projection, the rate review and monitoring.
internal static partial class Requests
{
    public static ProjectionSettings ToDomain(this V1.ProjectionSettings settings, Calculation calculation) =>
        new(
            settings.From.If(settings.HasFrom),
            settings.To.If(settings.HasTo),
            [.. settings.Development.Select(ToDomain)],
            settings.Triangle?.Develop(calculation),
            settings.SeverityTrend,
            settings.FrequencyTrend,
            [.. settings.PremiumLevels.Select(level => new PremiumLevel(level.Period, level.Factor))]
        );

    public static History ToHistory(this Portfolio portfolio) =>
        History.Of(
            CalendarOf(portfolio),
            portfolio.ToRatingData(),
            portfolio.Premium,
            ClaimsOf(portfolio),
            portfolio.Costs.Period
        );

    public static ProjectedBook ToBook(this Portfolio portfolio) =>
        new(
            portfolio.RequirePolicies().ToRatingData(),
            portfolio.Premium,
            CalendarOf(portfolio),
            ClaimsOf(portfolio),
            portfolio.Costs.Period,
            portfolio.Projection is { } projection ? [.. FactorsOf(projection)] : []
        );

    /// <returns>Null if the settings limit nothing.</returns>
    public static RenewalRule? ToLimits(this V1.ReviewSettings? settings)
    {
        if (settings is not ({ HasMaxIncrease: true } or { HasMaxDecrease: true }))
            return null;
        var limits = new ChangeLimits(
            settings.MaxIncrease.If(settings.HasMaxIncrease),
            settings.MaxDecrease.If(settings.HasMaxDecrease)
        )
        {
            NewBusinessCeiling = settings.NewBusinessCeiling,
            AgainstCharged = settings.Against == V1.LimitsAgainst.Charged,
        };
        limits.Check("review");
        Require.That(Enum.IsDefined(settings.Restore), "review.restore", "must be renewals, none or everyone");
        Require.That(Enum.IsDefined(settings.Against), "review.against", "must be on_level or charged");
        return new RenewalRule(
            limits,
            settings.Restore == V1.Restore.Unspecified ? Restore.Renewals : (Restore)settings.Restore
        );
    }

    public static Mix ToDomain(this V1.Mix mix) =>
        new(
            mix.MeanPurePremium,
            [.. mix.Factors.Select(own => new FactorMix(own.Factor, own.Breaks, own.Levels, own.Shares))]
        );

    private static PeriodDevelopment ToDomain(V1.PeriodDevelopment entry) =>
        new(entry.Period, entry.Factor.If(entry.HasFactor), entry.CountFactor.If(entry.HasCountFactor));

    private static CalendarPeriod[] CalendarOf(Portfolio portfolio) =>
        [
            .. portfolio.Calendar.Select(period => new CalendarPeriod(
                period.Number,
                period.Label,
                period.Middle,
                period.CutShort
            )),
        ];

    private static ClaimCosts ClaimsOf(Portfolio portfolio) =>
        new(portfolio.Costs.Row, portfolio.Costs.Amount, portfolio.Costs.Count);

    // A stored projection keeps late claims and the frequency trend as one factor.
    private static IEnumerable<PeriodFactors> FactorsOf(PortfolioProjection projection) =>
        projection.Periods.Select(
            (period, i) =>
                new PeriodFactors(
                    period,
                    projection.YearsAhead[i],
                    projection.Development[i],
                    CountFactor: 1,
                    SeverityFactor: projection.Sizes[i] / projection.Development[i],
                    FrequencyFactor: projection.Counts[i],
                    projection.PremiumLevels[i]
                )
        );
}
