using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>The exported table of the steps from a peril's fitted cost to the premium.</summary>
internal static class LoadingSheet
{
    /// <summary>Stands for the peril in a step that works on the sum of the perils.</summary>
    public const string WholePolicy = "(policy)";

    public static Sheet Of(ResolvedTariff tariff)
    {
        var perils = tariff.Charged.Perils;
        List<object?[]> rows = [];
        foreach (var peril in perils)
        {
            var early = peril.Steps.Stated.Take(peril.Steps.EarlyCount);
            rows.AddRange(early.Select((step, place) => Row(peril, step, place + 1)));
        }

        // Without other steps of the policy, the guide says how to apply a coefficient.
        int order = perils.Max(peril => peril.Steps.EarlyCount);
        foreach (var step in tariff.Stated.TaxComesLast ? tariff.Steps.Taken : [])
        {
            if (step.Instruction is var (name, use))
                rows.Add([WholePolicy, ++order, name, null, use]);
            foreach (var figure in step.After.Figures)
                rows.Add([WholePolicy, ++order, figure.Name, figure.Value, figure.Use]);
        }

        foreach (var peril in perils)
            rows.AddRange(peril.Steps.Stated.Skip(peril.Steps.EarlyCount).Select(step => Row(peril, step, order + 1)));
        return new Sheet("loadings", ["peril", "order", "loading", "rate", "applies_to"], rows);
    }

    private static object?[] Row(RatedPeril peril, Loading step, int order) =>
        [peril.Name, order, Words.Of(step.Kind), step.Rate, step.IsOnRunningAmount ? "running amount" : "pure premium"];
}
