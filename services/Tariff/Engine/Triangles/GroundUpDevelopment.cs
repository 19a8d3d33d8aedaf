using MathNet.Numerics.RootFinding;

namespace Ratewright.Tariff.Engine.Projections;

/// <summary>
/// A triangle develops what is paid, after limits and deductibles. A projection moves the losses before them, so it
/// needs the factors on those losses that give the triangle's ultimates.
/// </summary>
internal static class GroundUpDevelopment
{
    /// <summary>The factor on the losses is looked for within this multiple of that on the payments.</summary>
    private const double Reach = 10;

    /// <param name="onPayments">By period of claims; null for one that no triangle develops.</param>
    public static Development?[] Of(PricingBasis basis, int peril, Development?[] onPayments)
    {
        var costs = basis.Recorded.Costs;
        if (costs.Losses is not { } losses)
            return onPayments;
        var byPeriod = Enumerable
            .Range(0, costs.Entries)
            .Where(entry => costs.Peril[entry] == peril)
            .ToLookup(basis.PlaceOf, entry => losses[entry]);
        return
        [
            .. onPayments.Select(
                (own, place) =>
                    own is { OnSize: not 1 } known && byPeriod.Contains(place)
                        ? OnLosses(known, [.. byPeriod[place]])
                        : own
            ),
        ];
    }

    private static Development OnLosses(Development onPayments, GroundUpLoss[] losses)
    {
        double target = onPayments.OnSize * losses.Sum(loss => loss.Paid);
        double PaidAt(double factor) => losses.Sum(loss => loss.Times(factor).Paid);

        double lowest = Math.Min(1, onPayments.OnSize / Reach);
        double highest = Math.Max(1, onPayments.OnSize * Reach);
        if (PaidAt(lowest) < target && target < PaidAt(highest))
            return onPayments with
            {
                OnSize = Brent.FindRoot(
                    factor => PaidAt(factor) / target - 1,
                    lowest,
                    highest,
                    accuracy: 1e-12,
                    maxIterations: 200
                ),
            };

        // The claims recorded cannot grow so far within their limits, so the rest must be further claims.
        return onPayments with
        {
            OnCount = onPayments.OnCount * target / PaidAt(onPayments.OnSize),
        };
    }
}
