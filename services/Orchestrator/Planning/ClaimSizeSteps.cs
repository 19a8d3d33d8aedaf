using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Orchestrator;

/// <summary>The step of a study's <c>claim_sizes</c> section.</summary>
internal static class ClaimSizeSteps
{
    public static PlannedStep<ClaimSizes>? Add(StudyPlan plan)
    {
        if (plan.Spec.ClaimSizes is not { } settings)
            return null;
        Require.That(plan.Portfolio is not null, "claim_sizes", "needs a portfolio");
        return plan.Add(
            "claim-sizes",
            TariffService.Descriptor,
            outcomes => new FitClaimSizesRequest { PortfolioId = plan.ProjectedId(outcomes), Settings = settings },
            (StudyResult result, ClaimSizes sizes) => result.ClaimSizes = sizes,
            after: [plan.Projection]
        );
    }
}
