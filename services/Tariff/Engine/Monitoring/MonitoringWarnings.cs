namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>Warns where actual and expected are not alike, and where they differ significantly.</summary>
/// <param name="tariff">What gives the expected figures: a fitted tariff, or a rate book without a model.</param>
internal sealed class MonitoringWarnings(LoadedTariff tariff, RatingData data, Calculation calculation)
{
    /// <summary>From this stability index a mix is commonly taken to have shifted much.</summary>
    private const double LargeShift = 0.25;

    private bool IsOfPremiums => tariff.RateBook is not null;

    /// <param name="earlier">The mix of the tariff's own portfolio, if it is known.</param>
    public void OfComparison(Mix? earlier)
    {
        if (IsOfPremiums)
        {
            calculation.Warn(
                "monitored_against_premium",
                "This rate book has no model, so its premium before tax replaces the expected cost, and the ratios of "
                    + "actual to expected are loss ratios."
            );
            return;
        }

        string[] rated = [.. tariff.Rating.Perils.Select(peril => peril.Peril)];
        string[] recorded = [.. data.Perils.Select(peril => peril.Name)];
        if (!rated.ToHashSet(Level.Equality).SetEquals(recorded))
            calculation.Warn(
                "perils_differ",
                $"The tariff's perils ({string.Join(", ", rated)}) are not the portfolio's "
                    + $"({string.Join(", ", recorded)}). Their totals are compared, which is right only if they cover "
                    + "the same claims."
            );
        if (!data.HasAmounts)
            calculation.Warn(
                "nil_claims_unknown",
                "The tariff's frequency excludes nil claims. The portfolio has no amounts, so its count includes any "
                    + "nil claims, and actual against expected may be too high. Give the claim amounts."
            );
        if (earlier is null && tariff.Rating.Factors.Count > 0)
            calculation.Warn(
                "no_earlier_mix",
                "The mix of business that the tariff was fitted on is not known, so no shift in the mix is shown. "
                    + "Run its study again to record it."
            );
    }

    public void OfFindings(Monitoring monitoring)
    {
        var overall = monitoring.Overall;
        if (overall.ClaimsRatioLower > 1 || overall.ClaimsRatioUpper < 1)
            WarnOfMiss("claims_differ_from_expected", "number", overall.ClaimsRatio!.Value);
        if (overall.CostRatioLower > 1 || (overall.CostRatioUpper < 1 && !IsOfPremiums))
            WarnOfMiss("cost_differs_from_expected", "cost", overall.CostRatio!.Value);
        if (monitoring.UnpricedRows > 0)
            calculation.Warn(
                "unpriced_rows",
                $"The tariff cannot price {monitoring.UnpricedRows:N0} of the rows, which are left out of actual "
                    + "against expected.",
                monitoring.UnpricedRows,
                monitoring.Unpriced.Select(rows => rows.Reason)
            );

        MixShift[] large = [.. monitoring.Shifts.Where(shift => shift.StabilityIndex >= LargeShift)];
        if (large is [var largest, ..])
            calculation.Warn(
                "mix_shifted",
                "The mix of business has moved far from the one that the tariff was fitted on: "
                    + $"{100 * largest.MovedShare:F0}% of the exposure has shifted between the levels of "
                    + $"'{largest.Factor}'. Consider fitting the tariff again.",
                large.Length,
                large.Select(shift => shift.Factor)
            );
    }

    private void WarnOfMiss(string code, string measure, double ratio)
    {
        string advice =
            ratio < 1 ? "Claims that are not yet developed would look like this." : "Consider a rate review.";
        calculation.Warn(
            code,
            $"The {measure} of claims is {100 * ratio:F0}% of what the tariff expects, and the difference is "
                + $"significant. {advice}"
        );
    }
}
