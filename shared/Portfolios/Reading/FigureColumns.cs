using System.Buffers;

namespace Ratewright.Portfolios;

/// <summary>
/// The columns in which a table's first rows hold figures: numbers, dates or ids. A row that has none there may be a
/// note. Threads may share it.
/// </summary>
internal sealed class FigureColumns
{
    private const double LeastShareOfFigures = 0.6;
    private const int FewestRows = 3;

    private static readonly SearchValues<char> Digits = SearchValues.Create("0123456789");

    private readonly int[] _places;

    /// <param name="rows">The first rows below the header.</param>
    public FigureColumns(List<SampleRow> rows)
    {
        bool HoldsFigures(int place) =>
            rows.Count(row => place < row.Cells.Length && IsFigure(row.Cells[place]))
            >= Math.Max(FewestRows, LeastShareOfFigures * rows.Count);

        int width = rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max();
        _places = width > 1 ? [.. Enumerable.Range(0, width).Where(HoldsFigures)] : [];
    }

    public bool AreAllWithoutFigure(RowCursor row)
    {
        foreach (int place in _places)
        {
            if (place < row.Count && IsFigure(row.Cell(place)))
                return false;
        }

        return _places.Length > 0;
    }

    /// <summary>Whether a word stands where a figure is due. A row of data may merely lack its figures.</summary>
    public bool HoldWords(RowCursor row) =>
        _places.Any(place => place < row.Count && !NumberText.Parse(row.Cell(place)).IsMissing);

    /// <summary>It has a digit, and is no phrase such as "Note 1".</summary>
    private static bool IsFigure(ReadOnlySpan<char> cell)
    {
        if (cell.IsEmpty)
            return false;
        if (char.IsAsciiDigit(cell[0]))
            return true;
        if (!cell.ContainsAny(Digits))
            return false;
        bool isPhrase = char.IsLetter(cell[0]) && cell.Contains(' ');
        return !isPhrase;
    }
}
