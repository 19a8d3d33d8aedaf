using Ratewright.Portfolios;

namespace Ratewright.BonusMalus.Service;

/// <summary>Nil claims, which are counted but which no driver would weigh against a bonus.</summary>
internal static class NilClaims
{
    /// <summary>The histories of the claims with a cost; of all claims if some amounts are not known.</summary>
    public static ClaimHistories LeaveOut(ClaimHistories histories, Portfolio portfolio, Calculation calculation)
    {
        if (portfolio.Quality is not { HasAmounts: true, ClaimCost: > 0 })
            return histories;
        var withCost = new int[histories.Claims.Length];
        var costs = portfolio.Basis.Costs.WholeClaims();
        foreach (var (row, claims) in costs.Rows.Zip(costs.Counts))
            withCost[row] += claims;
        var paid = histories.WithOnly(withCost);
        if (paid.Frequency >= histories.Frequency)
            return histories;

        double nilShare = 1 - paid.Frequency / histories.Frequency;
        calculation.Warn(
            "hunger_without_nil_claims",
            $"{100 * nilShare:G2}% of the claims are nil claims. For the hunger for bonus they are left out of the "
                + "drivers' frequency and shape. Experience rating counts them."
        );
        return paid;
    }
}
