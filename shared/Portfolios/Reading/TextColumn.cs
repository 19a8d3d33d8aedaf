using System.Runtime.CompilerServices;

namespace Ratewright.Portfolios;

/// <summary>A column as it is read: each row's code into the distinct cells.</summary>
/// <remarks>
/// Numbers, dates and levels are then decided from the whole column, at the cost of its distinct cells alone.
/// </remarks>
public sealed class TextColumn(string name)
{
    public const int MostDigits = CellKey.LongestFigure;

    /// <summary>Starts a cell that was a typed number in its file, so that its decimal point is not in doubt.</summary>
    internal const char Typed = '\u0001';

    private const int RowsAtOnce = 512;

    private readonly DistinctCells _cells = new();

    /// <summary>As the file spells it.</summary>
    public string Name => name;

    public int Rows => Codes.Count;

    public int Distinct => _cells.Count;

    public RowCodes Codes { get; } = [];

    public ReadOnlySpan<char> Cell(int code) => _cells[code];

    /// <summary>A row's cell, for showing.</summary>
    public string Text(int row) => TextOfCode(Codes[row]);

    /// <summary>Writes a row's cell in ASCII if it is digits alone, as most ids are. No text is made of it.</summary>
    /// <param name="text">At least <see cref="MostDigits"/> bytes.</param>
    /// <returns>The length; 0 for any other cell.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int WriteDigits(int row, Span<byte> text) => _cells.WriteDigits(Codes[row], text);

    /// <summary>A typed number as a cell that reads back as the same value.</summary>
    internal static string OfNumber(double value)
    {
        if (double.IsNaN(value))
            return "";
        return double.IsInteger(value) && Math.Abs(value) < 1e18 ? $"{(long)value}" : $"{Typed}{value:R}";
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public string TextOfCode(int code) => _cells.TextOfFigure(code) ?? Cell(code).TrimStart(Typed).Trim().ToString();

    /// <summary>Whether a cell is up to 15 digits and nothing else. This is quicker than a look at its text.</summary>
    internal bool IsDigits(int code) => _cells.IsDigits(code);

    /// <summary>Whether a cell is a figure that starts with 1 to 9, again without a look at its text.</summary>
    internal bool IsUnpadded(int code) => _cells.IsUnpadded(code);

    /// <summary>Adds a row.</summary>
    internal void Add(ReadOnlySpan<char> cell) => AddCode(CodeOf(cell));

    /// <summary>Adds a row whose cell is known by its code.</summary>
    internal void AddCode(int code) => Codes.Add(code);

    /// <summary>The code of a cell, which is added to the distinct ones if it is new.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal int CodeOf(ReadOnlySpan<char> cell) => _cells.CodeOf(CellKey.Of(cell), cell);

    /// <summary>Adds rows by their cells' keys.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void Append(ReadOnlySpan<ulong> keys, TextPool longCells)
    {
        Span<int> codes = stackalloc int[RowsAtOnce];
        for (int from = 0; from < keys.Length; from += RowsAtOnce)
        {
            int count = Math.Min(RowsAtOnce, keys.Length - from);
            for (int i = 0; i < count; i++)
            {
                ulong key = keys[from + i];
                codes[i] = _cells.CodeOf(
                    CellKey.WithoutPlace(key),
                    CellKey.IsLong(key) ? CellKey.Text(key, longCells) : []
                );
            }

            Codes.AddRange(codes[..count]);
        }
    }

    /// <summary>Adds the rows of another column below these.</summary>
    internal void Append(TextColumn below)
    {
        var recoded = new int[below.Distinct];
        for (int code = 0; code < recoded.Length; code++)
            recoded[code] = CodeOf(below.Cell(code));
        for (int row = 0; row < below.Rows; row++)
            AddCode(recoded[below.Codes[row]]);
    }

    /// <summary>The number of rows that hold each distinct cell, by code.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal int[] RowsByCode()
    {
        var rows = new int[Distinct];
        for (int row = 0; row < Rows; row++)
            rows[Codes[row]]++;
        return rows;
    }

    /// <returns>-1 if no cell is this text.</returns>
    internal int Find(ReadOnlySpan<char> cell) => _cells.Find(cell);

    /// <summary>The column of some of the rows, without the cells that only the others had.</summary>
    internal TextColumn On(int[] rows) => Rebuilt(rows.Select(row => Codes[row]));

    /// <summary>The column with some rows emptied, and without the cells that only those had.</summary>
    internal TextColumn Emptied(Func<int, bool> isEmptied) =>
        Rebuilt(Enumerable.Range(0, Rows).Select(row => isEmptied(row) ? Distinct : Codes[row]));

    /// <summary>The column with another text for each distinct cell.</summary>
    internal TextColumn Respelled(string[] cellOfCode)
    {
        var column = new TextColumn(name);
        int[] recoded = Array.ConvertAll(cellOfCode, cell => column.CodeOf(cell));
        foreach (int code in Codes)
            column.AddCode(recoded[code]);
        return column;
    }

    /// <param name="codes">Each row's old code, or the one past the last for an empty cell.</param>
    private TextColumn Rebuilt(IEnumerable<int> codes)
    {
        var column = new TextColumn(name);
        var recoded = new int[Distinct + 1];
        Array.Fill(recoded, -1);
        foreach (int code in codes)
        {
            if (recoded[code] < 0)
                recoded[code] = column.CodeOf(code == Distinct ? "" : Cell(code));
            column.AddCode(recoded[code]);
        }

        return column;
    }
}
