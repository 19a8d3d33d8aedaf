using Ratewright.Experience.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using ServiceDescriptor = Google.Protobuf.Reflection.ServiceDescriptor;

namespace Ratewright.Orchestrator;

/// <summary>The steps of a study's <c>experience</c> section.</summary>
internal static class ExperienceSteps
{
    private static ServiceDescriptor Service => ExperienceService.Descriptor;

    /// <param name="fitted">The tariff's model, whose fitted frequencies are the a priori ones.</param>
    public static void Add(StudyPlan plan, PlannedStep<ModelFit>? fitted)
    {
        if (plan.Spec.Experience is not { } section)
            return;
        var tables = plan.HasPolicies || AsksForTables(section) ? AddTables(plan, section, fitted) : null;
        bool estimatesMixing = section.Mixing is null || section.Rules.Any(NamesLawToEstimate);
        if (tables is not null && fitted is not null && estimatesMixing)
            OffsetCoefficient.WarnOfFlatScale(plan, "experience", "mixing");
        if (plan.Portfolio is { Quality.IsPanel: true })
            AddPanel(plan, section, fitted);
        AddDrivers(plan, section, tables);
        if (section.Credibility is { } credibility)
            AddCredibility(plan, credibility);
    }

    /// <summary>A section that only rates drivers or groups needs no tables.</summary>
    private static bool AsksForTables(ExperienceSection section)
    {
        bool hasTableSettings =
            section.HasFrequency || section.Rules.Count > 0 || section.HasYears || section.HasMaxClaims;
        bool asksForMore = section.Drivers.Count > 0 || section.Credibility is not null;
        return hasTableSettings || !asksForMore;
    }

    private static PlannedStep<Scales> AddTables(
        StudyPlan plan,
        ExperienceSection section,
        PlannedStep<ModelFit>? fitted
    )
    {
        ComputeScalesRequest Request(Outcomes outcomes)
        {
            var request = new ComputeScalesRequest
            {
                PortfolioId = plan.ProjectedId(outcomes),
                FittedId = fitted.FittedId(outcomes),
                Mixing = section.Mixing,
                Trend = section.Trend,
                Rules = { section.Rules },
            };
            Fields.Copy(section, request, "frequency", "years", "max_claims");
            return request;
        }

        return plan.Add(
            "experience/tables",
            Service,
            Request,
            (StudyResult result, Scales scales) => Part(result).Scales = scales,
            after: [fitted, plan.Projection]
        );
    }

    private static void AddPanel(StudyPlan plan, ExperienceSection section, PlannedStep<ModelFit>? fitted)
    {
        AnalysePanelRequest Request(Outcomes outcomes)
        {
            var request = new AnalysePanelRequest
            {
                PortfolioId = plan.PortfolioId,
                FittedId = fitted.FittedId(outcomes),
                Rules = { section.Rules.Select(rule => WithMixing(rule, section.Mixing)) },
            };
            Fields.Copy(section, request, "max_claims");
            return request;
        }

        plan.Add(
            "experience/panel",
            Service,
            Request,
            (StudyResult result, PanelAnalysis analysis) => Part(result).Panel = analysis,
            after: [fitted]
        );
    }

    private static void AddDrivers(StudyPlan plan, ExperienceSection section, PlannedStep<Scales>? tables)
    {
        foreach (var (label, driver) in StudyPlan.Labelled(section.Drivers, driver => driver.Name))
        {
            var rule = driver.Rule ?? new Rule();
            bool needsEstimatedMixing = TakesMixingFromStudy(rule) && section.Mixing is null && plan.HasPolicies;
            var estimate = needsEstimatedMixing ? tables : null;
            plan.Add(
                $"experience/driver/{label}",
                Service,
                outcomes => new RateDriverRequest(driver)
                {
                    Name = label,
                    Rule = WithMixing(rule, section.Mixing ?? estimate?.In(outcomes).Mixing),
                },
                (StudyResult result, DriverRating rating) => Part(result).Drivers.Add(rating),
                after: [estimate]
            );
        }
    }

    private static void AddCredibility(StudyPlan plan, CredibilitySection section)
    {
        bool hasObservations = section.Observations.Count > 0;
        bool usesPortfolio = section.File.Length == 0 && plan.HasPolicies;
        Require.That(
            hasObservations || usesPortfolio,
            "experience.credibility",
            "needs observations, or a portfolio of policies; only the command line and the console read a file"
        );
        bool observationsLackParents = hasObservations && section.Observations.All(seen => seen.Parent.Length == 0);
        Require.That(
            section.Parent.Length == 0 || !observationsLackParents,
            "experience.credibility.parent",
            "names a column of a file or of the portfolio; with observations, give each its own parent"
        );
        ComputeCredibilityRequest Request(Outcomes _) =>
            hasObservations
                ? new() { Observations = { section.Observations } }
                : new()
                {
                    PortfolioId = plan.PortfolioId,
                    Group = section.Group,
                    Parent = section.Parent,
                };

        plan.Add("experience/credibility", Service, Request, (StudyResult result, Credibility blend) =>
            Part(result).Credibility = blend
        );
    }

    private static Rule WithMixing(Rule rule, Common.V1.Mixing? mixing) =>
        TakesMixingFromStudy(rule) ? new Rule(rule) { Mixing = mixing } : rule;

    /// <summary>A Bayes rule that leaves its mixing distribution to the study.</summary>
    private static bool TakesMixingFromStudy(Rule rule) =>
        rule is { Rule_: RuleKind.Unspecified or RuleKind.Bayes, Mixing: null, Law: Common.V1.CountLaw.Unspecified };

    private static bool NamesLawToEstimate(Rule rule) =>
        rule is { Mixing: null, Law: not Common.V1.CountLaw.Unspecified };

    private static ExperienceResult Part(StudyResult result) => result.Experience ??= new();
}
