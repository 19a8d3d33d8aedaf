using System.Runtime.CompilerServices;

namespace Ratewright.Portfolios;

/// <summary>What a row below the header is, as far as the row alone shows.</summary>
internal enum RowShape
{
    Data,

    /// <summary>Blank, a line of dashes, or the header again.</summary>
    Layout,

    /// <summary>Only its first cell is filled, as in a note or a count of rows.</summary>
    OneCell,

    /// <summary>It has words or blanks wherever the first rows have figures. At the foot, it may be a note.</summary>
    WithoutFigures,

    /// <summary>It has too few or too many cells.</summary>
    Misaligned,
}

/// <summary>Tells the shapes of the rows below one header. Threads may share it.</summary>
/// <param name="probe">The place of a wanted column, whose cell is enough to pass most rows as data.</param>
internal sealed class RowShapes(Header header, int probe, FigureColumns figures)
{
    private const char EndOfFileMark = '\u001A';

    private readonly string _probeName = header.Names[probe - header.Shift];
    private readonly int _mostCells = header.Names.Length + header.Shift;

    /// <summary>A data row has at least the cells that reach the header's last name.</summary>
    public int FewestCells { get; } = Array.FindLastIndex(header.Names, name => name.Length > 0) + 1 + header.Shift;

    /// <summary>The cells up to the last that holds anything.</summary>
    public static int Filled(RowCursor row)
    {
        int filled = row.Count;
        while (filled > 0 && row.Cell(filled - 1).Trim().Trim(EndOfFileMark).IsEmpty)
            filled--;
        return filled;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowShape Of(RowCursor row)
    {
        // A note fills the first cell, so that one proves nothing.
        var cell = row.Count == _mostCells && probe > 0 ? row.Cell(probe) : [];
        bool isPlain =
            !cell.IsEmpty && cell[0] is > ' ' and not ('-' or '=' or ':' or '\u00A0') && !cell.StartsWith(_probeName);
        bool lacksFigures = figures.AreAllWithoutFigure(row);
        if (isPlain && !lacksFigures)
            return RowShape.Data;

        int filled = Filled(row);
        if (filled == 0 || IsRule(row, filled) || (filled == FewestCells && RepeatsHeader(row)))
            return RowShape.Layout;
        if (filled == 1)
            return RowShape.OneCell;
        if (row.Count < FewestCells || filled > _mostCells)
            return RowShape.Misaligned;
        return lacksFigures ? RowShape.WithoutFigures : RowShape.Data;
    }

    public InputException Misaligned(RowCursor row)
    {
        int cells = Filled(row) > _mostCells ? Filled(row) : row.Count;
        return new InputException(
            "",
            $"line {row.Line} has {cells} cells where the header has {FewestCells}; "
                + "check its delimiters and quotes, or set format.delimiter"
        );
    }

    private static bool IsRule(RowCursor row, int filled) =>
        row.Cell(filled - 1).Trim() is ['-' or '=' or '+' or ':', ..] and [.., '-' or '=' or '+' or ':']
        && row.Current().IsRule;

    private bool RepeatsHeader(RowCursor row)
    {
        if (header.Shift > 0)
            return false;
        for (int index = 0; index < FewestCells; index++)
        {
            if (!row.Cell(index).Trim().Trim('\uFEFF').Trim().SequenceEqual(header.Names[index]))
                return false;
        }

        return true;
    }
}
