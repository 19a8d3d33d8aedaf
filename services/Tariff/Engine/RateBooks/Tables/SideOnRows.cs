namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>One side of a table, looked up once for each distinct cell of its column.</summary>
/// <param name="Numbers">For a slope.</param>
internal sealed record SideOnRows(Column Column, int[] RowOfCode, Covariate? Numbers)
{
    public RowCodes Codes => Column.RowCodes;

    public static SideOnRows Of(BookSide side, BookFactor factor, RatedRows rows)
    {
        var column = rows.ColumnOf(factor);
        if (side.IsSlope)
            return OfSlope(side, factor, column);

        int[] rowOfCode =
            side.Kind == SideKind.Levels
                ? Array.ConvertAll(column.RequireLevels(), level => side.RowOf(Level.Of(level)))
                : Array.ConvertAll(column.RequireNumbers(), side.RowOf);
        return new SideOnRows(column, rowOfCode, Numbers: null);
    }

    /// <summary>A slope has one row, and none for a number that is missing or has no logarithm.</summary>
    private static SideOnRows OfSlope(BookSide side, BookFactor factor, Column column)
    {
        double Known(double number) => double.IsNaN(number) ? factor.StandIn ?? number : number;

        double[] transformed = Array.ConvertAll(column.RequireNumbers(), number => side.Transformed(Known(number)));
        int[] rowOfCode = Array.ConvertAll(transformed, number => double.IsFinite(number) ? 0 : BookSide.NoRow);
        double[] finite = Array.ConvertAll(transformed, number => double.IsFinite(number) ? number : 0);
        return new SideOnRows(column, rowOfCode, new Covariate(column.RowCodes, finite));
    }
}
