namespace Ratewright.Reinsurance.Engine;

/// <summary>What a user says of a year's losses. Observed claims supply the rest.</summary>
/// <param name="Shape">Of a negative binomial count; null for Poisson.</param>
/// <param name="Basis">What one loss of <paramref name="Severity"/> is.</param>
/// <param name="TailThreshold">Where the tail fitted to observed claims starts.</param>
public sealed record LossAssumptions(
    double? ClaimsPerYear = null,
    double? Shape = null,
    Severity? Severity = null,
    Basis Basis = Basis.Claim,
    double? TailThreshold = null
)
{
    /// <summary>The count of losses.</summary>
    /// <param name="observedPerYear">The default mean.</param>
    public ClaimCounts Counts(double? observedPerYear = null)
    {
        double mean = ClaimsPerYear
            ?? observedPerYear
            ?? throw new InputException("losses.claims_per_year", "is needed without observed claims");
        Require.NotNegative(mean, "losses.claims_per_year");
        Require.That(mean <= 1e9, "losses.claims_per_year", "must be at most 1e9");
        return new ClaimCounts(mean, Shape is { } shape ? Require.Positive(shape, "losses.shape") : null);
    }
}
