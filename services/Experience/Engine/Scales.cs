namespace Ratewright.Experience.Engine;

/// <summary>
/// What to tabulate. A portfolio supplies the frequency and the mixing distribution where they are null.
/// </summary>
/// <param name="Rules">
/// Empty for Bayes if the mixing distribution is known or can be estimated, else for the classical rules.
/// </param>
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
    // A row costs a mean over all drivers, and a cell costs memory.
    private const int MostRows = 4_000;
    private const int MostCells = 500_000;

    /// <param name="periods">Each row's year, if the histories are a panel.</param>
    public static Scales Tabulate(
        ScaleSettings settings,
        ClaimHistories? histories,
        int[]? periods,
        Calculation calculation
    )
    {
        CheckSize(settings);
        double frequency = FrequencyOf(settings, histories);
        var drivers = new DriverLaws(settings.Mixing, histories, calculation);
        Func<double>? calibratedA =
            histories is null || periods is null ? null : () => new Panel(histories, periods).CalibrateA();
        var evidence = new RuleEvidence(frequency, drivers.AreKnown ? drivers.Of : null, calibratedA);
        var defaultRules = drivers.AreKnown ? [new RuleSpec(RuleKind.Bayes)] : RuleSpec.Classical;
        var rules = RuleSpec.Build(settings.Rules.Count > 0 ? settings.Rules : defaultRules, evidence);

        var population = drivers.AreKnown
            ? drivers.Of(law: null)
            : FirstMixingOf(settings.Rules) ?? MixingLaw.Geometric;
        Scale Table(RatingRule rule) =>
            Scale.Tabulate(
                rule,
                population,
                frequency,
                settings.Years,
                settings.MaxClaims,
                settings.Trend,
                calculation
            );
        bool afterTariff = settings.Mixing is null && histories?.Fitted is not null;
        return new Scales(frequency, population, population.Variance, afterTariff, [.. rules.Select(Table)]);
    }

    private static void CheckSize(ScaleSettings settings)
    {
        RuleSpec.CheckCount(settings.Rules);
        Scale.CheckSize(settings.Years, settings.MaxClaims);
        int columns = settings.MaxClaims + 1;
        int rows = settings.Rules.Count * settings.Years;
        int twoYearRows = settings.Rules.Count(rule => rule.YearWeights.Count > 0) * columns;
        int cells = (rows + twoYearRows) * columns;
        Require.That(
            rows <= MostRows && cells <= MostCells,
            "rules",
            $"the tables would have {rows:N0} rows and {cells:N0} cells, and one request may ask for {MostRows:N0} and "
                + $"{MostCells:N0}: give fewer rules, years or max_claims"
        );
    }

    private static double FrequencyOf(ScaleSettings settings, ClaimHistories? histories)
    {
        if (settings.Frequency is { } given)
            return given;
        Require.That(histories is not null, "frequency", "is needed without a portfolio of policies");
        Require.That(histories.Frequency > 0, "frequency", "is needed, since the portfolio has no claim");
        return histories.ProjectedFrequency;
    }

    private static MixingLaw? FirstMixingOf(IEnumerable<RuleSpec> rules) =>
        rules.FirstOrDefault(rule => rule.Mixing is not null)?.Mixing;

    /// <summary>
    /// The drivers' mixing distributions: the one given, and those estimated on demand from their histories.
    /// </summary>
    private sealed class DriverLaws(MixingLaw? given, ClaimHistories? histories, Calculation calculation)
    {
        private MixingEstimator? _estimator;

        public bool AreKnown => given is not null || histories is not null;

        /// <param name="law">Null for the distribution given, or else the negative binomial.</param>
        public MixingLaw Of(CountLaw? law)
        {
            var mixing = law is null && given is not null ? given : Estimate(law ?? CountLaw.NegativeBinomial);
            bool isEstimated = !ReferenceEquals(mixing, given);
            if (isEstimated && histories is { AreIndicator: true })
                calculation.Warn(
                    "heterogeneity_unknown",
                    "The claim counts only say whether a policy claimed, so they understate the heterogeneity of "
                        + "drivers, and the Bayes relativities are too near 1. Give the true counts, or a mixing "
                        + "distribution."
                );
            else if (mixing.Variance == 0)
                calculation.Warn(
                    "no_heterogeneity",
                    "The drivers show no heterogeneity, so past claims do not predict future ones, and every Bayes "
                        + "relativity is 1."
                );
            return mixing;
        }

        private MixingLaw Estimate(CountLaw law)
        {
            Require.That(
                histories is not null,
                "law",
                "needs a portfolio of policies to be estimated from; without one, give mixing"
            );
            _estimator ??= histories.Heterogeneity(calculation);
            return _estimator.Fit(law).Mixing;
        }
    }
}
