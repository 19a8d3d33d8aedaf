namespace Ratewright.Experience.Engine;

/// <summary>A mixing distribution fitted to whole histories.</summary>
public sealed record Heterogeneity(CountLaw Law, MixingLaw Mixing, double Variance, double LogLikelihood);

/// <summary>The next year of the policies that share a history, in claims per year.</summary>
/// <param name="Predicted">By rule.</param>
public sealed record Linkage(
    int Claims,
    int? SecondYearClaims,
    int Rows,
    double Exposure,
    double Observed,
    IReadOnlyList<double> Predicted
);

/// <param name="Deviance">Poisson deviance on the last period.</param>
/// <param name="Improvement">The share that the rule removes of the deviance without experience rating.</param>
public sealed record BackTest(string Rule, double Deviance, double Improvement, double ActualOverExpected);

/// <summary>The rules against a panel: the paper's linkage tables, and a back-test that ranks them.</summary>
public sealed record PanelAnalysis(
    int Policies,
    IReadOnlyList<Heterogeneity> Heterogeneity,
    IReadOnlyList<string> Rules,
    IReadOnlyList<Linkage> AfterOneYear,
    IReadOnlyList<Linkage> AfterTwoYears,
    IReadOnlyList<Linkage> ByYear,
    int BackTestPeriod,
    IReadOnlyList<BackTest> BackTest
)
{
    private const int MostLinkedClaims = 100;

    private static readonly CountLaw[] MixingLaws =
    [
        CountLaw.NegativeBinomial,
        CountLaw.Delaporte,
        CountLaw.PoissonInverseGaussian,
    ];

    /// <param name="specs">Empty for Bayes under three distributions and the classical rules.</param>
    /// <param name="maxClaims">The open last class of the linkage tables.</param>
    /// <exception cref="InputException">No policy is seen in two consecutive years.</exception>
    public static PanelAnalysis Of(Panel panel, IReadOnlyList<RuleSpec> specs, int maxClaims, Calculation calculation)
    {
        Require.Between(maxClaims, 1, MostLinkedClaims, "max_claims");
        Require.That(panel.Following(1).Any(), "portfolio_id", "no policy is seen in two consecutive years");
        RuleSpec.CheckCount(specs);
        var allYears = panel.Histories.Heterogeneity(calculation);

        // The back-test's rules must not have seen the period that they predict.
        int lastPeriod = panel.Periods.Max();
        var earlierYears = panel.Histories.Heterogeneity(calculation, row => panel.RowPeriods[row] < lastPeriod);
        var laws = earlierYears.WithinReach(allYears.WithinReach(MixingLaws));
        if (specs.Count == 0)
            specs = [.. laws.Select(law => new RuleSpec(RuleKind.Bayes) { Law = law }), .. RuleSpec.Classical];
        var rules = BuildRules(specs, panel, allYears, beforePeriod: int.MaxValue);
        var earlierRules = BuildRules(specs, panel, earlierYears, beforePeriod: lastPeriod);

        var linkage = new LinkageTables(panel, rules, maxClaims, calculation);
        return new PanelAnalysis(
            panel.Policies,
            [.. laws.Select(law => Describe(allYears.Fit(law)))],
            [.. rules.Select(rule => rule.Name)],
            linkage.AfterOneYear(),
            linkage.AfterTwoYears(),
            linkage.ByYear(),
            lastPeriod,
            BackTesting.Rank(panel, earlierRules, lastPeriod, calculation)
        );
    }

    private static IReadOnlyList<RatingRule> BuildRules(
        IReadOnlyList<RuleSpec> specs,
        Panel panel,
        MixingEstimator estimator,
        int beforePeriod
    )
    {
        var evidence = new RuleEvidence(
            panel.Frequency,
            Mixing: law => estimator.Fit(law ?? CountLaw.NegativeBinomial).Mixing,
            CalibratedA: () => panel.CalibrateA(beforePeriod)
        );
        return RuleSpec.Build(specs, evidence);
    }

    private static Heterogeneity Describe(MixingFit fit) =>
        new(fit.Law, fit.Mixing, fit.Mixing.Variance, fit.LogLikelihood);
}
