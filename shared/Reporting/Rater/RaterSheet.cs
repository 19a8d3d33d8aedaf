using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Validations;
using SpreadCheetah.Worksheets;

namespace Ratewright.Reporting;

/// <summary>How a cell of the rater is shown.</summary>
internal enum Look
{
    Plain,
    Title,
    Heading,

    /// <summary>The heading of a column of numbers.</summary>
    NumberHeading,
    Note,

    /// <summary>An input that keeps whatever is typed in it as text, so that 01 stays 01.</summary>
    LevelInput,
    NumberInput,
    Ratio,
    Money,
    Total,
    Message,
}

/// <summary>A cell's formula. It is made of references and numbers: users' text stays in cells of its own.</summary>
internal sealed record Live(string Formula);

/// <summary>A cell with a look.</summary>
/// <param name="Content">Text, a number, a <see cref="Live"/> formula, or null.</param>
internal sealed record Styled(object? Content, Look Look);

/// <summary>
/// One sheet of the rater. It is built in memory, since its formulas point at sheets that come later.
/// </summary>
/// <param name="widths">Of its columns, in characters.</param>
internal sealed class RaterSheet(string name, params int[] widths)
{
    private readonly List<object?[]> _rows = [];
    private readonly List<(string Cell, DataValidation Rule)> _validations = [];

    /// <summary>The number, from 1, that the next row will have.</summary>
    public int Next => _rows.Count + 1;

    public string Name => name;

    /// <summary>A reference that holds on any sheet.</summary>
    public string Cell(char column, int row) => $"{name}!${column}${row}";

    public string Range(char column, int firstRow, int rows) =>
        $"{Cell(column, firstRow)}:${column}${firstRow + rows - 1}";

    /// <returns>The row's number.</returns>
    public int Add(params object?[] cells)
    {
        _rows.Add(cells);
        return _rows.Count;
    }

    /// <summary>Starts a block after an empty row. Numbers start in the third column, if there is one.</summary>
    public void AddHeading(params string[] titles)
    {
        if (_rows.Count > 0)
            Add();
        int texts = Math.Min(2, titles.Length - 1);
        Add([.. titles.Select((title, place) => new Styled(title, place < texts ? Look.Heading : Look.NumberHeading))]);
    }

    /// <summary>Fills some cells of a row that may be there already.</summary>
    public void Set(char firstColumn, int row, params object?[] cells)
    {
        while (_rows.Count < row)
            Add();
        int start = firstColumn - 'A';
        object?[] wider = new object?[Math.Max(_rows[row - 1].Length, start + cells.Length)];
        _rows[row - 1].CopyTo(wider, 0);
        cells.CopyTo(wider, start);
        _rows[row - 1] = wider;
    }

    public void Validate(char column, int row, DataValidation rule) => _validations.Add(($"{column}{row}", rule));

    public async Task WriteAsync(Spreadsheet workbook, IReadOnlyDictionary<Look, StyleId> styles)
    {
        var options = new WorksheetOptions { ShowGridlines = false };
        foreach (var (place, width) in widths.Index())
            options.Column(place + 1).Width = width;
        await workbook.StartWorksheetAsync(name, options);

        Cell CellOf(object? content, StyleId? style) =>
            content switch
            {
                Styled styled => CellOf(styled.Content, styles[styled.Look]),
                Live live => new Cell(new SpreadCheetah.Formula(live.Formula), style),
                _ => new Cell(Sheet.WorkbookCell(content), style),
            };
        foreach (object?[] row in _rows)
            await workbook.AddRowAsync(Array.ConvertAll(row, content => CellOf(content, null)));
        foreach (var (cell, rule) in _validations)
            workbook.AddDataValidation(cell, rule);
    }
}
