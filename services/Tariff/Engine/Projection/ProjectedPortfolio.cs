namespace Ratewright.Tariff.Engine.Projections;

/// <summary>One peril, from its records to its projection.</summary>
internal sealed record ProjectedPeril(
    string Peril,
    double RecordedCost,
    double ProjectedCost,
    IReadOnlyList<ProjectedPeriod> Periods,
    IReadOnlyList<ObservedTrend> Trends
);

/// <summary>A portfolio's claims and premiums at the level of the time being priced.</summary>
/// <param name="Basis">The portfolio under its projection.</param>
/// <param name="Perils">Empty with one peril.</param>
internal sealed record ProjectedPortfolio(
    PricingBasis Basis,
    int? To,
    string MeanLossDate,
    IReadOnlyList<ProjectedPeriod> Periods,
    IReadOnlyList<ObservedTrend> Trends,
    IReadOnlyList<ProjectedPeril> Perils
)
{
    /// <summary>Null without triangles.</summary>
    public ChainLadder? ChainLadder { get; init; }

    public double RecordedCost => Basis.Cost(ProjectionStage.Recorded);

    public double DevelopedCost => Basis.Cost(ProjectionStage.Developed);

    /// <summary>With each claim developed and trended.</summary>
    public double TrendedCost => Basis.Cost(ProjectionStage.SeverityTrended);

    /// <summary>The periods' factors on the number of claims, averaged by their trended cost.</summary>
    public double FrequencyFactor => Basis.OnCount(Selection.All(Basis.Perils.Count));

    public double Recoveries => Basis.Cost(ProjectionStage.FrequencyTrended) - ProjectedCost;

    public double ProjectedCost => Basis.Cost(ProjectionStage.NetOfRecoveries);

    /// <summary>On-level.</summary>
    public double? CurrentPremium => Basis.OnLevelPremium?.Sum();

    public double? LossRatio => CurrentPremium > 0 && Basis.Costs.Entries > 0 ? ProjectedCost / CurrentPremium : null;

    /// <summary>Sets out a projected portfolio, and warns where its claims contradict the settings.</summary>
    internal static ProjectedPortfolio Of(
        PricingBasis basis,
        ProjectionSettings settings,
        int? meanLossDay,
        Calculation calculation
    )
    {
        var developed = basis.WithoutTrends();
        int[] allPerils = Selection.All(basis.Perils.Count);
        var ofAll = History.Of(developed, allPerils);
        History[] byPeril = allPerils.Length > 1 ? [.. allPerils.Select(peril => History.Of(developed, [peril]))] : [];
        ProjectedPeril Describe(History history, int peril)
        {
            var recorded = basis.Recorded.Perils[peril];
            return new ProjectedPeril(
                recorded.Name,
                basis.Cost(ProjectionStage.Recorded, peril),
                basis.Cost(ProjectionStage.NetOfRecoveries, peril),
                ProjectedPeriod.Of(basis, [peril], history, recorded.Premium),
                [.. ObservedTrend.Of(history, settings.Of(recorded.Name))]
            );
        }

        var ofWhole = allPerils.Length > 1 ? settings : settings.Of(basis.Perils[0].Name);
        var projected = new ProjectedPortfolio(
            basis,
            settings.To,
            meanLossDay is { } day ? Day.Text(day) : "",
            ProjectedPeriod.Of(basis, allPerils, ofAll, basis.Recorded.Premium),
            [.. ObservedTrend.Of(ofAll, ofWhole)],
            [.. byPeril.Select(Describe)]
        );

        if (!LatestPeriod.WarnIfUndeveloped(ofAll, ofWhole, peril: "", calculation))
        {
            foreach (var (history, peril) in byPeril.Zip(basis.Perils))
                LatestPeriod.WarnIfUndeveloped(history, settings.Of(peril.Name), peril.Name, calculation);
        }

        if (settings.LooksAhead)
            projected.WarnOfOtherTrends(settings, calculation);
        return projected;
    }

    private static void WarnOfOtherTrends(IEnumerable<ObservedTrend> trends, string peril, Calculation calculation)
    {
        foreach (var trend in trends.Where(trend => trend.Assumed < trend.Lower || trend.Assumed > trend.Upper))
        {
            string kind = trend.Kind == TrendKind.Frequency ? "frequency" : "severity";
            string measure = peril.Length > 0 ? $"{peril} {kind}" : kind;
            calculation.Warn(
                "trend_differs_from_observed",
                $"The {measure} trend assumed, {100 * trend.Assumed:F1}% a year, is outside the observed "
                    + $"{100 * trend.Lower:F1}% to {100 * trend.Upper:F1}%. A change in the mix, or wrong development, "
                    + "can also cause that."
            );
        }
    }

    /// <summary>Where perils have trends of their own, the portfolio as a whole has no assumed one.</summary>
    private void WarnOfOtherTrends(ProjectionSettings settings, Calculation calculation)
    {
        bool trendsDiffer =
            Perils.Count > 0 && settings.Perils.Any(own => (own.SeverityTrend ?? own.FrequencyTrend) is not null);
        if (!trendsDiffer)
        {
            WarnOfOtherTrends(Trends, peril: "", calculation);
            return;
        }

        foreach (var peril in Perils)
            WarnOfOtherTrends(peril.Trends, peril.Peril, calculation);
    }
}
