using System.Diagnostics.CodeAnalysis;
using Ratewright.Portfolios;

namespace Ratewright.BonusMalus.Service;

/// <summary>A request's drivers: what it gives, with the rest taken from its portfolio.</summary>
internal sealed class Drivers(V1.Population given, Portfolio? portfolio, ClaimHistories? histories)
{
    // Every round of Lemaire's equations reads each band for each state.
    private const int MostBands = 10_000;

    public Population Population { get; } =
        new(
            FrequencyOf(given, histories),
            given.Shape.If(given.HasShape),
            given.BasePremium.If(given.HasBasePremium),
            PurePremiumOf(portfolio)
        );

    private bool CountsAreIndicator => portfolio is { Quality.CountsAreIndicator: true };

    /// <summary>The population with the portfolio's heterogeneity, unless a shape is given.</summary>
    public Population WithShape(Calculation calculation)
    {
        if (given.HasShape || histories is null)
            return Population;
        double? shape = EstimateShape(histories, calculation);
        if (CountsAreIndicator)
            calculation.Warn(
                "heterogeneity_unknown",
                "The claim counts only say whether a policy claimed, so they understate the heterogeneity of drivers. "
                    + "Give bonus_malus.shape for figures on the whole portfolio."
            );
        else if (shape is null)
            calculation.Warn(
                "no_heterogeneity",
                "The drivers show no heterogeneity, so only the driver at the mean frequency is analysed."
            );
        return Population with { Shape = shape };
    }

    /// <exception cref="InputException">The shape is left to a portfolio that cannot give one.</exception>
    public Population ToDesignFor(Calculation calculation)
    {
        if (given.HasShape || histories is null)
            return Population;
        Require.That(
            !CountsAreIndicator,
            "shape",
            "is needed, since the portfolio's counts only say whether a policy claimed, and not how much drivers differ"
        );
        double? shape = EstimateShape(histories, calculation);
        Require.That(
            shape is not null,
            "shape",
            "is needed: the portfolio's drivers show no heterogeneity for a scale to price"
        );
        return Population with { Shape = shape };
    }

    public DesignHunger HungerToDesignFor(V1.HungerSettings settings, Calculation calculation)
    {
        Require.That(
            settings.Correction == V1.Correction.Unspecified,
            "hunger.correction",
            "needs the system under which the claims were reported: "
                + "give the frequency and severity that EstimateTrueClaims returns"
        );
        WarnIfNotCorrected(settings, calculation);
        return new DesignHunger(settings.Interest, SizesOf(settings));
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
            var truth = TrueClaims.Estimate(reported, Mix(calculation), family, calculation);
            return (reported with { Frequency = truth.Frequency, Sizes = truth.Severity }, truth);
        }

        WarnIfNotCorrected(settings, calculation);
        return (reported, null);
    }

    /// <summary>How much the drivers differ. A shape that is given is the true one, and a portfolio's is not.</summary>
    public DriverMix Mix(Calculation calculation)
    {
        if (given.HasShape)
            return DriverMix.OfAccidents(given.Shape);
        if (histories is null || CountsAreIndicator || portfolio is { Quality.IsSummed: true })
            return DriverMix.Unknown;
        WarnIfTariffVaries(histories, calculation);
        return EstimateShape(histories, calculation) is { } shape
            ? DriverMix.OfReportedClaims(shape, histories.UsualYears())
            : DriverMix.Unknown;
    }

    /// <summary>The problem on the frequency and sizes as they are given or observed.</summary>
    public HungerProblem AsReported(BonusMalusSystem system, [NotNull] V1.HungerSettings? settings)
    {
        Require.That(settings is not null, "hunger", "is needed");
        double basePremium = Population.BasePremiumUnder(system)
            ?? throw new InputException("base_premium", "is needed without a portfolio's pure premium");
        return new HungerProblem(system, Population.Frequency, basePremium, settings.Interest, SizesOf(settings));
    }

    private static double FrequencyOf(V1.Population given, ClaimHistories? histories)
    {
        if (given.HasFrequency)
            return given.Frequency;
        Require.That(histories is not null, "frequency", "is needed without a portfolio of policies");
        return histories.ProjectedFrequency;
    }

    private static double? PurePremiumOf(Portfolio? portfolio) =>
        portfolio?.Quality is { HasAmounts: true, Exposure: > 0, ClaimCost: > 0 } ? portfolio.Basis.PurePremium : null;

    private double? EstimateShape(ClaimHistories evidence, Calculation calculation)
    {
        portfolio.WarnIfSummed(calculation);
        return evidence.Heterogeneity(calculation).Fit(CountLaw.NegativeBinomial).Mixing.Shape;
    }

    /// <summary>The retentions of a dear class depend on its own premium, which the system does not tell.</summary>
    private static void WarnIfTariffVaries(ClaimHistories evidence, Calculation calculation)
    {
        const double LeastVariation = 0.25;
        if (evidence.Fitted is not { } fitted)
            return;
        double years = evidence.Exposure.Sum();
        double mean = fitted.Zip(evidence.Exposure, (own, weight) => weight * own).Sum() / years;
        double variance =
            fitted.Zip(evidence.Exposure, (own, weight) => weight * Math.Pow(own - mean, 2)).Sum() / years;
        double variation = Math.Sqrt(variance) / mean;
        if (variation >= LeastVariation)
            calculation.Warn(
                "correction_for_mean_class",
                $"The tariff's frequencies vary by {variation:P0} about their mean, but the correction for hunger is "
                    + "for its mean class. If dearer classes pay more, the true frequency is understated; if all pay "
                    + "one base premium, the true shape is. Correct each class in a study of its own, with "
                    + "policies.where."
            );
    }

    private void WarnIfNotCorrected(V1.HungerSettings settings, Calculation calculation)
    {
        bool usesPortfolioClaims = settings.Severity is null || !given.HasFrequency;
        if (usesPortfolioClaims)
            calculation.Warn(
                "claims_not_corrected",
                "The portfolio's reported claims are taken as all accidents, without correction for those that its "
                    + "drivers already pay themselves, so the hunger for bonus is understated. Set hunger.correction "
                    + "to estimate the true claims."
            );
    }

    private Severity SizesOf(V1.HungerSettings settings)
    {
        int bands = settings.Severity?.Bands.Count ?? 0;
        Require.That(bands <= MostBands, "hunger.severity.bands", $"give at most {MostBands:N0}, or else a sample");
        return settings.Severity.ToDomain("hunger.severity") ?? ObservedSizes();
    }

    private EmpiricalSeverity ObservedSizes()
    {
        Require.That(
            portfolio is { Quality: { ClaimCost: > 0, IsSummed: false } },
            "hunger.severity",
            "is needed without a portfolio of individual claim amounts"
        );
        return new EmpiricalSeverity(portfolio.Basis.Costs.WholeClaims().PerClaim());
    }
}
