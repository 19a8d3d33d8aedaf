using System.Diagnostics.CodeAnalysis;
using Ratewright.Portfolios;

namespace Ratewright.BonusMalus.Service;

/// <summary>A request's drivers: what it gives, with the rest taken from its portfolio.</summary>
internal sealed class Drivers(V1.Population given, Portfolio? portfolio, ClaimHistories? histories)
{
    public Population Population { get; } =
        new(
            FrequencyOf(given, histories),
            given.Shape.If(given.HasShape),
            given.BasePremium.If(given.HasBasePremium),
            PurePremiumOf(portfolio)
        );

    /// <summary>The population with the portfolio's heterogeneity, unless a shape is given.</summary>
    public Population WithShape(Calculation calculation)
    {
        if (given.HasShape || histories is null)
            return Population;
        portfolio.WarnIfSummed(calculation);
        double? shape = histories.Heterogeneity(calculation).Fit(CountLaw.NegativeBinomial).Mixing.Shape;
        if (shape is null)
            calculation.Warn(
                "no_heterogeneity",
                "The drivers show no heterogeneity, so only the driver at the mean frequency is analysed."
            );
        return Population with { Shape = shape };
    }

    /// <returns>The problem, on the true claims if the settings ask for them to be estimated.</returns>
    public (HungerProblem Problem, TrueClaims? Correction) Problem(
        BonusMalusSystem system,
        V1.HungerSettings? settings,
        Calculation calculation
    )
    {
        var reported = AsReported(system, settings);
        if (settings.Correction.ToDomain() is { } family)
        {
            var truth = TrueClaims.Estimate(reported, family, calculation);
            return (reported with { Frequency = truth.Frequency, Sizes = truth.Severity }, truth);
        }

        bool usesPortfolioClaims = settings.Severity is null || !given.HasFrequency;
        if (usesPortfolioClaims)
            calculation.Warn(
                "claims_not_corrected",
                "The portfolio's reported claims are taken as all accidents, without correction for those that its drivers already keep to themselves. hunger.correction estimates the true ones."
            );
        return (reported, null);
    }

    /// <summary>The problem on the frequency and sizes as they are given or observed.</summary>
    public HungerProblem AsReported(BonusMalusSystem system, [NotNull] V1.HungerSettings? settings)
    {
        Require.That(settings is not null, "hunger", "is needed");
        double basePremium = Population.BasePremiumUnder(system)
            ?? throw new InputException("base_premium", "is needed without a portfolio's pure premium");
        var sizes = settings.Severity.ToDomain("hunger.severity") ?? ObservedSizes();
        return new HungerProblem(system, Population.Frequency, basePremium, settings.Interest, sizes);
    }

    private static double FrequencyOf(V1.Population given, ClaimHistories? histories)
    {
        if (given.HasFrequency)
            return given.Frequency;
        Require.That(histories is not null, "frequency", "is needed without a portfolio of policies");
        return histories.Frequency;
    }

    private static double? PurePremiumOf(Portfolio? portfolio) =>
        portfolio?.Quality is { HasAmounts: true, Exposure: > 0, ClaimCost: > 0 } quality
            ? quality.ClaimCost / quality.Exposure
            : null;

    private EmpiricalSeverity ObservedSizes()
    {
        Require.That(
            portfolio is { Quality: { ClaimCost: > 0, IsSummed: false } },
            "hunger.severity",
            "is needed without a portfolio of single claim costs"
        );
        return new EmpiricalSeverity(portfolio.Perils.SelectMany(peril => peril.Costs?.PerClaim() ?? []));
    }
}
