using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Orchestrator;

/// <summary>Plans the chain ladder, and the development and trending of the portfolio.</summary>
internal static class ProjectionSteps
{
    /// <returns>The step whose projected portfolio the others must read; null if the study projects nothing.</returns>
    public static PlannedStep<ProjectedPortfolio>? Add(StudyPlan plan)
    {
        if (plan.Spec.Projection is not { } settings)
        {
            // The same step still measures the trends, and looks for an undeveloped latest period.
            if (PricesFromSeveralPeriods(plan))
                AddPortfolio(plan, null);
            return null;
        }

        if (settings.Triangle is { } triangle && (plan.Portfolio is null || StandsAlone(triangle)))
        {
            plan.Add(
                "projection/chain-ladder",
                TariffService.Descriptor,
                _ => new DevelopTriangleRequest { Triangle = triangle },
                (StudyResult result, ChainLadder ladder) => Part(result).ChainLadder = ladder
            );
        }

        if (plan.Portfolio is not null)
            return AddPortfolio(plan, settings);
        bool isTriangleAlone =
            settings.Triangle is not null && settings.Equals(new ProjectionSettings { Triangle = settings.Triangle });
        Require.That(isTriangleAlone, "projection", "needs a portfolio; without one, only a triangle can be developed");
        return null;
    }

    /// <summary>
    /// It needs no ledger or premiums of the portfolio's, so it has a result even if the projection fails.
    /// </summary>
    private static bool StandsAlone(Triangle triangle)
    {
        bool isChainLadder = triangle.Method is ReservingMethod.Unspecified or ReservingMethod.ChainLadder;
        bool needsPremiums = triangle.HasExpectedLossRatio || !isChainLadder;
        bool lacksPremiums = needsPremiums && triangle.Premiums.Count == 0;
        return !triangle.FromClaims && !lacksPremiums;
    }

    private static void Gather(ProjectionResult part, ProjectedPortfolio projected)
    {
        part.ChainLadder = projected.ChainLadder ?? part.ChainLadder;
        projected.ChainLadder = null;
        part.Portfolio = projected;
    }

    private static ProjectionResult Part(StudyResult result) => result.Projection ??= new();

    private static bool PricesFromSeveralPeriods(StudyPlan plan)
    {
        var spec = plan.Spec;
        bool prices =
            spec.Tariff is not null
            || spec.Reinsurance is { Layers.Count: > 0, Claims.Count: 0 }
            || spec.Monitoring is not null;
        if (!prices || plan.Portfolio?.Quality is not { ClaimCost: > 0 } quality)
            return false;
        return quality.Periods.Count > 1 || quality.LossPeriods.Count > 1;
    }

    private static PlannedStep<ProjectedPortfolio> AddPortfolio(StudyPlan plan, ProjectionSettings? settings) =>
        plan.Add(
            "projection",
            TariffService.Descriptor,
            _ => new ProjectPortfolioRequest { PortfolioId = plan.PortfolioId, Settings = settings },
            (StudyResult result, ProjectedPortfolio projected) => Gather(Part(result), projected)
        );
}
