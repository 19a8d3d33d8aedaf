namespace Ratewright.Tariff.Engine.Projections;

/// <summary>
/// Some perils in one period, from their records to their projection. Each factor is their mean by cost.
/// </summary>
/// <param name="Frequency">Developed claims per policy-year, before any trend.</param>
/// <param name="Severity">The mean developed claim, before any trend.</param>
internal sealed record ProjectedPeriod(
    string Period,
    double? Exposure,
    double Claims,
    double RecordedCost,
    double Development,
    double CountFactor,
    double SeverityFactor,
    double FrequencyFactor,
    double ProjectedCost,
    double? Frequency,
    double? Severity
)
{
    public double TrendYears { get; private init; }

    public double AddedReserve { get; private init; }

    public double RecoveryFactor { get; private init; }

    public double? EarnedPremium { get; private init; }

    public double? OnLevelPremium { get; private init; }

    public double? OnLevelFactor => EarnedPremium > 0 ? OnLevelPremium / EarnedPremium : null;

    public double? LossRatio => OnLevelPremium > 0 ? ProjectedCost / OnLevelPremium : null;

    /// <param name="developed">The perils' claims without trends.</param>
    /// <param name="charged">Their premiums by row; null if they have none of their own.</param>
    internal static ProjectedPeriod[] Of(PricingBasis basis, int[] perils, History developed, double[]? charged)
    {
        var split = basis.Timeline.ClaimPeriods;

        // Without losses, a premium would only give a loss ratio of 0.
        bool hasLosses = basis.Costs.Entries > 0;
        double[]? ByPeriod(double[]? byRow) =>
            byRow is null || !hasLosses ? null : split.Sum(byRow.Length, row => byRow[row]);
        double[]? earned = ByPeriod(charged);
        double[]? onLevel = ByPeriod(basis.AtTodaysRates(charged));
        ProjectedPeriod WithPremiums(PeriodExperience experience, int place) =>
            Describe(basis, perils, experience, place) with
            {
                EarnedPremium = earned?[place],
                OnLevelPremium = onLevel?[place],
            };

        return [.. developed.Periods.Select(WithPremiums)];
    }

    private static ProjectedPeriod Describe(PricingBasis basis, int[] perils, PeriodExperience developed, int place)
    {
        PeriodFactors[] factors = Array.ConvertAll(perils, peril => basis.OnPayments(peril, place));
        double Cost(ProjectionStage stage) => perils.Sum(peril => basis.Cost(stage, peril, place));
        double[] Costs(ProjectionStage stage) => Array.ConvertAll(perils, peril => basis.Cost(stage, peril, place));
        double Mean(Func<PeriodFactors, double> factor, ProjectionStage before) =>
            MeanOf([.. factors.Select(factor)], Costs(before));

        return new ProjectedPeriod(
            developed.Period.Label,
            developed.Exposure,
            developed.Claims,
            Cost(ProjectionStage.Recorded),
            Mean(own => own.Development, before: ProjectionStage.Recorded),
            Mean(own => own.LateClaims, before: ProjectionStage.SeverityTrended),
            Mean(own => own.SeverityTrend, before: ProjectionStage.Developed),
            Mean(own => own.FrequencyTrend, before: ProjectionStage.WithLateClaims),
            Cost(ProjectionStage.NetOfRecoveries),
            Frequency: developed.Exposure > 0 ? developed.Claims / developed.ReportedExposure : null,
            Severity: developed.Cost > 0 ? developed.Cost / developed.Claims : null
        )
        {
            TrendYears = factors[0].YearsAhead,
            AddedReserve = factors.Sum(own => own.Reserve),
            RecoveryFactor = MeanOf(
                Array.ConvertAll(perils, peril => basis.Recorded.Perils[peril].NetOfRecoveries),
                Costs(ProjectionStage.FrequencyTrended)
            ),
        };
    }

    private static double MeanOf(double[] factors, double[] costs)
    {
        if (factors.All(factor => factor == factors[0]))
            return factors[0];
        return costs.Sum() > 0 ? Vectors.Dot(factors, costs) / costs.Sum() : factors.Average();
    }
}
