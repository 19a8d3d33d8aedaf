namespace Ratewright.Tariff.Engine.Projections;

/// <summary>
/// A last diagonal that falls between a triangle's ages, as when year-end valuations are followed by one in June. It
/// gives each origin's amount to date, and no link ratio.
/// </summary>
/// <param name="ageOfOrigin">Empty if the triangle has no such diagonal.</param>
internal sealed class ShortDiagonal(Dictionary<string, double> ageOfOrigin)
{
    private const int FewestOrigins = 3;

    /// <summary>There is one if no origin ends at an age that another has passed through.</summary>
    public static ShortDiagonal Find(IReadOnlyList<TriangleCell> cells, Calculation calculation)
    {
        var lastAges = cells
            .GroupBy(cell => Level.Of(cell.Origin), Level.Equality)
            .ToDictionary(origin => origin.Key, origin => origin.Max(cell => cell.Age), Level.Equality);
        HashSet<double> passed =
        [
            .. cells.Where(cell => cell.Age < lastAges[Level.Of(cell.Origin)]).Select(cell => cell.Age),
        ];
        bool fallsBetween = passed.Count > 1 && lastAges.Values.Count(age => age < passed.Max()) >= FewestOrigins - 1;
        if (!fallsBetween || lastAges.Values.Any(passed.Contains))
            return new ShortDiagonal([]);
        calculation.Warn(
            "short_diagonal_interpolated",
            "The triangle's last diagonal falls between its other ages, and no earlier origin shows how much has "
                + "emerged by then, so that share is interpolated in a straight line. An origin that is under a year "
                + "old has emerged less than that, and its ultimate is too low, perhaps by half. Value every diagonal "
                + "on the same day of the year, or build the triangle from the ledger (from_claims)."
        );
        return new ShortDiagonal(lastAges);
    }

    public bool Holds(TriangleCell cell) =>
        ageOfOrigin.TryGetValue(Level.Of(cell.Origin), out double age) && cell.Age == age;

    /// <returns>The place of the last whole age before it, or -1; null if there is no such diagonal.</returns>
    public int? Reached(TriangleGrid grid, int origin) =>
        ageOfOrigin.TryGetValue(grid.Origins[origin], out double end) ? grid.Ages.Count(age => age < end) - 1 : null;

    /// <summary>An origin, with its end on this diagonal.</summary>
    /// <param name="cells">All those of its peril.</param>
    public TriangleRow End(TriangleRow row, TriangleCell[] cells, TriangleForm form)
    {
        if (!ageOfOrigin.TryGetValue(row.Origin, out double age))
            return row;
        var last = Array.FindAll(cells, cell =>
            cell.Age == age && Level.Equality.Equals(Level.Of(cell.Origin), row.Origin)
        );
        if (form == TriangleForm.Cumulative && last.Length == 0)
            return row;
        double before = form == TriangleForm.Cumulative ? 0 : row.Totals.LastOrDefault();
        return row with { ShortEnd = (age, before + last.Sum(cell => cell.Amount)) };
    }
}
