using Ratewright.Reinsurance.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Orchestrator;

internal static class ReinsuranceSteps
{
    /// <returns>The step that prices the layers, whose margin feeds the tariff.</returns>
    public static PlannedStep<LayerPrices>? Add(StudyPlan plan, PlannedStep<LargeLosses>? largeLosses)
    {
        if (plan.Spec.Reinsurance is not { } section)
            return null;
        var service = ReinsuranceService.Descriptor;
        static ReinsuranceResult Part(StudyResult result) => result.Reinsurance ??= new();

        foreach (var (label, treaty) in StudyPlan.Labelled(section.Accumulations, treaty => treaty.Name))
            plan.Add(
                $"reinsurance/accumulation/{label}",
                service,
                _ => new Accumulation(treaty) { Name = label },
                (StudyResult result, AccumulationPrice price) => Part(result).Accumulations.Add(price)
            );
        foreach (var (label, request) in StudyPlan.Labelled(section.Aggregates))
            plan.Add(
                $"reinsurance/aggregate/{label}",
                service,
                _ => request,
                (StudyResult result, Aggregate total) => Part(result).Aggregates.Add(total)
            );

        var aboutLayers = section.Clone();
        aboutLayers.Accumulations.Clear();
        aboutLayers.Aggregates.Clear();
        if (section.Layers.Count + section.Retentions.Count == 0)
        {
            Require.That(
                aboutLayers.CalculateSize() == 0 && section.CalculateSize() > 0,
                "reinsurance.layers",
                "give at least one"
            );
            return null;
        }

        bool modelled = section.Losses?.Severity is not null;
        bool onPortfolio =
            section.Claims.Count == 0 && (!modelled || plan.Portfolio?.Quality is { ClaimCost: > 0, IsSummed: false });
        var tail = onPortfolio && !modelled && !section.HasTailThreshold ? largeLosses : null;
        return plan.Add(
            "reinsurance/layers",
            service,
            outcomes =>
            {
                var request = new PriceLayersRequest
                {
                    Layers =
                    {
                        StudyPlan
                            .Labelled(section.Layers, layer => layer.Name)
                            .Select(entry => new Layer(entry.Item) { Name = entry.Label }),
                    },
                    PortfolioId = onPortfolio ? plan.ProjectedId(outcomes) : "",
                    Claims = { section.Claims },
                    Losses = section.Losses,
                    Inflation = section.Inflation,
                    Loading = section.Loading,
                    Retentions = { section.Retentions },
                    PaymentPattern = { section.PaymentPattern },
                    ExposureScaling = section.ExposureScaling,
                };
                Fields.Copy(section, request, "confidence", "tail_threshold", "interest");
                if (tail?.In(outcomes).Tail is { } fitted)
                    request.TailThreshold = fitted.Threshold;
                return request;
            },
            (StudyResult result, LayerPrices prices) => Part(result).Tower = prices,
            [tail, onPortfolio ? plan.Projection : null]
        );
    }
}
