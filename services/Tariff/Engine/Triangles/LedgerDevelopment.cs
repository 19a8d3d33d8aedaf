namespace Ratewright.Tariff.Engine.Projections;

/// <summary>Takes the ultimates of a ledger's origins to the portfolio's periods.</summary>
/// <remarks>
/// Where those are months, quarters or underwriting years, several share an origin. Its reserve is then shared among
/// its claims by what a monthly chain ladder leaves to emerge of each, so that the later losses take more of it.
/// </remarks>
internal sealed class LedgerDevelopment(PricingBasis basis, LedgerOrigins origins)
{
    /// <summary>The youngest month's factor rests on very little, and must not take a whole year's reserve.</summary>
    private const double HighestMonthlyFactor = 30;

    /// <summary>Fewer claims do not show how the delays fall by month.</summary>
    private const int FewestClaimsForDelays = 100;

    private readonly Ledger _ledger = basis.Recorded.Ledger!;

    private PeriodCalendar Calendar => basis.Timeline.ClaimPeriods.Calendar;

    /// <summary>By period of claims.</summary>
    public Development[] Of(int peril, ChainLadder ladder)
    {
        var costs = basis.Recorded.Costs;
        int[] entries = Selection.Where(costs.Entries, entry => costs.Peril[entry] == peril);
        string name = basis.Recorded.Perils.Count > 1 ? basis.Recorded.Perils[peril].Name : "";
        var own = ladder.Triangles.Where(triangle => triangle.Selected && triangle.Peril == name).ToArray();

        // The triangles are net of any recoveries that are netted, which the basis takes off again.
        double net = basis.Recorded.Perils[peril].NetOfRecoveries;
        double[] ultimates =
        [
            .. own.First(triangle => !triangle.IsCount).Origins.Select(origin => Math.Max(0, origin.Ultimate) / net),
        ];
        var (cost, ultimateCost) = ByPeriod(
            peril,
            entries,
            entry => costs.Amount[entry],
            ultimates,
            TriangleMeasure.Incurred
        );
        double[] lateClaims = [.. cost.Select(_ => 1.0)];
        if (Array.Find(own, triangle => triangle.IsCount) is { } counts)
        {
            double[] numbers = [.. counts.Origins.Select(origin => origin.Ultimate)];
            var (claims, ultimateClaims) = ByPeriod(peril, entries, _ => 1, numbers, TriangleMeasure.ClaimsWithCost);
            lateClaims =
            [
                .. claims.Zip(ultimateClaims, (recorded, ultimate) =>
                    recorded > 0 && ultimate > 0 ? ultimate / recorded : 1
                ),
            ];
        }

        return
        [
            .. cost.Select(
                (recorded, place) => Development.ToUltimate(recorded, ultimateCost[place], lateClaims[place])
            ),
        ];
    }

    /// <summary>
    /// By a loss's age in whole months, the share of its like that are reported, while that is under 1.
    /// </summary>
    public double[] SharesReported(int peril)
    {
        int claims = basis.Recorded.Costs.Peril.Count(own => own == peril);
        if (!_ledger.DatesLosses || claims < FewestClaimsForDelays)
            return [];
        double[] toEmerge = MonthlyReserveRatios(peril, TriangleMeasure.ClaimsWithCost);
        return [.. toEmerge.TakeWhile(ratio => ratio > 0).Select(ratio => 1 / (1 + ratio))];
    }

    private (double[] Recorded, double[] Ultimate) ByPeriod(
        int peril,
        int[] entries,
        Func<int, double> valueOf,
        double[] ultimates,
        TriangleMeasure measure
    )
    {
        double[] toEmerge = MonthlyReserveRatios(peril, measure);
        var recorded = new double[Calendar.Count];
        var ultimate = new double[Calendar.Count];
        var byOrigin = entries.ToLookup(entry => Math.Min(origins.Of(_ledger.LossDays[entry]), origins.Count - 1));
        foreach (var (origin, total) in ultimates.Index())
        {
            int[] own = [.. byOrigin[origin]];
            double[] values = Array.ConvertAll(own, entry => valueOf(entry));
            double reserve = total - values.Sum();
            if (own.Length == 0)
                ultimate[PlaceOf(origin)] += reserve;

            double[] byAge =
            [
                .. own.Zip(values, (entry, value) =>
                    value * toEmerge[Math.Max(0, _ledger.MonthsSince(_ledger.LossDays[entry]))]
                ),
            ];
            double[] weights = reserve > 0 && byAge.Sum() > 0 ? byAge : values;
            double reservePerWeight = reserve / weights.Sum();
            foreach (var (index, entry) in own.Index())
            {
                recorded[basis.PlaceOf(entry)] += values[index];
                ultimate[basis.PlaceOf(entry)] += values[index] + reservePerWeight * weights[index];
            }
        }

        return (recorded, ultimate);
    }

    /// <summary>The latest period that begins before an origin ends.</summary>
    private int PlaceOf(int origin)
    {
        var days = origins.Days[origin];
        return Math.Max(0, Calendar.Periods.Count(period => (period.Days?.Start ?? period.Middle) < days.End) - 1);
    }

    /// <summary>By a loss's age in whole months, what is still to emerge over what has.</summary>
    private double[] MonthlyReserveRatios(int peril, TriangleMeasure measure)
    {
        int ages = _ledger.Cells.Max(cell => _ledger.MonthsSince(cell.LossDay)) + 1;
        var added = new double[ages];
        var latestOfAge = new double[ages];
        foreach (var cell in _ledger.Cells.Where(cell => cell.Peril == peril))
        {
            int age = _ledger.MonthsSince(cell.LossDay);
            added[age - cell.MonthsBack] += LedgerTriangles.ValueOf(cell, measure);
            latestOfAge[age] += LedgerTriangles.ValueOf(cell, measure);
        }

        // The losses that have passed an age had, at that age, all that was added up to it less the younger ones'
        // totals.
        var factors = new double[ages];
        double volume = 0;
        for (int age = 0; age < ages; age++)
        {
            volume += added[age] - latestOfAge[age];
            factors[age] = age + 1 < ages && volume > 0 ? Math.Max(1, 1 + added[age + 1] / volume) : 1;
        }

        var ratios = new double[ages];
        double toUltimate = 1;
        for (int age = ages - 1; age >= 0; age--)
        {
            toUltimate = Math.Min(HighestMonthlyFactor, toUltimate * factors[age]);
            ratios[age] = toUltimate - 1;
        }

        return ratios;
    }
}
