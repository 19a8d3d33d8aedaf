using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>A rate book on some policies. Amounts are before tax, and for each row's years.</summary>
/// <param name="Relative">
/// By peril and row, the premium at a base rate of 1: years × coefficient × Π relativities. It is 0 for a row that does
/// not hold the peril, or has no price.
/// </param>
/// <param name="Years">By row; 0 for one that the book declines or cannot price.</param>
internal sealed record PricedBook(RateBook Book, PlacedTable[] Tables, double[][] Relative, double[] Years)
{
    /// <exception cref="InputException">The portfolio lacks a column.</exception>
    public static PricedBook Of(RateBook book, RatedRows rows, Calculation calculation)
    {
        PlacedTable[] tables = Array.ConvertAll(book.Tables, table => PlacedTable.Of(table, book, rows, calculation));
        double[][] relative = Array.ConvertAll(rows.WeightsOf(book, calculation), weights => weights.ToArray());
        var priced = new PricedBook(book, tables, relative, [.. rows.Years]);
        foreach (var table in tables)
        {
            table.Multiply(relative[table.Peril], calculation);
            if (table.HasRowsOutside)
                priced.LeaveOutUnpriced(table);
        }

        if (book.Covers.Count > 0)
            priced.LeaveOut(rows.WithoutCover());
        foreach (var mark in book.Marks.Where(mark => mark.Declines))
            priced.LeaveOut(rows.Marked(mark, book, calculation));
        return priced;
    }

    /// <summary>One whose arrays can be changed.</summary>
    public PricedBook Copy() =>
        new(Book, [.. Tables], Array.ConvertAll(Relative, amounts => amounts.ToArray()), [.. Years]);

    /// <summary>Takes some rows out of the book, for every peril.</summary>
    public void LeaveOut(bool[] isLeftOut)
    {
        for (int row = 0; row < Years.Length; row++)
        {
            if (!isLeftOut[row])
                continue;
            Years[row] = 0;
            foreach (double[] amounts in Relative)
                amounts[row] = 0;
        }
    }

    public void LeaveOutUnpriced(PlacedTable table) =>
        LeaveOut([.. table.Unpriced().Select((isUnpriced, row) => isUnpriced && Relative[table.Peril][row] > 0)]);

    /// <summary>Gives a table other relativities in the same cells.</summary>
    public void Revalue(int place, RateTable values, Calculation calculation)
    {
        var before = Tables[place];
        before.OnRows.Multiply(
            Relative[before.Peril],
            cell => values.EffectOf(cell) - before.Table.EffectOf(cell),
            calculation
        );
        Tables[place] = before with { Table = values };
    }

    /// <summary>A row's premium without the fee and the minimum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Rated(int row, double[] bases)
    {
        double rated = 0;
        for (int peril = 0; peril < bases.Length; peril++)
            rated += bases[peril] * Relative[peril][row];
        return rated;
    }

    /// <summary>A row's premium, from its amount without the fee and the minimum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Premium(int row, double rated) =>
        double.MaxNative(Book.Minimum * Years[row], rated + Book.Fee * Years[row]);

    /// <summary>
    /// By peril, each row's premium for it. The perils share the fee and the minimum as they share the rest.
    /// </summary>
    public double[][] PremiumsByPeril()
    {
        double[] bases = Book.BaseRates();
        double ShareOf(int peril, int row)
        {
            double rated = Rated(row, bases);
            return rated > 0 ? Premium(row, rated) * bases[peril] * Relative[peril][row] / rated : 0;
        }

        int[] rows = Selection.All(Years.Length);
        return [.. Selection.All(bases.Length).Select(peril => Array.ConvertAll(rows, row => ShareOf(peril, row)))];
    }

    /// <summary>Each row's premium at the book's own base rates; 0 where it has none.</summary>
    public double[] Premiums()
    {
        double[] bases = Book.BaseRates();
        return [.. Enumerable.Range(0, Years.Length).Select(row => Premium(row, Rated(row, bases)))];
    }
}
