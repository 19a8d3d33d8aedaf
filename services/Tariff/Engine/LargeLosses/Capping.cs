namespace Ratewright.Tariff.Engine;

/// <param name="Name">The class: its levels, joined by " / ".</param>
public sealed record ClassThreshold(string Name, double Threshold);

/// <param name="Cap">The most that one of its claims counts for.</param>
public sealed record PerilCap(string Peril, double Cap);

/// <summary>Limits on the costs that models see. What they remove returns as the tariff's large-loss load.</summary>
/// <param name="Cap">The most that one claim counts for.</param>
/// <param name="Thresholds">The most that one row of a class counts for, after the cap.</param>
public sealed record Capping(double? Cap, IReadOnlyList<Factor> Classes, IReadOnlyList<ClassThreshold> Thresholds)
{
    /// <summary>Other caps for some perils.</summary>
    public IReadOnlyList<PerilCap> PerilCaps { get; init; } = [];

    internal RatingData Apply(RatingData data, Calculation calculation)
    {
        if (Cap is not null || PerilCaps.Count > 0)
            data = CapClaims(data, calculation);
        return Thresholds.Count > 0 ? CapRowsByClass(data, calculation) : data;
    }

    internal double? CapOf(string peril) =>
        PerilCaps.FirstOrDefault(own => Level.SameName(own.Peril, peril))?.Cap ?? Cap;

    private RatingData CapClaims(RatingData data, Calculation calculation)
    {
        double Limit(Peril peril) =>
            CapOf(peril.Name) is { } cap ? Require.Positive(cap, "cap") : double.PositiveInfinity;

        Require.That(
            !data.HidesSingleClaims,
            "cap",
            "summed cells do not show individual claims, so none can be capped"
        );
        int SharedTotalsAboveCap(Peril peril) =>
            peril.Costs is { } costs
                ? costs.Amounts.Where((total, entry) => costs.Counts[entry] > 1 && total > Limit(peril)).Count()
                : 0;

        int sharedTotals = data.Perils.Sum(SharedTotalsAboveCap);
        if (sharedTotals > 0)
            calculation.Warn(
                "cap_on_averages",
                $"{sharedTotals:N0} rows have several claims and a total above the cap. Only their totals are known, "
                    + "so the cap applies to their average claim, and may remove too little. Give a table of "
                    + "individual claims.",
                sharedTotals
            );
        return WithAmounts(data, (peril, costs, entry) =>
            Math.Min(costs.Amounts[entry], Limit(peril) * costs.Counts[entry])
        );
    }

    /// <summary>The same rows, with each entry of the costs given a new amount.</summary>
    private static RatingData WithAmounts(RatingData data, Func<Peril, ClaimCosts, int, double> amountOf)
    {
        Peril Changed(Peril peril)
        {
            if (peril.Costs is not { } costs)
                return peril;
            double[] amounts = [.. costs.Amounts.Select((_, entry) => amountOf(peril, costs, entry))];
            return peril with { Costs = costs with { Amounts = amounts } };
        }

        return data with
        {
            Perils = [.. data.Perils.Select(Changed)],
        };
    }

    /// <summary>
    /// Scales all the claims of a row alike, so that their total is at most the threshold of its class.
    /// </summary>
    private RatingData CapRowsByClass(RatingData data, Calculation calculation)
    {
        var classes = RiskClasses.Of(Classes, data, "capping.classes", calculation);
        double[] thresholdOfClass = [.. classes.Names.Select(_ => double.PositiveInfinity)];
        foreach (var (name, threshold) in Thresholds)
        {
            int found = Array.IndexOf(classes.Names, name);
            Require.That(found >= 0, "capping.thresholds", $"there is no class '{name}'");
            thresholdOfClass[found] = Require.Positive(threshold, "capping.thresholds");
        }

        double[] rowCosts = data.RowCosts(data.Perils);
        double ShareKept(int row) => Math.Min(1, thresholdOfClass[classes.ClassOfRow[row]] / rowCosts[row]);
        return WithAmounts(data, (_, costs, entry) => costs.Amounts[entry] * ShareKept(costs.Rows[entry]));
    }
}
