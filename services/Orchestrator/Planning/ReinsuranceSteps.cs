using Ratewright.Reinsurance.V1;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Orchestrator;

/// <summary>The steps of a study's <c>reinsurance</c> section.</summary>
internal static class ReinsuranceSteps
{
    /// <returns>The step that prices the layers, whose margin feeds the tariff.</returns>
    public static PlannedStep<LayerPrices>? Add(StudyPlan plan, PlannedStep<LargeLosses>? largeLosses)
    {
        if (plan.Spec.Reinsurance is not { } section)
            return null;
        AddTreatiesAndTotals(plan, section);
        if (section.Layers.Count + section.Retentions.Count > 0)
            return AddLayers(plan, section, largeLosses);

        // Without layers, the section must ask for something else, and hold no setting that only layers use.
        var aboutLayers = section.Clone();
        aboutLayers.Accumulations.Clear();
        aboutLayers.Aggregates.Clear();
        if (plan.Spec.Tariff is { HasReinsuranceMargin: true })
            aboutLayers.Perils.Clear();
        bool isEmpty = section.CalculateSize() == 0;
        bool hasSettingsOfLayers = aboutLayers.CalculateSize() > 0;
        Require.That(!isEmpty && !hasSettingsOfLayers, "reinsurance.layers", "give at least one layer");
        return null;
    }

    private static ReinsuranceResult Part(StudyResult result) => result.Reinsurance ??= new();

    private static void AddTreatiesAndTotals(StudyPlan plan, ReinsuranceSection section)
    {
        foreach (var (label, treaty) in StudyPlan.Labelled(section.Accumulations, treaty => treaty.Name))
            plan.Add(
                $"reinsurance/accumulation/{label}",
                ReinsuranceService.Descriptor,
                _ => new Accumulation(treaty) { Name = label },
                (StudyResult result, AccumulationPrice price) => Part(result).Accumulations.Add(price)
            );
        foreach (var (label, request) in StudyPlan.Labelled(section.Aggregates))
            plan.Add(
                $"reinsurance/aggregate/{label}",
                ReinsuranceService.Descriptor,
                _ => request,
                (StudyResult result, Aggregate total) => Part(result).Aggregates.Add(total)
            );
    }

    private static PlannedStep<LayerPrices> AddLayers(
        StudyPlan plan,
        ReinsuranceSection section,
        PlannedStep<LargeLosses>? largeLosses
    )
    {
        bool hasGivenSeverity = section.Losses?.Severity is not null;
        bool portfolioHasClaims = plan.Portfolio?.Quality is { ClaimCost: > 0, IsSummed: false };
        bool usesPortfolio = section.Claims.Count == 0 && (!hasGivenSeverity || portfolioHasClaims);
        bool borrowsThreshold = usesPortfolio && !hasGivenSeverity && !section.HasTailThreshold;
        var tail = borrowsThreshold ? largeLosses : null;

        PriceLayersRequest Request(Outcomes outcomes)
        {
            var request = RequestOf(section);
            if (usesPortfolio)
            {
                request.PortfolioId = plan.ProjectedId(outcomes);
                request.Perils.Add(section.Perils);
            }

            if (tail is not null && TailOf(tail.In(outcomes), section) is { } fitted)
                request.TailThreshold = fitted.Threshold;
            return request;
        }

        return plan.Add(
            "reinsurance/layers",
            ReinsuranceService.Descriptor,
            Request,
            (StudyResult result, LayerPrices prices) => Part(result).Tower = prices,
            [tail, usesPortfolio ? plan.Projection : null]
        );
    }

    /// <summary>The tail of the one peril that the treaty protects, if it has one; else that of all claims.</summary>
    private static Tail? TailOf(LargeLosses losses, ReinsuranceSection section)
    {
        if (section.Perils is not [var onlyPeril])
            return losses.Tail;
        var ofPeril = losses.Perils.FirstOrDefault(own => Level.SameName(own.Peril, onlyPeril));
        return ofPeril?.Tail ?? losses.Tail;
    }

    private static PriceLayersRequest RequestOf(ReinsuranceSection section)
    {
        var layers = StudyPlan.Labelled(section.Layers, layer => layer.Name);
        var request = new PriceLayersRequest
        {
            Layers = { layers.Select(entry => new Layer(entry.Item) { Name = entry.Label }) },
            Claims = { section.Claims },
            Losses = section.Losses,
            Inflation = section.Inflation,
            Loading = section.Loading,
            Retentions = { section.Retentions },
            PaymentPattern = { section.PaymentPattern },
            ExposureScaling = section.ExposureScaling,
        };
        Fields.Copy(section, request, "confidence", "tail_threshold", "interest");
        return request;
    }
}
