using Ratewright.Portfolios;

namespace Ratewright.BonusMalus.Service;

/// <summary>A request's drivers: what it gives, with the rest taken from its portfolio.</summary>
internal sealed class Drivers(V1.Population given, Portfolio? portfolio, ClaimHistories? histories)
{
    public Population Population { get; } =
        new(
            given.HasFrequency
                ? given.Frequency
                : histories?.Frequency
                    ?? throw new InputException("frequency", "is needed without a portfolio of policies"),
            given.Shape.If(given.HasShape),
            given.BasePremium.If(given.HasBasePremium),
            portfolio?.Quality is { HasAmounts: true, Exposure: > 0, ClaimCost: > 0 } quality
                ? quality.ClaimCost / quality.Exposure
                : null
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

    /// <param name="defaultCorrection">The correction to make if the settings name none.</param>
    /// <returns>The problem, on the true claims if they were estimated.</returns>
    public (HungerProblem Problem, TrueClaims? Correction) Problem(
        BonusMalusSystem system,
        V1.HungerSettings? settings,
        Calculation calculation,
        SizeFamily? defaultCorrection = null
    )
    {
        Require.That(settings is not null, "hunger", "is needed");
        var problem = new HungerProblem(
            system,
            Population.Frequency,
            Population.BasePremiumUnder(system)
                ?? throw new InputException("base_premium", "is needed without a portfolio's pure premium"),
            settings.Interest,
            settings.Severity.ToDomain("hunger.severity") ?? ObservedSizes()
        );
        if (
            (settings.Correction == V1.Correction.Unspecified ? defaultCorrection : (SizeFamily)settings.Correction) is
            { } family
        )
        {
            var estimate = TrueClaims.Estimate(problem, family, calculation);
            return (problem with { Frequency = estimate.Frequency, Sizes = estimate.Severity }, estimate);
        }

        if (settings.Severity is null || !given.HasFrequency)
            calculation.Warn(
                "claims_not_corrected",
                "The portfolio's reported claims are taken as all accidents, without correction for those that its drivers already keep to themselves. hunger.correction estimates the true ones."
            );
        return (problem, null);
    }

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
