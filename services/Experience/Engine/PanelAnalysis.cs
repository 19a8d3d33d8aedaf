namespace Ratewright.Experience.Engine;

/// <summary>A mixing law fitted to whole histories.</summary>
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
    private static readonly CountLaw[] MixingLaws =
    [
        CountLaw.NegativeBinomial,
        CountLaw.Delaporte,
        CountLaw.PoissonInverseGaussian,
    ];

    /// <param name="specs">Empty for Bayes under three laws and the classical rules.</param>
    /// <param name="maxClaims">The open last class of the linkage tables.</param>
    /// <exception cref="InputException">No policy is seen in two consecutive periods.</exception>
    public static PanelAnalysis Of(Panel panel, IReadOnlyList<RuleSpec> specs, int maxClaims, Calculation calculation)
    {
        Require.Between(maxClaims, 1, 100, "max_claims");
        Require.That(panel.Following(1).Any(), "portfolio_id", "no policy is seen in two consecutive periods");
        if (specs.Count == 0)
            specs = [.. MixingLaws.Select(law => new RuleSpec(RuleKind.Bayes) { Law = law }), .. RuleSpec.Classical];

        IReadOnlyList<RatingRule> RulesFrom(MixingEstimator estimator, int beforePeriod) =>
            RuleSpec.Build(
                specs,
                new RuleEvidence(
                    panel.Frequency,
                    law => estimator.Fit(law ?? CountLaw.NegativeBinomial).Mixing,
                    () => panel.CalibrateA(beforePeriod)
                )
            );

        var whole = panel.Histories.Heterogeneity(calculation);
        var rules = RulesFrom(whole, int.MaxValue);
        int last = panel.Periods.Max();
        var earlierRules = RulesFrom(
            panel.Histories.Heterogeneity(calculation, row => panel.RowPeriods[row] < last),
            last
        );
        int Class(int claims) => Math.Min(claims, maxClaims);
        var years = panel.Years;
        return new PanelAnalysis(
            panel.Starts.Length - 1,
            [
                .. MixingLaws
                    .Select(whole.Fit)
                    .Select(fit => new Heterogeneity(fit.Law, fit.Mixing, fit.Mixing.Variance, fit.LogLikelihood)),
            ],
            [.. rules.Select(rule => rule.Name)],
            Link(panel, rules, 1, year => (Class(years[year - 1].Claims), null), calculation),
            Link(panel, rules, 2, year => (Class(years[year - 2].Claims + years[year - 1].Claims), null), calculation),
            Link(panel, rules, 2, year => (Class(years[year - 2].Claims), Class(years[year - 1].Claims)), calculation),
            last,
            Predict(panel, earlierRules, last, calculation)
        );
    }

    private static Linkage[] Link(
        Panel panel,
        IReadOnlyList<RatingRule> rules,
        int span,
        Func<int, (int, int?)> classOf,
        Calculation calculation
    ) =>
        [
            .. panel
                .Following(span)
                .GroupBy(classOf)
                .OrderBy(group => group.Key)
                .Select(group =>
                {
                    calculation.ThrowIfCancelled();
                    double exposure = group.Sum(year => panel.Years[year].Exposure);
                    return new Linkage(
                        group.Key.Item1,
                        group.Key.Item2,
                        group.Count(),
                        exposure,
                        group.Sum(year => panel.Years[year].Claims) / exposure,
                        [
                            .. rules.Select(rule =>
                                group.Sum(year => Expected(panel, rule, year - span, year)) / exposure
                            ),
                        ]
                    );
                }),
        ];

    private static BackTest[] Predict(Panel panel, IReadOnlyList<RatingRule> rules, int last, Calculation calculation)
    {
        var targets = panel
            .Starts.Zip(panel.Starts.Skip(1), (start, end) => (Start: start, Year: end - 1))
            .Where(target => panel.Periods[target.Year] == last && target.Year > target.Start)
            .ToArray();
        double claims = targets.Sum(target => panel.Years[target.Year].Claims);
        if (claims < 100)
            calculation.Warn(
                "thin_back_test",
                $"The back-test rests on {claims} claims in period {last}, too few to rank the rules firmly."
            );
        if (targets.Length == 0)
            return [];

        (string Name, double Deviance, double Ratio) Score(RatingRule rule)
        {
            double deviance = 0,
                total = 0;
            foreach (var (start, year) in targets)
            {
                double mean = Expected(panel, rule, start, year),
                    seen = panel.Years[year].Claims;
                deviance += 2 * ((seen > 0 ? seen * Math.Log(seen / mean) : 0) - seen + mean);
                total += mean;
            }

            return (rule.Name, deviance, claims / total);
        }

        var none = Score(new BayesRule("none", MixingLaw.Poisson));
        return
        [
            .. rules
                .Select(Score)
                .Append(none)
                .OrderBy(score => score.Deviance)
                .Select(score => new BackTest(
                    score.Name,
                    score.Deviance,
                    none.Deviance > 0 ? 1 - score.Deviance / none.Deviance : 0,
                    score.Ratio
                )),
        ];
    }

    private static double Expected(Panel panel, RatingRule rule, int firstYear, int year) =>
        panel.Years[year].Exposure * panel.Years[year].Frequency * rule.Relativity(panel.Years.AsSpan(firstYear..year));
}
