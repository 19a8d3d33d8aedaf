namespace Ratewright.StudyFiles;

/// <summary>Finds the factors whose levels lie each within one level of another, as models do in makes.</summary>
internal sealed class Nestings(TableProfile table)
{
    /// <summary>A parent lets a factor have so many levels, since each is shrunk towards it.</summary>
    public const int MostLevels = 40_000;

    // With fewer levels, each has experience enough of its own.
    private const int FewestLevels = 13;

    // A parent's level holds at least so many of the factor's, on average.
    private const int FewestChildren = 2;

    // A few levels may be under two parents, as a blank or a miscoded one is.
    private const double MostStraysPerLevel = 0.02;

    // Levels with fewer rows than this are each under one parent by chance alone.
    private const int FewestRowsPerLevel = 2;

    /// <returns>The finest of the factors that can be the column's parent; null if none can.</returns>
    public ColumnProfile? ParentOf(ColumnProfile column, IEnumerable<FactorChoice> factors)
    {
        if (column.Distinct is < FewestLevels or > MostLevels || table.Rows < FewestRowsPerLevel * column.Distinct)
            return null;
        return factors
            .Where(factor => factor is { Form: FactorForm.Levels, Coordinates: null })
            .Select(factor => factor.Column)
            .Where(parent => FewestChildren * parent.Distinct <= column.Distinct)
            .OrderByDescending(parent => parent.Distinct)
            .FirstOrDefault(parent => IsWithin(column, parent));
    }

    private bool IsWithin(ColumnProfile column, ColumnProfile parent)
    {
        // A parent with one large level has few chances to split the column's, so it may stray only in proportion.
        double apartFromCommonest = 1 - (double)parent.RowsOfCode(parent.CommonestCode) / table.Rows;
        int strays = table.Combinations(parent, column) - column.Distinct;
        return strays <= MostStraysPerLevel * apartFromCommonest * column.Distinct;
    }
}
