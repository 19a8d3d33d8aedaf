namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>A rating table with the policies in its cells.</summary>
/// <param name="Peril">Its peril's place in the book.</param>
/// <param name="Years">By cell, the exposure of the peril's holders. The last entry is of those in no cell.</param>
internal sealed record PlacedTable(RateTable Table, int Peril, TableOnRows OnRows, double[] Years)
{
    /// <summary>It stays the same while the relativities change.</summary>
    public int? BaseCell { get; init; } = Table.BaseCell(Years);

    /// <summary>Some holder of the peril falls in none of its cells.</summary>
    public bool HasRowsOutside => Years[^1] > 0;

    public static PlacedTable Of(RateTable table, RateBook book, RatedRows rows, Calculation calculation)
    {
        var onRows = TableOnRows.Of(table.Sides, book, rows, calculation);
        double[] years = rows.OnHolders(rows.Years, table.Peril, book);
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
