namespace Ratewright.StudyFiles;

/// <summary>A development triangle, with a row for each origin and age.</summary>
/// <param name="IsCumulative">No amount is much below the one before it.</param>
internal sealed record TriangleRoles(Choice Origin, Choice Age, Choice Amount, bool IsCumulative)
{
    private const int FewestOrigins = 3;
    private const int MostColumns = 6;

    /// <returns>
    /// Null unless two columns key the rows, and each later origin has fewer ages than the one before.
    /// </returns>
    public static TriangleRoles? Find(TableProfile table)
    {
        var columns = Array.FindAll(table.Free, column => !Identifiers.IsRowNumber(column));
        if (columns.Length > MostColumns)
            return null;
        var shapes =
            from origin in columns
            from age in columns
            where origin != age && age.IsNumber && IsTriangle(table, origin, age)
            // A full triangle has the same shape either way round, so only years and names tell its sides apart.
            orderby PeriodFinder.HoldsPeriods(origin) descending, age.IsNamed(Names.Development) descending
            select (Origin: origin, Age: age);
        if (shapes.FirstOrDefault() is not ({ } origins, { } ages))
            return null;

        var amounts = Array.FindAll(columns, column =>
            column.IsNumber && column != origins && column != ages && !PeriodFinder.HoldsYears(column)
        );
        var amount = amounts.MaxBy(column => (ClaimColumns.IsNamedAsCost(column), ClaimColumns.WholenessOf(column)));
        if (amount is null || ExposureFinder.FindByLooks(table) is not null)
            return null;

        bool areSidesClear = PeriodFinder.HoldsPeriods(origins) || ages.IsNamed(Names.Development);
        var roles = new TriangleRoles(
            table.Use(origins, new Verdict($"{origins.Distinct} origins", IsUnsure: !areSidesClear)),
            table.Use(ages, Verdict.Sure($"from {ages.Min} to {ages.Max}")),
            table.Use(amount, new Verdict("paid or incurred", IsUnsure: amounts.Length > 1)),
            NeverFallsFar(origins, ages, amount)
        );
        table.LeaveOutTheRest(_ => "a triangle has no use for it");
        return roles;
    }

    private static bool IsTriangle(TableProfile table, ColumnProfile origin, ColumnProfile age)
    {
        if (
            origin.Distinct < FewestOrigins
            || origin.Distinct == table.Rows
            || table.Combinations(origin, age) < table.Rows
        )
            return false;
        int[] ages = [.. origin.Codes.OrderBy(origin.TextOfCode, Level.Order).Select(origin.RowsOfCode)];
        return ages[0] == age.Distinct && ages.Zip(ages.Skip(1)).All(pair => pair.Second < pair.First);
    }

    /// <summary>
    /// Totals may slip back as reserves are released, but what is added each year soon falls by far more.
    /// </summary>
    private static bool NeverFallsFar(ColumnProfile origin, ColumnProfile age, ColumnProfile amount)
    {
        const double LeastKept = 0.8;
        var histories = Enumerable.Range(0, origin.Rows).OrderBy(row => age[row]).GroupBy(origin.Code, amount.OrZero);
        return histories.All(amounts =>
            amounts.Zip(amounts.Skip(1)).All(step => step.Second >= LeastKept * step.First)
        );
    }
}
