namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>A rating table with the policies in its cells.</summary>
/// <param name="Peril">Its peril's place in the book.</param>
/// <param name="Years">By cell, those of the peril's holders.</param>
internal sealed record PlacedTable(RateTable Table, int Peril, TableOnRows OnRows, double[] Years)
{
    /// <summary>It stays the same while the relativities change.</summary>
    public int? BaseCell { get; init; } = Table.BaseCell(Years);

    public static PlacedTable Of(RateTable table, RateBook book, RatedRows rows, Calculation calculation)
    {
        var onRows = TableOnRows.Of(table.Sides, book, rows, calculation);
        double[] years = rows.HoldersOf(table.Peril, book) is { } holds
            ? [.. rows.Years.Select((own, row) => holds[row] ? own : 0)]
            : rows.Years;
        return new PlacedTable(table, book.PlaceOf(table.Peril), onRows, onRows.Sum(years));
    }

    /// <summary>Multiplies each row's amount by its relativity.</summary>
    public void Multiply(double[] amounts, Calculation calculation) =>
        OnRows.Multiply(amounts, Table.EffectOf, calculation);

    /// <summary>By row, whether the table has no relativity for it.</summary>
    public bool[] Unpriced()
    {
        bool mustHaveCell = Table.MustListAll || Table.Sides.All(side => side.IsSlope);
        return OnRows.Cells.Lookup<bool>([.. Enumerable.Repeat(false, OnRows.NoCell), mustHaveCell]);
    }
}
