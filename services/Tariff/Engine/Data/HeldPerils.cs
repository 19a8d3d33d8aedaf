namespace Ratewright.Tariff.Engine;

/// <summary>Restricts a portfolio's rows and weights to the holders of each peril.</summary>
internal static class HeldPerils
{
    /// <summary>The rows that hold any cover; null if all do.</summary>
    public static int[]? InsuredRows(this RatingData data)
    {
        if (data.Perils.Any(peril => peril.Holders is null))
            return null;
        int[] rows = Selection.Where(data.Rows, row => data.Perils.Any(peril => peril.IsHeldBy(row)));
        return rows.Length < data.Rows ? rows : null;
    }

    /// <summary>
    /// What models are fitted and judged on: the rows that hold a cover, with their claims under the covers held.
    /// </summary>
    public static RatingData Insured(this RatingData data)
    {
        if (data.Perils.All(peril => peril.Holders is null))
            return data;
        var held = data with { Perils = [.. data.Perils.Select(WithClaimsOfHolders)] };
        return data.InsuredRows() is { } rows ? held.On(rows) : held;
    }

    /// <summary>Weights by row, with 0 where the peril is not held. The array may be the one given.</summary>
    public static double[] Held(this Peril peril, double[] weights) =>
        peril.Holders is { } holders ? [.. weights.Select((weight, row) => holders[row] ? weight : 0)] : weights;

    /// <summary>The same times the count offsets, by which a rate gives the claims as recorded.</summary>
    public static double[] AsRecorded(this Peril peril, double[] weights) =>
        peril.CountOffsets is { } offsets
            ? [.. peril.Held(weights).Zip(offsets, (weight, offset) => weight * offset)]
            : peril.Held(weights);

    private static Peril WithClaimsOfHolders(Peril peril)
    {
        if (peril.Holders is not { } holders)
            return peril;
        int[] counts = [.. peril.Counts.Select((claims, row) => holders[row] ? claims : 0)];
        if (peril.Costs is not { } costs)
            return peril with { Counts = counts };
        int[] kept = Selection.Where(costs.Rows.Length, entry => holders[costs.Rows[entry]]);
        var ofHolders = new ClaimCosts(
            Selection.Of(costs.Rows, kept),
            Selection.Of(costs.Amounts, kept),
            Selection.Of(costs.Counts, kept)
        );
        return peril with { Counts = counts, Costs = ofHolders };
    }
}
