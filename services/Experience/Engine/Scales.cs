namespace Ratewright.Experience.Engine;

/// <summary>What to tabulate. A portfolio supplies the frequency and the mixing law where they are null.</summary>
/// <param name="Rules">Empty for Bayes if the mixing law is known or can be estimated, else for the classical rules.</param>
/// <param name="Trend">The frequency's yearly change.</param>
public sealed record ScaleSettings(
    double? Frequency,
    MixingLaw? Mixing,
    IReadOnlyList<RuleSpec> Rules,
    int Years = 5,
    int MaxClaims = 4,
    double Trend = 0
);

/// <summary>Experience-rating tables.</summary>
/// <param name="Mixing">The population on which balance is measured; geometric if nothing says otherwise.</param>
/// <param name="AfterTariff">The heterogeneity is what a tariff model leaves.</param>
public sealed record Scales(
    double Frequency,
    MixingLaw Mixing,
    double Variance,
    bool AfterTariff,
    IReadOnlyList<Scale> Tables
)
{
    /// <param name="periods">Each row's period, if the histories are a panel.</param>
    public static Scales Tabulate(
        ScaleSettings settings,
        ClaimHistories? histories,
        int[]? periods,
        Calculation calculation
    )
    {
        double frequency = settings.Frequency
            ?? histories?.Frequency
            ?? throw new InputException("frequency", "is needed without a portfolio of policies");
        Require.That(
            settings.Frequency is not null || frequency > 0,
            "frequency",
            "is needed, since the portfolio has no claim"
        );
        var estimator = new Lazy<MixingEstimator>(() => histories!.Heterogeneity(calculation));
        MixingLaw Estimate(CountLaw? law)
        {
            Require.That(
                law is null || histories is not null,
                "law",
                "needs a portfolio of policies to be estimated from; without one, give mixing"
            );
            var mixing = (law is null ? settings.Mixing : null)
                ?? estimator.Value.Fit(law ?? CountLaw.NegativeBinomial).Mixing;
            if (mixing.Variance == 0)
                calculation.Warn(
                    "no_heterogeneity",
                    "The drivers show no heterogeneity, so claims say nothing about them and every Bayes relativity is 1."
                );
            return mixing;
        }

        bool known = settings.Mixing is not null || histories is not null;
        var rules = RuleSpec.Build(
            settings.Rules.Count > 0 ? settings.Rules
                : known ? [new RuleSpec(RuleKind.Bayes)]
                : RuleSpec.Classical,
            new RuleEvidence(
                frequency,
                known ? Estimate : null,
                histories is null || periods is null ? null : () => new Panel(histories, periods).CalibrateA()
            )
        );
        var population = known
            ? Estimate(null)
            : settings.Rules.Select(rule => rule.Mixing).FirstOrDefault(mixing => mixing is not null)
                ?? MixingLaw.Geometric;
        return new Scales(
            frequency,
            population,
            population.Variance,
            settings.Mixing is null && histories?.Fitted is not null,
            [
                .. rules.Select(rule =>
                    Scale.Tabulate(
                        rule,
                        population,
                        frequency,
                        settings.Years,
                        settings.MaxClaims,
                        settings.Trend,
                        calculation
                    )
                ),
            ]
        );
    }
}
