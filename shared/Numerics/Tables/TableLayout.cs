using System.Runtime.CompilerServices;

namespace Ratewright.Numerics;

/// <summary>
/// The cells of a rating table with one or two sides. Fitting, quoting and export all find a cell here.
/// </summary>
/// <remarks>Cells are numbered row by row, so the second side varies fastest.</remarks>
public sealed class TableLayout(TableAxis first, TableAxis? second = null)
{
    private readonly int _columns = second?.Labels.Count ?? 1;

    public IReadOnlyList<TableAxis> Axes { get; } = second is null ? [first] : [first, second];

    public long Cells => (long)first.Labels.Count * _columns;

    /// <summary>The cell at a row of the first side and one of the second, which is 0 if there is none.</summary>
    public int CellAt(int row, int column) => row * _columns + column;

    /// <summary>A cell's row on each side.</summary>
    public int[] RowsOf(int cell) => second is null ? [cell] : [cell / _columns, cell % _columns];

    /// <summary>A cell's label on each side; empty on that of a slope.</summary>
    public string[] LabelsOf(int cell) => [.. RowsOf(cell).Zip(Axes, (row, axis) => axis.Labels[row])];

    /// <summary>A policy's cell, and what its coefficient is multiplied by.</summary>
    /// <param name="secondValue">Not read if the table has one side.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Cell, double Multiplier) Locate(FactorValue firstValue, FactorValue secondValue)
    {
        int row = first.RowOf(firstValue);
        double multiplier = first.Multiplier(firstValue);
        if (second is null)
            return (row, multiplier);
        return (CellAt(row, second.RowOf(secondValue)), multiplier * second.Multiplier(secondValue));
    }
}
