namespace Ratewright.Portfolios;

/// <summary>Notices premiums in equal instalments on rows whose exposure goes by their days.</summary>
internal static class InstalmentGuard
{
    private const int RowsSampled = 2_000;
    private const int LongestQuarter = 92;
    private const int LongestMonth = 31;
    private const int ShortestMonth = 28;

    public static void Check(PolicyRows policies, Calculation calculation)
    {
        if (policies is not { Spec.Exposure: "", Dates: { } dates, Keys: { } keys })
            return;
        if (policies.Premiums.FirstOrDefault() is not { } premium)
            return;

        int[] sample =
        [
            .. policies
                .Table.RowsFor(Reason.Used)
                .Take(RowsSampled)
                .Where(row => dates.Days(row) is >= ShortestMonth and <= LongestQuarter && premium[row] > 0),
        ];
        bool IsNextOfOtherLength(int row, int next) =>
            dates.First(next) == dates.Last(row) + 1 && dates.Days(next) != dates.Days(row);
        bool[] areEqual =
        [
            .. from row in sample
            from next in keys.RowsOf(keys[row])
            where IsNextOfOtherLength(row, next)
            select premium[next] == premium[row],
        ];
        if (2 * areEqual.Count(true) <= areEqual.Length)
            return;

        string error = dates.Days(sample[0]) <= LongestMonth ? "from 2% too low to 9% too high" : "about 1% off";
        calculation.Warn(
            "premium_in_instalments",
            "A policy's rows have the same premium whatever their days, while their exposure goes by days. A year's "
                + $"premium that is worked out from one row, as for the policies in force, is then {error}. Name a "
                + "column of months on risk as policies.exposure, with exposure_unit: months."
        );
    }
}
