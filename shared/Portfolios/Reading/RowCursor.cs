namespace Ratewright.Portfolios;

/// <summary>The rows of a file in any format, titles and header included, as text.</summary>
internal abstract class RowCursor : IDisposable
{
    private const int SampleRows = 100;

    /// <summary>The current row's place in its file, from 1.</summary>
    public int Line { get; protected set; }

    /// <summary>The current row's cells.</summary>
    public int Count { get; protected set; }

    public abstract bool MoveNext();

    /// <summary>Valid until the next call.</summary>
    public abstract ReadOnlySpan<char> Cell(int index);

    public abstract void Dispose();

    /// <summary>The first rows, from which the header is found.</summary>
    public List<SampleRow> Sample(Limits limits, int throughLine = 0)
    {
        List<SampleRow> rows = [];
        while ((rows.Count < SampleRows || Line < throughLine) && MoveNext())
        {
            if (Count > limits.Columns)
                throw Limits.Exceeded("", $"line {Line} has more columns", limits.Columns, nameof(Limits.Columns));
            rows.Add(Current());
        }

        return rows;
    }

    public SampleRow Current()
    {
        var cells = new string[Count];
        for (int index = 0; index < cells.Length; index++)
            cells[index] = Cell(index).TrimStart(TextColumn.Typed).Trim().ToString();
        return new SampleRow(Line, cells);
    }
}

/// <summary>A row of a file, with its cells trimmed.</summary>
internal sealed record SampleRow(int Line, string[] Cells)
{
    /// <summary>The cells that are not empty.</summary>
    public int Filled => Cells.Count(cell => cell.Length > 0);

    /// <summary>
    /// A line of dashes, as database clients draw around a header. One or two may be a missing value.
    /// </summary>
    public bool IsRule =>
        Cells.All(cell => !cell.AsSpan().ContainsAnyExcept("-=+: ")) && Cells.Any(cell => cell.Length >= 3);
}
