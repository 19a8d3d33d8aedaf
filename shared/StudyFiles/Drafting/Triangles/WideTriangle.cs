using Ratewright.Portfolios;

namespace Ratewright.StudyFiles;

/// <summary>Finds a triangle that has a row for each origin, and a column for each age or valuation.</summary>
internal static class WideTriangle
{
    public const int MostRows = 5_000;

    private const int FewestAges = 3;
    private const int MostOtherColumns = 6;

    /// <returns>Null unless the headed columns are filled as a staircase is.</returns>
    /// <exception cref="InputException">
    /// It has a triangle's headings and origins, and a cell that is no number.
    /// </exception>
    public static TriangleRoles? Find(TableProfile table)
    {
        var headed = TriangleTimes.HeadedColumns(table.Columns.Select(column => column.Cells));
        if (
            headed.Length < FewestAges
            || table.Rows > MostRows
            || table.Columns.Count > headed.Length + MostOtherColumns
        )
            return null;
        ColumnProfile[] amounts =
        [
            .. headed
                .OrderBy(entry => entry.Age)
                .Select(entry => table.Columns.First(column => column.Cells == entry.Column)),
        ];
        bool areValuations = headed[0].Age is null;

        // Amounts such as 1,100 need a setting, which reading them again names.
        if (table.Free.Any(column => column.Distinct == table.Rows && PeriodFinder.HoldsPeriods(column)))
        {
            foreach (var column in amounts)
                _ = table.Raw.Numbers(column.Cells);
        }

        if (!amounts.All(column => column.IsNumber || column.Distinct == 1))
            return null;

        // A first column without a heading is not among the profile's own.
        var candidates = table
            .Free.Except(amounts)
            .Append(table.UnnamedFirstColumn())
            .OfType<ColumnProfile>()
            .ToArray();
        if (areValuations && Array.Find(candidates, column => IsTurned(column, amounts)) is { } ages)
            return Turned(table, ages, amounts);
        var shapes =
            from origin in candidates
            where !origin.IsNamed(Names.Premium) && (origin.IsWhole || !origin.IsNumber)
            from part in candidates.Where(other => other != origin && other.Kind == ColumnKind.Text).Prepend(null)
            where IsStaircase(origin, part, amounts, areValuations)
            orderby PeriodFinder.HoldsPeriods(origin) descending, origin.IsNamed(Names.Origin) descending
            select (Origin: origin, Part: part);
        if (shapes.FirstOrDefault() is not ({ } origins, var parts))
            return null;

        var histories = RowsOf(origins)
            .Select(row => amounts.Select(column => column[row]).Where(double.IsFinite).ToArray());
        var (isCumulative, form) = TriangleRoles.FormOf(amounts[0], histories);
        string sides = areValuations ? "valuation" : "age";
        var roles = new TriangleRoles(table, table.Use(origins, Verdict.Sure("the origins")), isCumulative, form)
        {
            IsWide = true,
            Amounts = table.Use(
                amounts,
                Verdict.Sure($"a column for each {sides}, from {amounts[0].Name} to {amounts[^1].Name}")
            ),
        };
        return roles.Completed(parts);
    }

    /// <summary>
    /// Whether the columns are the origins, each of which has fewer of some column's ages than the last.
    /// </summary>
    private static bool IsTurned(ColumnProfile ages, ColumnProfile[] amounts)
    {
        bool holdsAges =
            (ages.IsNumber && !PeriodFinder.HoldsPeriods(ages)) || TriangleTimes.AgesInWords(ages.Cells) is not null;
        double Reached(ColumnProfile origin) => RowsOf(ages).LastOrDefault(row => origin.OrZero(row) != 0, -1);
        return holdsAges
            && !ages.IsNamed(Names.Premium)
            && ages.Distinct == ages.Rows
            && LongTriangle.Narrows([.. amounts.Select(Reached)]);
    }

    private static TriangleRoles Turned(TableProfile table, ColumnProfile ages, ColumnProfile[] amounts)
    {
        var histories = amounts.Select(origin =>
            RowsOf(ages).Select(row => origin[row]).Where(double.IsFinite).ToArray()
        );
        var (isCumulative, form) = TriangleRoles.FormOf(amounts[0], histories);
        var roles = new TriangleRoles(table, Origin: null, isCumulative, form)
        {
            IsWide = true,
            Time = table.Use(ages, Verdict.Sure("a row for each age")),
            Amounts = table.Use(
                amounts,
                Verdict.Sure($"a column for each origin, from {amounts[0].Name} to {amounts[^1].Name}")
            ),
        };
        return roles.Completed(part: null);
    }

    /// <summary>The rows that name an origin, and not a total or a factor.</summary>
    private static IEnumerable<int> RowsOf(ColumnProfile origin) =>
        Enumerable.Range(0, origin.Rows).Where(row => origin.Cells.Text(row).Any(char.IsAsciiDigit));

    /// <summary>The latest origins each have fewer ages, or start at a later valuation, than the one before.</summary>
    private static bool IsStaircase(
        ColumnProfile origin,
        ColumnProfile? part,
        ColumnProfile[] amounts,
        bool areValuations
    )
    {
        int[] rows = [.. RowsOf(origin)];
        if (rows.DistinctBy(row => (origin.Code(row), part?.Code(row))).Count() < rows.Length)
            return false;
        int AgesOf(int row) =>
            areValuations
                ? amounts.SkipWhile(column => column.OrZero(row) == 0).Count()
                : Array.FindLastIndex(amounts, column => column.OrZero(row) != 0) + 1;
        return LongTriangle.Narrows([
            .. rows.GroupBy(origin.Code)
                .OrderBy(own => own.Key, LongTriangle.TimeOrder(origin))
                .Select(own => (double)own.Max(AgesOf)),
        ]);
    }
}
