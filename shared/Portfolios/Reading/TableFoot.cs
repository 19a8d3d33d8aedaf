using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>The lines that end a table: a database client's counts of rows, and notes.</summary>
internal sealed partial class TableFoot
{
    private const int MostNotes = 100;
    private const int NoteLength = 80;

    private readonly List<(int Line, string Text)> _notes = [];

    // The rows that the file's own counts announce, and those read when the last such count was met.
    private long _rowsAnnounced;
    private int _rowsCounted;

    public bool HasNotes => _notes.Count > 0;

    /// <returns>False if the line is no count of rows.</returns>
    public bool TakeRowCount(ReadOnlySpan<char> text, int rowsSoFar)
    {
        if (!text.Contains(' ') || RowCount().Match(text.ToString()) is not { Success: true } count)
            return false;
        _rowsAnnounced += long.Parse(count.Groups["rows"].ValueSpan);
        _rowsCounted = rowsSoFar;
        return true;
    }

    /// <returns>False if the line is no note.</returns>
    public bool TakeNote(ReadOnlySpan<char> text, int line)
    {
        if (_notes.Count >= MostNotes || !Prose().IsMatch(text) || NumberText.Parse(text).IsNumber)
            return false;
        AddNote(text, line);
        return true;
    }

    public void AddNote(ReadOnlySpan<char> text, int line) =>
        _notes.Add((line, text[..Math.Min(NoteLength, text.Length)].ToString()));

    public InputException NoteInsideTable() =>
        new("", $"line {_notes[0].Line} holds only the text '{_notes[0].Text}', in the middle of the table");

    public void Warn(string table, Calculation calculation)
    {
        if (HasNotes)
            calculation.Warn(
                "footer_left_out",
                $"{table} ends with text below its table, which is left out.",
                _notes.Count,
                _notes.OrderBy(note => note.Line).Select(note => $"line {note.Line}: {note.Text}")
            );
        if (_rowsAnnounced != _rowsCounted)
            calculation.Warn(
                "row_count_differs",
                $"{table} says that it holds {_rowsAnnounced:N0} rows, but has {_rowsCounted:N0}: "
                    + "some may be missing or repeated. Check the export."
            );
    }

    [GeneratedRegex(@"^\W|\p{L}.*[\s:]|[\s:].*\p{L}|^total", RegexOptions.IgnoreCase)]
    private static partial Regex Prose();

    // "(4 rows affected)", "4 rows selected.", "4 record(s) selected.", "(4 lignes)", "(4 Zeilen betroffen)".
    [GeneratedRegex(
        @"^\(?(?<rows>[0-9]{1,12}) (rows?|records?|lignes?|enregistrements?|Zeilen?)\b[\p{L} ().0-9]*$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex RowCount();
}
