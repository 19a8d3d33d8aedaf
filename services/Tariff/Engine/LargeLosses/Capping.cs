namespace Ratewright.Tariff.Engine;

/// <param name="Name">The class: its levels, joined by " / ".</param>
public sealed record ClassThreshold(string Name, double Threshold);

/// <summary>Limits on the costs that models see. What they remove returns as the tariff's large-loss load.</summary>
/// <param name="Cap">The most that one claim counts for.</param>
/// <param name="Thresholds">The most that one row of a class counts for, after the cap.</param>
public sealed record Capping(double? Cap, IReadOnlyList<Factor> Classes, IReadOnlyList<ClassThreshold> Thresholds)
{
    internal RatingData Apply(RatingData data, Calculation calculation)
    {
        RatingData With(RatingData source, Func<ClaimCosts, int, double> amount) =>
            source with
            {
                Perils =
                [
                    .. source.Perils.Select(peril =>
                        peril.Costs is { } costs
                            ? peril with
                            {
                                Costs = costs with { Amounts = [.. costs.Amounts.Select((_, i) => amount(costs, i))] },
                            }
                            : peril
                    ),
                ],
            };

        if (Cap is { } cap)
        {
            Require.Positive(cap, "cap");
            Require.That(!data.IsSummed, "cap", "summed cells do not show single claims, so none can be capped");
            int shared = data.Perils.Sum(peril =>
                peril.Costs?.Amounts.Where((amount, i) => peril.Costs.Counts[i] > 1 && amount > cap).Count() ?? 0
            );
            if (shared > 0)
                calculation.Warn(
                    "cap_on_averages",
                    $"{shared} rows have several claims and a total above the cap. Only their totals are known, so the cap applies to their average claim.",
                    shared
                );
            data = With(data, (costs, i) => Math.Min(costs.Amounts[i], cap * costs.Counts[i]));
        }

        if (Thresholds.Count == 0)
            return data;
        var classes = RiskClasses.Of(Classes, data, "capping.classes", calculation);
        double[] limit = [.. classes.Names.Select(_ => double.PositiveInfinity)],
            rowCosts = data.RowCosts(data.Perils);
        foreach (var (name, threshold) in Thresholds)
        {
            int found = Array.IndexOf(classes.Names, name);
            Require.That(found >= 0, "capping.thresholds", $"there is no class '{name}'");
            limit[found] = Require.Positive(threshold, "capping.thresholds");
        }

        return With(data, (costs, i) =>
            costs.Amounts[i] * Math.Min(1, limit[classes.ClassOfRow[costs.Rows[i]]] / rowCosts[costs.Rows[i]])
        );
    }
}
