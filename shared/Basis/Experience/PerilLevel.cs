namespace Ratewright.Bases;

/// <summary>
/// What multiplies a peril's claims, once each has its projected size, to give the cost being priced. Each factor is
/// the mean of the periods' own, weighted by their cost.
/// </summary>
internal sealed record PerilLevel(double LateClaims = 1, double FrequencyTrend = 1, double NetOfRecoveries = 1)
{
    public double OnCount => LateClaims * FrequencyTrend;

    public double OnCost => OnCount * NetOfRecoveries;
}
