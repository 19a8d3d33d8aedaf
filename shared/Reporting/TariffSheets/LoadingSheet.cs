using Ratewright.Contracts;
using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>The exported table of the steps from a peril's fitted cost to the premium.</summary>
internal static class LoadingSheet
{
    /// <summary>Stands for the peril in a step that works on the sum of the perils.</summary>
    public const string WholePolicy = "(policy)";

    public static bool HasPolicySteps(Tariff.V1.Tariff tariff) =>
        tariff.Commercial is not null || tariff.Limits is not null;

    public static Sheet Of(Tariff.V1.Tariff tariff)
    {
        // The policy's steps come between the perils' other loadings and their tax.
        bool ComesLast(Loading step) => step.Kind == StepKind.Tax && HasPolicySteps(tariff);

        List<Step> steps = [];
        foreach (var peril in tariff.Loadings)
            steps.AddRange(peril.Steps.Where(step => !ComesLast(step)).Select((step, i) => Of(peril, step, i + 1)));

        int order = steps.Select(step => step.Order).DefaultIfEmpty().Max();
        foreach (var (loading, rate, appliesTo) in HasPolicySteps(tariff) ? PolicySteps(tariff) : [])
            steps.Add(new Step(WholePolicy, ++order, loading, rate, appliesTo));
        foreach (var peril in tariff.Loadings)
            steps.AddRange(peril.Steps.Where(ComesLast).Select(step => Of(peril, step, order + 1)));

        return new Sheet(
            "loadings",
            ["peril", "order", "loading", "rate", "applies_to"],
            [.. steps.Select(step => step.Cells)]
        );
    }

    private static Step Of(PerilLoadings peril, Loading step, int order)
    {
        bool compounds =
            step.Kind is StepKind.Balance or StepKind.LargeLosses or StepKind.FrequencyTrend or StepKind.Tax;
        return new Step(
            peril.Peril,
            order,
            Words.Of(step.Kind),
            step.Rate,
            compounds ? "running amount" : "pure premium"
        );
    }

    private static IEnumerable<(string Loading, double? Rate, string AppliesTo)> PolicySteps(Tariff.V1.Tariff tariff)
    {
        if (tariff.Coefficient is { } coefficient)
            yield return ("coefficient", null, $"multiply by {coefficient.Column} / {coefficient.NeutralValue()}");
        if (tariff.Commercial is { FixedExpense: > 0 })
            yield return ("fixed expense", tariff.Commercial.FixedExpense, "add this amount");
        if (tariff.Commercial is { Commission: > 0 })
            yield return ("commission", tariff.Commercial.Commission, "divide by 1 - rate");
        if (tariff.Commercial is { MinimumPremium: > 0 })
            yield return ("minimum premium", tariff.Commercial.MinimumPremium, "raise to this amount");
        if (tariff.Limits is not { } limits)
            yield break;
        yield return ("renewal scale", limits.Scale, "renewals: multiply by rate");
        if (limits.HasMaxIncrease)
            yield return (
                "max increase",
                limits.MaxIncrease,
                "renewals: at most (1 + rate) × a year's current premium"
            );
        if (limits.HasMaxDecrease)
            yield return (
                "max decrease",
                limits.MaxDecrease,
                "renewals: at least (1 - rate) × a year's current premium"
            );
    }

    private sealed record Step(string Peril, int Order, string Loading, double? Rate, string AppliesTo)
    {
        public object?[] Cells => [Peril, Order, Loading, Rate, AppliesTo];
    }
}
