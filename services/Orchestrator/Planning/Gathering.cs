using Ratewright.Studies.V1;

namespace Ratewright.Orchestrator;

/// <summary>
/// Joins the steps' responses into a result, in the plan's order and never in the order of their arrival.
/// </summary>
internal static class Gathering
{
    private const int MostExamples = 5;

    public static StudyResult Gather(StudyPlan plan, IReadOnlyDictionary<string, StepRow> steps, Outcomes outcomes)
    {
        var result = new StudyResult
        {
            Name = plan.Spec.Name,
            Currency = plan.Spec.Currency,
            DataQuality = plan.Portfolio?.Quality,
        };
        result.Warnings.Add(plan.Warnings);
        foreach (var warning in plan.Portfolio?.Warnings ?? [])
            result.Warnings.Add(new StepWarning { Step = "portfolio", Warning = warning });

        foreach (var step in plan.Steps)
        {
            if (steps[step.Name] is { State: not StepState.Succeeded } unfinished)
            {
                result.Failures.Add(unfinished.ToMessage().Failure);
                continue;
            }

            var response = step.Method.OutputType.Parser.ParseFrom(outcomes(step.Name));
            var warnings = Messages.Warnings(response) ?? [];
            foreach (var warning in warnings)
                Add(result, step, warning);
            warnings.Clear();
            step.Gather(result, response);
        }

        return result;
    }

    /// <summary>A family's warning counts its members, and names the first few.</summary>
    private static void Add(StudyResult result, PlannedStep step, Common.V1.Warning warning)
    {
        if (step.Family is null)
        {
            result.Warnings.Add(new StepWarning { Step = step.Name, Warning = warning });
            return;
        }

        var shared = result.Warnings.FirstOrDefault(known =>
            known.Step == step.Family && known.Warning.Message == warning.Message
        );
        if (shared is null)
        {
            shared = new StepWarning
            {
                Step = step.Family,
                Warning = new() { Code = warning.Code, Message = warning.Message },
            };
            result.Warnings.Add(shared);
        }

        shared.Warning.Count++;
        string member = step.Name[(step.Family.Length + 1)..];
        if (shared.Warning.Count <= MostExamples)
            shared.Warning.Examples.Add(member);
    }
}
