using System.Text.RegularExpressions;

namespace Ratewright.Reporting;

/// <summary>
/// Pieces of SQL that PostgreSQL, SQLite and DuckDB read alike. Users' text enters a query only through here.
/// </summary>
internal static partial class Sql
{
    /// <summary>
    /// A text. Backslashes and line breaks are cut from literals of their own, since PostgreSQL may take a backslash
    /// for an escape and a shell reads its input by lines. The three databases share no function that makes a
    /// character.
    /// </summary>
    public static string Text(string text)
    {
        static string Piece(string piece) =>
            piece switch
            {
                "\\" => @"SUBSTR('\\', 1, 1)",
                "\n" or "\r" => $"SUBSTR('<{piece}>', 2, 1)",
                _ => $"'{piece.Replace("'", "''")}'",
            };

        string[] pieces = AwkwardCharacter().Split(Sendable(text));
        return pieces is [var whole]
            ? Piece(whole)
            : $"({string.Join(" || ", pieces.Where(piece => piece.Length > 0).Select(Piece))})";
    }

    public static string Name(string name) => $"\"{Sendable(name).Replace("\"", "\"\"")}\"";

    /// <summary>With all its digits, and with an exponent, without which DuckDB would read it as a decimal.</summary>
    public static string Number(double value)
    {
        string digits = value.ToString("R");
        return digits.Contains('E') ? digits : $"{digits}E0";
    }

    /// <summary>PostgreSQL would otherwise compute with literals as decimals of ever more digits.</summary>
    public static string Real(string expression) => $"CAST({expression} AS DOUBLE PRECISION)";

    /// <summary>A comment to the end of the line, which no text can end early.</summary>
    public static string Comment(string text)
    {
        static bool EndsLine(char letter) => char.IsControl(letter) || letter is '\u2028' or '\u2029';
        return $"-- {string.Concat(text.Select(letter => EndsLine(letter) ? ' ' : letter))}";
    }

    /// <summary>The result of the first branch that holds; NULL if none does and there is no other.</summary>
    public static string Case(IEnumerable<(string When, string Then)> branches, string? otherwise = null)
    {
        string[] lines = [.. branches.Select(branch => $"WHEN {branch.When} THEN {branch.Then}")];
        if (lines.Length == 0)
            return otherwise ?? "NULL";
        string[] rest = otherwise is null ? [] : [$"ELSE {otherwise}"];
        return $"CASE\n{Indent(string.Join('\n', [.. lines, .. rest]))}\nEND";
    }

    /// <summary>Holds if any of the conditions does; never if there is none.</summary>
    public static string Any(IEnumerable<string> conditions) =>
        $"({string.Join(" OR ", conditions.DefaultIfEmpty("1 = 0"))})";

    /// <summary>Holds if all the conditions do. A null always holds.</summary>
    public static string All(params IEnumerable<string?> conditions) =>
        $"({string.Join(" AND ", conditions.OfType<string>().DefaultIfEmpty("1 = 1"))})";

    /// <summary>
    /// The row of a number among bands: x &lt; a, a ≤ x &lt; b and x ≥ b for the breaks [a, b]. NULL stays NULL.
    /// </summary>
    /// <param name="rowOf">What stands for each band, by its place.</param>
    public static IEnumerable<(string When, string Then)> Bands(
        string number,
        IReadOnlyList<double> breaks,
        Func<int, string> rowOf
    )
    {
        for (int band = 0; band < breaks.Count; band++)
            yield return ($"{number} < {Number(breaks[band])}", rowOf(band));
        yield return ($"{number} IS NOT NULL", rowOf(breaks.Count));
    }

    /// <summary>Indents every line but those that go on inside a quoted text or name.</summary>
    public static string Indent(string sql)
    {
        const string Step = "  ";
        var indented = new System.Text.StringBuilder(Step);
        char? closer = null;
        for (int i = 0; i < sql.Length; i++)
        {
            char letter = sql[i];
            indented.Append(letter);
            if (closer is null && letter is '\'' or '"')
                closer = letter;
            else if (closer is null && sql.AsSpan(i).StartsWith("--"))
                closer = '\n';
            else if (letter == closer)
                closer = null;
            if (letter == '\n' && closer is null)
                indented.Append(Step);
        }

        return indented.ToString();
    }

    [GeneratedRegex(@"([\\\r\n])")]
    private static partial Regex AwkwardCharacter();

    private static string Sendable(string text) =>
        text.Contains('\0')
            ? throw new InputException("", "a level or a name holds a null character, which SQL cannot represent")
            : text;
}
