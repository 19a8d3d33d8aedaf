using Ratewright.Experience.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Orchestrator;

internal static class ExperienceSteps
{
    public static void Add(StudyPlan plan, PlannedStep<ModelFit>? fitted)
    {
        if (plan.Spec.Experience is not { } section)
            return;
        var service = ExperienceService.Descriptor;
        static ExperienceResult Part(StudyResult result) => result.Experience ??= new();

        // A section that only rates drivers or groups needs no tables.
        bool tabulates =
            plan.HasPolicies
            || section.HasFrequency
            || section.Rules.Count > 0
            || section.HasYears
            || section.HasMaxClaims
            || (section.Drivers.Count == 0 && section.Credibility is null);
        var tables = !tabulates
            ? null
            : plan.Add(
                "experience/tables",
                service,
                outcomes =>
                {
                    var request = new ComputeScalesRequest
                    {
                        PortfolioId = plan.PortfolioId,
                        FittedId = fitted.FittedId(outcomes),
                        Mixing = section.Mixing,
                        Trend = section.Trend,
                        Rules = { section.Rules },
                    };
                    Fields.Copy(section, request, "frequency", "years", "max_claims");
                    return request;
                },
                (StudyResult result, Scales scales) => Part(result).Scales = scales,
                [fitted]
            );

        if (plan.Portfolio is { Quality.IsPanel: true })
        {
            plan.Add(
                "experience/panel",
                service,
                outcomes =>
                {
                    var rules = section.Rules.Select(rule =>
                        IsOpenBayes(rule) ? new Rule(rule) { Mixing = section.Mixing } : rule
                    );
                    var request = new AnalysePanelRequest
                    {
                        PortfolioId = plan.PortfolioId,
                        FittedId = fitted.FittedId(outcomes),
                        Rules = { rules },
                    };
                    Fields.Copy(section, request, "max_claims");
                    return request;
                },
                (StudyResult result, PanelAnalysis analysis) => Part(result).Panel = analysis,
                [fitted]
            );
        }

        foreach (var (label, driver) in StudyPlan.Labelled(section.Drivers, driver => driver.Name))
        {
            var rule = driver.Rule ?? new Rule();
            var feeder = IsOpenBayes(rule) && section.Mixing is null && plan.HasPolicies ? tables : null;
            plan.Add(
                $"experience/driver/{label}",
                service,
                outcomes => new RateDriverRequest(driver)
                {
                    Name = label,
                    Rule = IsOpenBayes(rule)
                        ? new Rule(rule) { Mixing = section.Mixing ?? feeder?.In(outcomes).Mixing }
                        : rule,
                },
                (StudyResult result, DriverRating rating) => Part(result).Drivers.Add(rating),
                [feeder]
            );
        }

        if (section.Credibility is { } credibility)
        {
            bool given = credibility.Observations.Count > 0;
            Require.That(
                given || (credibility.File.Length == 0 && plan.HasPolicies),
                "experience.credibility",
                "needs observations, or a portfolio of policies; a server opens no file"
            );
            plan.Add(
                "experience/credibility",
                service,
                _ =>
                    given
                        ? new ComputeCredibilityRequest { Observations = { credibility.Observations } }
                        : new ComputeCredibilityRequest { PortfolioId = plan.PortfolioId, Group = credibility.Group },
                (StudyResult result, Credibility blend) => Part(result).Credibility = blend
            );
        }
    }

    /// <summary>A Bayes rule that leaves its mixing law to the study.</summary>
    private static bool IsOpenBayes(Rule rule) =>
        rule is { Rule_: RuleKind.Unspecified or RuleKind.Bayes, Mixing: null, Law: Common.V1.CountLaw.Unspecified };
}
