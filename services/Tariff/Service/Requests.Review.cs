using Ratewright.Portfolios;
using Ratewright.Tariff.Engine.Projections;
using Ratewright.Tariff.Engine.Reviews;

namespace Ratewright.Tariff.Service;

// The projection, the rate review and monitoring.
internal static partial class Requests
{
    public static ProjectionSettings ToDomain(this V1.ProjectionSettings settings, Calculation calculation) =>
        new(
            settings.From.If(settings.HasFrom),
            settings.To.If(settings.HasTo),
            [.. settings.Development.Select(ToDomain)],
            settings.Triangle?.ToDomain(calculation),
            settings.SeverityTrend,
            settings.FrequencyTrend,
            [.. settings.PremiumLevels.Select(level => new PremiumLevel(level.Period, level.Factor))]
        )
        {
            Perils = [.. settings.Perils.Select(ToDomain)],
            Effective = settings.Effective,
            RatesMonths = settings.RatesMonths.If(settings.HasRatesMonths),
            PolicyMonths = settings.PolicyMonths.If(settings.HasPolicyMonths),
            RateChanges = [.. settings.RateChanges.Select(change => (change.Date, change.Change))],
        };

    public static ProjectedBook ToBook(this Portfolio portfolio, V1.ReviewRows? rows = null) =>
        new(portfolio.Basis, portfolio.RequirePolicies().ToRatingData(), (ReviewRule)(rows ?? default));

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

    private static PerilProjectionSettings ToDomain(V1.PerilProjectionSettings own) =>
        new(
            own.Peril,
            [.. own.Development.Select(ToDomain)],
            own.SeverityTrend.If(own.HasSeverityTrend),
            own.FrequencyTrend.If(own.HasFrequencyTrend)
        );
}
