namespace Ratewright.Tariff.Engine.ClaimSizes;

/// <summary>
/// L(amount) / L(basic limit), with L(x) the mean loss limited to x: a limit's factor, or a deductible's credit.
/// </summary>
/// <param name="LimitedMean">L(amount).</param>
/// <param name="Lower">With <paramref name="Upper"/>, the 95% interval if the distribution is the right one.</param>
/// <param name="Observed">The same ratio by Kaplan-Meier; null where deductibles or limits hide part of it.</param>
public sealed record LimitedRatio(
    double Amount,
    double LimitedMean,
    double Ratio,
    double? Lower,
    double? Upper,
    double? Observed
)
{
    /// <param name="basic">May be infinite, if the mean is not.</param>
    internal static LimitedRatio Of(double amount, double basic, FittedLaw fit, KaplanMeier curve)
    {
        // The interval is symmetric in ln(what lies between the two amounts / what lies below both). So a credit stays
        // between 0 and 1, and a higher limit's factor above 1.
        double low = Math.Min(amount, basic);
        double high = Math.Max(amount, basic);
        double LogOdds(SizeLaw law) => Math.Log(law.Layer(low, high) / law.Layer(0, low));
        double RatioAt(double logOdds) => amount > basic ? 1 + Math.Exp(logOdds) : 1 / (1 + Math.Exp(logOdds));

        double centre = LogOdds(fit.Law);
        double ratio = RatioAt(centre);
        bool isCertain = double.IsInfinity(centre) && !fit.OnBoundary;
        double? reach = isCertain ? 0 : Interval.Normal95 * fit.StandardError(LogOdds);
        double[] ends = reach is { } known ? [RatioAt(centre - known), RatioAt(centre + known)] : [];
        bool hasInterval = ends.Length > 0 && ends.All(double.IsFinite);

        double Limited(double limit) => curve.Mean(loss => Math.Min(loss, limit));
        bool isSeen = curve.Start == 0 && curve.Reaches(high);
        return new LimitedRatio(
            amount,
            fit.Law.Layer(0, amount),
            ratio,
            hasInterval ? ends.Min() : null,
            hasInterval ? ends.Max() : null,
            isSeen ? Limited(amount) / Limited(basic) : null
        );
    }
}
