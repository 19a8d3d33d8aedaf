namespace Ratewright.Tariff.Engine.RateBooks;

/// <param name="Gap">The book's premium over the current one, less 1.</param>
internal sealed record LevelGap(string Table, string Level, int Rows, double Gap);

/// <summary>How well the tables in force give the premiums that the policies show.</summary>
/// <param name="MeanGap">The rows' gaps without their signs, as a share of the current premium.</param>
internal sealed record Reproduction(
    int Rows,
    double CurrentPremium,
    double BookPremium,
    double WithinOnePercent,
    double WithinFivePercent,
    double MeanGap,
    IReadOnlyList<LevelGap> Gaps
)
{
    private const int MostGaps = 10;
    private const double Close = 0.01;
    private const double Fair = 0.05;

    /// <param name="premiums">By row, at today's rates; NaN where unknown.</param>
    /// <returns>Null if no row has both premiums.</returns>
    internal static Reproduction? Of(PricedBook priced, double[] premiums, Calculation calculation)
    {
        double[] byBook = priced.Premiums();
        bool IsCompared(int row) => premiums[row] > 0 && byBook[row] > 0;

        int[] rows = Selection.Where(premiums.Length, IsCompared);
        if (rows.Length == 0)
            return null;

        double current = rows.Sum(row => premiums[row]);
        double ShareWithin(double share) =>
            (double)rows.Count(row => Math.Abs(byBook[row] / premiums[row] - 1) <= share) / rows.Length;
        double[] Compared(Func<int, double> ofRow) =>
            [.. Enumerable.Range(0, premiums.Length).Select(row => IsCompared(row) ? ofRow(row) : 0)];

        var reproduction = new Reproduction(
            rows.Length,
            current,
            rows.Sum(row => byBook[row]),
            ShareWithin(Close),
            ShareWithin(Fair),
            MeanGap: rows.Sum(row => Math.Abs(byBook[row] - premiums[row])) / current,
            WidestGaps(priced, Compared(_ => 1), Compared(row => byBook[row]), Compared(row => premiums[row]))
        );
        reproduction.WarnIfPoor(calculation);
        return reproduction;
    }

    private static LevelGap[] WidestGaps(PricedBook priced, double[] isCompared, double[] byBook, double[] current)
    {
        IEnumerable<LevelGap> GapsOf(PlacedTable placed)
        {
            double[] rows = placed.OnRows.Sum(isCompared);
            double[] bookPremiums = placed.OnRows.Sum(byBook);
            double[] currentPremiums = placed.OnRows.Sum(current);
            return placed
                .Table.Listed.Where(cell => rows[cell] > 0)
                .Select(cell => new LevelGap(
                    placed.Table.Name,
                    string.Join(" × ", placed.Table.LabelsOf(cell)),
                    (int)rows[cell],
                    bookPremiums[cell] / currentPremiums[cell] - 1
                ));
        }

        var gaps = priced.Tables.Where(placed => !placed.Table.HasSlope).SelectMany(GapsOf).Distinct();
        return
        [
            .. gaps.Where(gap => Math.Abs(gap.Gap) > Close).OrderByDescending(gap => Math.Abs(gap.Gap)).Take(MostGaps),
        ];
    }

    private void WarnIfPoor(Calculation calculation)
    {
        if (MeanGap <= Close)
            return;
        string widest = Gaps is [var gap, ..]
            ? $" The widest gap, {100 * gap.Gap:+0.0;-0.0}%, is at {gap.Table} {gap.Level}."
            : "";
        calculation.Warn(
            "book_misses_premiums",
            $"The current rate book reproduces {100 * WithinOnePercent:F0}% of the policies' premiums within 1%, and "
                + $"misses them by {100 * MeanGap:F1}% on average.{widest} The review uses the policies' premiums. "
                + "Check for a table or a discount that the book lacks."
        );
    }
}
