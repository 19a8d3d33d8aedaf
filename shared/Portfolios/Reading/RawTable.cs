using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>A table's wanted columns as text, with each row's place in its file.</summary>
public sealed class RawTable
{
    private readonly TableRequest _request;
    private List<int> _lines;

    internal RawTable(TableRequest request, char? delimiter, TextColumn[] columns, List<int> lines) =>
        (_request, Delimiter, Columns, _lines) = (request, delimiter, columns, lines);

    public string Name => _request.Name;

    public IReadOnlyList<TextColumn> Columns { get; private set; }

    public int Rows => _lines.Count;

    internal FileFormat Format => _request.Format;

    /// <summary>The columns whose sums a totals row would hold.</summary>
    internal TextColumn[] SummedColumns =>
        [.. _request.Columns.Where(column => column.Summed).Select(column => Find(column.Name)).OfType<TextColumn>()];

    /// <summary>Null for a typed format.</summary>
    internal char? Delimiter { get; }

    /// <summary>A column that was asked for and is not optional.</summary>
    public TextColumn this[string name] =>
        Find(name) ?? throw new InputException("", $"{Name}: there is no column '{name}'");

    public TextColumn? Find(string name) =>
        Columns.FirstOrDefault(column => column.Name == name.Trim())
        ?? Columns.FirstOrDefault(column => Header.Key(column.Name) == Header.Key(name));

    /// <summary>A row as a user finds it, such as "line 12".</summary>
    public string Place(int row) => $"{(Delimiter is null ? "row" : "line")} {_lines[row]}";

    /// <summary>An error in one cell, which it quotes.</summary>
    public InputException Fault(TextColumn column, int row, string reason) =>
        new(
            "",
            $"{Name}, {Place(row)}, column '{column.Name}': '{(column.Text(row) is { Length: > 60 } text ? text[..60] + "…" : column.Text(row))}' {reason}"
        );

    /// <summary>An error in the first row that has a cell.</summary>
    internal InputException FaultOfCell(TextColumn column, int code, string reason) =>
        Fault(column, column.Codes.IndexOf(code), reason);

    /// <summary>Forgets some rows, and the cells that no other row has.</summary>
    internal void Remove(HashSet<int> rows)
    {
        int[] kept = [.. Enumerable.Range(0, Rows).Where(row => !rows.Contains(row))];
        (Columns, _lines) = ([.. Columns.Select(column => column.On(kept))], [.. kept.Select(row => _lines[row])]);
    }
}
