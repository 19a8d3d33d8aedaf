using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Counts the odd amounts that are used all the same, and warns of those that can move a price.</summary>
internal sealed class AmountAudit(DataQuality quality, Calculation calculation)
{
    private const int SmallestHeap = 20;
    private const double LeastShareOfHeap = 0.01;
    private const double ShareWorthAWarning = 0.1;
    private const int MostHeaps = 10;

    /// <param name="source">The table that gave the amounts.</param>
    public void Check(List<CostEntry> entries, RawTable source, Recoveries treatment, ClaimTerms? terms)
    {
        void Warn(string code, List<CostEntry> some, string message)
        {
            if (some.Count > 0)
                calculation.Warn(code, message, some.Count, some.Select(entry => source.Place(entry.SourceRow)));
        }

        var recoveries = entries.FindAll(entry => entry.Amount < 0);
        quality.NegativeAmounts = recoveries.Count;
        quality.NegativeTotal = recoveries.Sum(entry => entry.Amount);
        string found =
            $"{recoveries.Count:N0} amounts are negative (recoveries of {-quality.NegativeTotal:N2} in all).";
        if (treatment == Recoveries.Net)
            Warn(
                "recoveries_netted",
                recoveries,
                $"{found} They lower their perils' prices in proportion. The caps, the tails and the layers see the "
                    + "claims before them."
            );
        else
            Warn(
                "negative_amounts",
                recoveries,
                $"{found} They are left out of the cost and of the tariff, unless claims.recoveries is net. "
                    + "Claim count distributions and experience rating count them."
            );

        var free = entries.FindAll(entry => entry.Amount == 0);
        quality.ClaimsWithoutCost = free.Count;
        Warn(
            "claims_without_cost",
            free,
            $"{free.Count:N0} rows have a claim but no cost. "
                + "They are left out of the tariff. Claim count distributions and experience rating count them."
        );

        var uncounted = entries.FindAll(entry => entry.Amount > 0 && entry.Claims == 0);
        Warn(
            "cost_without_claim",
            uncounted,
            $"{uncounted.Count:N0} rows have a cost but a claim count of 0. "
                + "The tariff takes each as one claim, in its frequency and its severity. Claim count "
                + "distributions and experience rating go by the count, so their frequencies are too low if that is "
                + "wrong."
        );
        FindHeaps(entries, terms);
    }

    private void FindHeaps(List<CostEntry> entries, ClaimTerms? terms)
    {
        var paid = entries.Where(entry => entry.Amount > 0);
        double claims = paid.Sum(entry => Math.Max(1.0, entry.Claims));
        var heaps = paid.Where(entry => entry.Claims <= 1 && terms?.LossOf(entry).IsCensored != true)
            .CountBy(entry => entry.Amount)
            .Where(heap => heap.Value >= SmallestHeap && heap.Value > LeastShareOfHeap * claims)
            .OrderByDescending(heap => heap.Value)
            .Take(MostHeaps);
        quality.Heaps.Add(
            heaps.Select(heap => new Heap
            {
                Amount = heap.Key,
                Claims = heap.Value,
                Share = heap.Value / claims,
            })
        );

        double share = quality.Heaps.Sum(heap => heap.Share);
        if (share > ShareWorthAWarning)
            calculation.Warn(
                "heaped_amounts",
                $"{100 * share:F0}% of the claims have one of {quality.Heaps.Count} identical amounts, "
                    + "probably fixed settlements, which claim size distributions fit poorly.",
                quality.Heaps.Sum(heap => heap.Claims),
                quality.Heaps.Select(heap => $"{heap.Amount} ({heap.Claims:N0} claims)")
            );
    }
}
