using Ratewright.Frequency.V1;
using Ratewright.Studies.V1;
using ServiceDescriptor = Google.Protobuf.Reflection.ServiceDescriptor;

namespace Ratewright.Orchestrator;

/// <summary>The steps of a study's <c>frequency</c> section.</summary>
internal static class FrequencySteps
{
    private static ServiceDescriptor Service => FrequencyService.Descriptor;

    /// <param name="segments">Null until the step that lists them has answered.</param>
    public static void Add(StudyPlan plan, Segments? segments)
    {
        if (plan.Spec.Frequency is not { } section)
            return;
        bool hasOwnFigures = section.Tables.Count > 0 || section.Probabilities.Count > 0;
        bool splitsPortfolio = section.SegmentBy.Length > 0 || section.Peril.Length > 0;
        Require.That(plan.HasPolicies || hasOwnFigures, "frequency", "needs a portfolio of policies, or tables");
        Require.That(
            plan.HasPolicies || !splitsPortfolio,
            "frequency",
            "segment_by and peril need a portfolio of policies"
        );

        if (plan.HasPolicies)
            plan.Add(
                "frequency/portfolio",
                Service,
                _ => WholePortfolio(plan),
                (StudyResult result, CountLawFits fits) => Part(result).Portfolio = fits
            );
        if (section.SegmentBy.Length > 0)
            AddSegments(plan, section.SegmentBy, segments);
        foreach (var (label, table) in StudyPlan.Labelled(section.Tables, table => table.Name))
            plan.Add(
                $"frequency/table/{label}",
                Service,
                _ => new FitCountLawsRequest { Table = table, Depoid = section.Depoid },
                (StudyResult result, CountLawFits fits) => Part(result).Tables.Add(fits)
            );
        foreach (var (label, request) in StudyPlan.Labelled(section.Probabilities, request => request.Name))
            plan.Add(
                $"frequency/probabilities/{label}",
                Service,
                _ => request,
                (StudyResult result, CountProbabilities table) => Part(result).Probabilities.Add(table)
            );
    }

    private static void AddSegments(StudyPlan plan, string column, Segments? segments)
    {
        // A column that is a banded rating factor is split by its bands.
        var factor = plan.Spec.Factors.FirstOrDefault(factor => Level.Equality.Equals(factor.Column, column));
        var split = new Segmentation
        {
            Column = column,
            Breaks = { factor?.Breaks ?? [] },
            MissingCodes = { factor?.MissingCodes ?? [] },
        };
        var listing = plan.Add(
            StudyPlan.SegmentsStep,
            Service,
            _ => new ListSegmentsRequest { PortfolioId = plan.PortfolioId, Segmentation = split },
            (StudyResult _, Segments _) => { }
        );
        foreach (string segment in segments?.Names ?? [])
            plan.Add(
                $"frequency/segment/{segment}",
                Service,
                _ => new FitCountLawsRequest(WholePortfolio(plan)) { Segmentation = split, Segment = segment },
                (StudyResult result, CountLawFits fits) => Part(result).Segments.Add(fits),
                after: [listing],
                family: "frequency/segment"
            );
    }

    private static FitCountLawsRequest WholePortfolio(StudyPlan plan) =>
        new()
        {
            PortfolioId = plan.PortfolioId,
            Peril = plan.Spec.Frequency.Peril,
            Depoid = plan.Spec.Frequency.Depoid,
        };

    private static FrequencyResult Part(StudyResult result) => result.Frequency ??= new();
}
