using System.Text;
using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>
/// The rows of a database spool without delimiters, whose columns are as wide as the dashes below their names.
/// </summary>
/// <param name="lines">The lines, cut at <see cref="NoDelimiter"/> and with no quoting.</param>
/// <param name="starts">Where each column starts in a line.</param>
internal sealed partial class FixedWidthRows(RowCursor lines, int[] starts) : RowCursor
{
    /// <summary>A rare character at which to cut the lines, whose pieces are then joined again.</summary>
    public const char NoDelimiter = '~';

    private const int TabStop = 8;

    private string _line = "";

    /// <returns>Where each column starts; null unless the text has such dashes below a line of names.</returns>
    public static int[]? FindColumns(string sample)
    {
        // The pattern is slow to fail, and few files have a line that starts with a dash or a space.
        if (!sample.Contains("\n-", StringComparison.Ordinal) && !sample.Contains("\n ", StringComparison.Ordinal))
            return null;
        var underline = Underline().Match(sample);
        if (!underline.Success)
            return null;
        var dashes = underline.Groups["dashes"];
        return [0, .. underline.Groups["column"].Captures.Skip(1).Select(column => column.Index - dashes.Index)];
    }

    public override bool MoveNext()
    {
        if (!lines.MoveNext())
            return false;
        Line = lines.Line;
        _line = WholeLine();
        Count = FitsColumns() ? starts.Length : 1;
        return true;
    }

    public override ReadOnlySpan<char> Cell(int index)
    {
        int start = Math.Min(starts[index], _line.Length);
        int end = index + 1 < Count ? Math.Min(starts[index + 1], _line.Length) : _line.Length;
        return _line.AsSpan(start..end).Trim();
    }

    public override void Dispose() => lines.Dispose();

    [GeneratedRegex(@"[^\s-] *\r?\n(?<dashes> *(?<column>-+)(?: +(?<column>-+))+) *\r?\n")]
    private static partial Regex Underline();

    [GeneratedRegex(@"^\s*(\(?[0-9]+ (rows?|records?|lignes?|Zeilen?)\b|SQL>|Completion time:|Elapsed:)")]
    private static partial Regex ClientMessage();

    /// <summary>
    /// A row has a space before each column. A title or a message runs across them, and stays one cell.
    /// </summary>
    private bool FitsColumns() =>
        starts.Skip(1).All(start => start > _line.Length || _line[start - 1] == ' ') && !ClientMessage().IsMatch(_line);

    /// <summary>The line with its tabs as spaces, since SQL*Plus pads with either.</summary>
    private string WholeLine()
    {
        var line = new StringBuilder();
        for (int piece = 0; piece < lines.Count; piece++)
        {
            if (piece > 0)
                line.Append(NoDelimiter);
            foreach (char letter in lines.Cell(piece))
            {
                if (letter == '\t')
                    line.Append(' ', TabStop - line.Length % TabStop);
                else if (letter != '\f')
                    line.Append(letter);
            }
        }

        return line.ToString();
    }
}
