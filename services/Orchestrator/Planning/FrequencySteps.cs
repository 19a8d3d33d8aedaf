using Ratewright.Frequency.V1;
using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

internal static class FrequencySteps
{
    public static void Add(StudyPlan plan, Segments? segments)
    {
        if (plan.Spec.Frequency is not { } section)
            return;
        Require.That(
            plan.HasPolicies || section.Tables.Count + section.Probabilities.Count > 0,
            "frequency",
            "needs a portfolio of policies, or tables"
        );
        Require.That(
            plan.HasPolicies || section.SegmentBy.Length + section.Peril.Length == 0,
            "frequency",
            "segment_by and peril need a portfolio of policies"
        );
        var service = FrequencyService.Descriptor;
        static FrequencyResult Part(StudyResult result) => result.Frequency ??= new();

        if (plan.HasPolicies)
        {
            plan.Add(
                "frequency/portfolio",
                service,
                _ => new FitCountLawsRequest
                {
                    PortfolioId = plan.PortfolioId,
                    Peril = section.Peril,
                    Depoid = section.Depoid,
                },
                (StudyResult result, CountLawFits fits) => Part(result).Portfolio = fits
            );
        }

        if (section.SegmentBy.Length > 0)
        {
            var breaks = plan.Spec.Factors.FirstOrDefault(factor =>
                Level.Equality.Equals(factor.Column, section.SegmentBy)
            )?.Breaks
                ?? [];
            var split = new Segmentation { Column = section.SegmentBy, Breaks = { breaks } };
            var list = plan.Add(
                StudyPlan.SegmentsStep,
                service,
                _ => new ListSegmentsRequest { PortfolioId = plan.PortfolioId, Segmentation = split },
                (StudyResult _, Segments _) => { }
            );
            foreach (string segment in segments?.Names ?? [])
            {
                plan.Add(
                    $"frequency/segment/{segment}",
                    service,
                    _ => new FitCountLawsRequest
                    {
                        PortfolioId = plan.PortfolioId,
                        Peril = section.Peril,
                        Depoid = section.Depoid,
                        Segmentation = split,
                        Segment = segment,
                    },
                    (StudyResult result, CountLawFits fits) => Part(result).Segments.Add(fits),
                    [list],
                    family: "frequency/segment"
                );
            }
        }

        foreach (var (label, table) in StudyPlan.Labelled(section.Tables, table => table.Name))
            plan.Add(
                $"frequency/table/{label}",
                service,
                _ => new FitCountLawsRequest { Table = table, Depoid = section.Depoid },
                (StudyResult result, CountLawFits fits) => Part(result).Tables.Add(fits)
            );
        foreach (var (label, request) in StudyPlan.Labelled(section.Probabilities, request => request.Name))
            plan.Add(
                $"frequency/probabilities/{label}",
                service,
                _ => request,
                (StudyResult result, CountProbabilities table) => Part(result).Probabilities.Add(table)
            );
    }
}
