using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>Counts the faults of data that is used all the same, and warns of those that can move a price.</summary>
internal sealed class Audit(DataQuality quality, Calculation calculation)
{
    private const double MostYearsOfAPolicyRow = 5;
    private const int SmallestHeap = 20;

    public void Amounts(List<CostEntry> entries, RawTable source)
    {
        IEnumerable<string> Places(List<CostEntry> some) => some.Select(entry => source.Place(entry.SourceRow));
        var recoveries = entries.FindAll(entry => entry.Amount < 0);
        (quality.NegativeAmounts, quality.NegativeTotal) = (recoveries.Count, recoveries.Sum(entry => entry.Amount));
        if (recoveries.Count > 0)
            calculation.Warn(
                "negative_amounts",
                $"{recoveries.Count:N0} amounts are negative (recoveries of {-quality.NegativeTotal:N2} in all). They count as claims, and are left out of severity and of the cost.",
                recoveries.Count,
                Places(recoveries)
            );

        var free = entries.FindAll(entry => entry.Amount == 0);
        if ((quality.ClaimsWithoutCost = free.Count) > 0)
            calculation.Warn(
                "claims_without_cost",
                $"{free.Count:N0} rows have a claim but no cost. They count for frequency, and not for severity.",
                free.Count,
                Places(free)
            );
        if (entries.FindAll(entry => entry.Amount > 0 && entry.Claims == 0) is { Count: > 0 } uncounted)
            calculation.Warn(
                "cost_without_claim",
                $"{uncounted.Count:N0} rows have a cost but a claim count of 0. Each is one claim for severity, and none for frequency.",
                uncounted.Count,
                Places(uncounted)
            );

        var single = entries.FindAll(entry => entry.Amount > 0 && entry.Claims <= 1);
        double claims = entries.Sum(entry => entry.Amount > 0 ? Math.Max(1.0, entry.Claims) : 0);
        quality.Heaps.Add(
            single
                .CountBy(entry => entry.Amount)
                .Where(heap => heap.Value >= SmallestHeap && heap.Value > 0.01 * claims)
                .OrderByDescending(heap => heap.Value)
                .Take(10)
                .Select(heap => new Heap
                {
                    Amount = heap.Key,
                    Claims = heap.Value,
                    Share = heap.Value / claims,
                })
        );
        if (quality.Heaps.Sum(heap => heap.Share) is > 0.1 and var share)
            calculation.Warn(
                "heaped_amounts",
                $"{100 * share:F0}% of the claims have one of {quality.Heaps.Count} identical amounts, probably fixed settlements, which smooth laws of claim size fit poorly.",
                quality.Heaps.Sum(heap => heap.Claims),
                quality.Heaps.Select(heap => $"{heap.Amount} ({heap.Claims:N0} claims)")
            );
    }

    public void Policies(PolicyRows policies, int[] used, int[][] counts, RowKind kind)
    {
        var table = policies.Table.Raw;

        // A whole leap year, counted in days, is not odd.
        bool IsLong(int row) => policies.Exposure[row] is > 1 and not 366 / 365.0;
        foreach (int row in used)
        {
            quality.Exposure += policies.Exposure[row];
            quality.LongExposures += IsLong(row) ? 1 : 0;
            quality.ShortExposures += policies.Exposure[row] < 1 / 367.0 ? 1 : 0;
        }

        if (quality.Policies.LeftOut.FirstOrDefault(part => part.Reason == "zero_exposure") is { } idle)
        {
            int Claims(int row) => counts.Sum(peril => peril[row]);
            calculation.Warn(
                "zero_exposure",
                $"{idle.Rows:N0} rows have no exposure, and are left out with their {idle.Claims:N0} claims.",
                idle.Rows,
                policies
                    .Table.RowsFor(Reason.ZeroExposure)
                    .OrderByDescending(Claims)
                    .Select(row => table.Place(row) + (Claims(row) > 0 ? $", with {Claims(row)} claims" : ""))
            );
        }

        double mean = quality.Exposure / used.Length;
        Require.That(
            policies.Cover is null || kind != RowKind.Unspecified || mean <= MostYearsOfAPolicyRow,
            "",
            $"{table.Name}: the rows average {mean:N0} years between their dates. If the dates are misread, write them as 2024-01-31; if not, set policies.rows to policies"
        );
        quality.IsSummed = kind == RowKind.Cells || (kind == RowKind.Unspecified && mean > MostYearsOfAPolicyRow);
        if (quality.IsSummed && kind == RowKind.Unspecified)
            calculation.Warn(
                "summed_cells_assumed",
                $"The rows average {mean:N0} years of exposure, so they are taken as summed cells. Set policies.rows to say so or, if the exposure is not in years, exposure_unit."
            );
        else if (!quality.IsSummed && quality.LongExposures > 0)
            calculation.Warn(
                "long_exposures",
                $"{quality.LongExposures:N0} rows have more than a year of exposure. They are kept as they are.",
                quality.LongExposures,
                used.Where(IsLong).Select(table.Place)
            );
    }

    public void Repeats(PolicyRows policies, ClaimRows? claims)
    {
        var table = policies.Table.Raw;
        List<int> repeats = [];
        HashSet<int> periods = [];
        foreach (int policy in policies.Repeated)
        {
            periods.Clear();
            repeats.AddRange(
                policies
                    .RowsOf(policy)
                    .Where(row =>
                        policies.Table.Reasons[row] == Reason.Used && !periods.Add(policies.Periods?[row] ?? 0)
                    )
            );
            quality.IsPanel |= periods.Any(period => periods.Contains(period + 1));
        }

        if ((quality.DuplicateIds = repeats.Count) > 0 && claims is not { JoinedByDate: true })
            calculation.Warn(
                "duplicate_ids",
                $"{repeats.Count:N0} rows repeat an earlier row's id{(policies.Periods is null ? "" : " and period")}. All are kept, as one policy."
                    + (
                        claims is null
                            ? ""
                            : " Its claims go to its first row, which biases any factor that differs between its rows. With start and end dates, claims.date places them."
                    ),
                repeats.Count,
                repeats.Select(row => $"{table.Place(row)}: {policies.IdCells!.Text(row)}")
            );
    }
}
