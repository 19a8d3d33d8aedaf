using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>The file that a run of a table's rows came from.</summary>
/// <param name="Name">Empty if it is the table itself.</param>
/// <param name="Unit">What a user counts in it: lines or rows.</param>
internal sealed record SourceFile(string Name, int FirstRow, string Unit);

/// <summary>A table's wanted columns as text, with each row's place in its file.</summary>
public sealed class RawTable
{
    private const int QuotedLength = 60;

    internal RawTable(TableRequest request, char? delimiter, TextColumn[] columns, LineNumbers lines)
    {
        Request = request;
        Delimiter = delimiter;
        Columns = columns;
        Lines = lines;
        Files = [new SourceFile("", 0, delimiter is null ? "row" : "line")];
    }

    public string Name => Request.Name;

    public IReadOnlyList<TextColumn> Columns { get; private set; }

    public int Rows => Lines.Count;

    /// <summary>For a piece of a longer table, the rows of the pieces above it.</summary>
    public int RowsBefore { get; internal init; }

    internal TableRequest Request { get; }

    /// <summary>What it must agree with; null unless it is a piece of a longer table.</summary>
    internal TablePieces? Pieces { get; init; }

    internal FileFormat Format => Request.Format;

    /// <summary>Every column that the file has, read or not.</summary>
    internal IReadOnlyList<string> HeaderNames { get; init; } = [];

    /// <summary>Each row's place in its file, from 1.</summary>
    internal LineNumbers Lines { get; private set; }

    internal IReadOnlyList<SourceFile> Files { get; init; }

    /// <summary>The day from which a spreadsheet counts dates that it shows as plain numbers.</summary>
    internal DateOnly SerialDayZero { get; set; } = DateText.SerialDayZero;

    /// <summary>The columns whose sums a totals row would hold.</summary>
    internal TextColumn[] SummedColumns =>
        [.. Request.Columns.Where(column => column.Summed).Select(column => Find(column.Name)).OfType<TextColumn>()];

    /// <summary>Null for a typed format, and for files that differ in it.</summary>
    internal char? Delimiter { get; }

    /// <summary>A column that was asked for and is not optional.</summary>
    public TextColumn this[string name] =>
        Find(name) ?? throw new InputException("", $"{Name}: there is no column '{name}'");

    public TextColumn? Find(string name) =>
        Columns.FirstOrDefault(column => column.Name == name.Trim())
        ?? Columns.FirstOrDefault(column => Header.SameName(column.Name, name));

    /// <summary>A row as a user finds it, such as "line 12" or "line 12 of 2023.csv".</summary>
    public string Place(int row)
    {
        var file = Files.Last(file => file.FirstRow <= row);
        return file.Name.Length == 0 ? $"{file.Unit} {Lines[row]}" : $"{file.Unit} {Lines[row]} of {file.Name}";
    }

    /// <summary>An error in one cell, which it quotes.</summary>
    public InputException Fault(TextColumn column, int row, string reason)
    {
        string text = column.Text(row);
        string quoted = text.Length > QuotedLength ? text[..QuotedLength] + "…" : text;
        return new InputException("", $"{Name}, {Place(row)}, column '{column.Name}': '{quoted}' {reason}");
    }

    /// <summary>For what only all the rows together can tell.</summary>
    /// <exception cref="WholeTableNeededException">This is a piece of a longer table.</exception>
    internal void RequireWhole()
    {
        if (Pieces is not null)
            throw new WholeTableNeededException();
    }

    /// <summary>An error in the first row that has a cell.</summary>
    internal InputException FaultOfCell(TextColumn column, int code, string reason) =>
        Fault(column, column.Codes.IndexOf(code), reason);

    /// <summary>Forgets some rows of a table of one file, and the cells that no other row has.</summary>
    internal void Remove(HashSet<int> rows)
    {
        int[] kept = [.. Enumerable.Range(0, Rows).Where(row => !rows.Contains(row))];
        Columns = [.. Columns.Select(column => column.On(kept))];
        Lines = LineNumbers.Of(kept.Select(row => Lines[row]));
    }

    /// <summary>Empties a column's cells in some rows.</summary>
    internal void Empty(string name, Func<int, bool> isEmptied) => Replace(this[name], this[name].Emptied(isEmptied));

    internal void Replace(TextColumn old, TextColumn replacement) =>
        Columns = [.. Columns.Select(column => column == old ? replacement : column)];

    /// <summary>Adds a column that has a cell for each row.</summary>
    internal void Add(TextColumn column) => Columns = [.. Columns, column];

    /// <summary>Adds a column that has the same cell in every row.</summary>
    internal void AddConstant(string name, string cell)
    {
        var column = new TextColumn(name);
        for (int row = 0; row < Rows; row++)
            column.Add(cell);
        Add(column);
    }
}
