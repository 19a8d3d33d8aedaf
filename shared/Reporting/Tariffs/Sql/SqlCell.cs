namespace Ratewright.Reporting;

/// <summary>One column of the policies, as the query reads it: as text, and where need be as a number.</summary>
/// <param name="source">The column in the table of policies.</param>
/// <param name="place">Numbers the query's own columns for it.</param>
internal sealed class SqlCell(string column, string source, int place)
{
    private const string Digits = "'0123456789'";

    /// <summary>Of the three databases, only SQLite finds this true.</summary>
    private const string IsSqlite = "'a' LIKE 'A'";

    private bool _isNumber;
    private bool _isCode;

    public string Column => column;

    /// <summary>Trimmed, in small letters, and never NULL.</summary>
    public string Text => $"text_{place}";

    /// <summary>
    /// NULL unless the cell plainly is a finite number. Only for a cell taken <see cref="AsNumber"/>.
    /// </summary>
    public string Number => $"number_{place}";

    /// <summary>The same for a level, such as 3.00 for 3. Only for a cell taken <see cref="AsCode"/>.</summary>
    public string Code => $"code_{place}";

    public string IsMissing => $"{Text} IN ({Sql.Text(Level.Empty)}, {Sql.Text(TableAxis.MissingLabel)}, 'nan')";

    public string IsNoNumber => $"({Number} IS NULL AND NOT {IsMissing})";

    private string Remainder => $"LTRIM(LTRIM(RTRIM(LTRIM(LTRIM({Text}, '+-'), {Digits}), {Digits}), '.'), {Digits})";

    private string Exact => $"exact_{place}";

    // SQLite casts '1,5' to 1 and 'abc' to 0, and the others stop the whole query, so the text's shape is checked
    // first. Without its sign, its digits and its point, a number leaves nothing, or the mark of its exponent.
    private string[] ShapeOfNumber =>
        [
            $"{Remainder} IN ('', 'e', 'e+', 'e-')",
            $"RTRIM({Text}, {Digits}) <> {Text}",
            $"LTRIM({Text}, '+-.') NOT LIKE 'e%'",
            $"{Text} NOT LIKE '%..%'",
            $"SUBSTR({Text}, 2, 1) NOT IN ('+', '-')",
            $"({Text} NOT LIKE '%e%' OR LENGTH({Text}) - LENGTH(RTRIM({Text}, {Digits})) <= 2)",
        ];

    public SqlCell AsNumber()
    {
        _isNumber = true;
        return this;
    }

    public SqlCell AsCode()
    {
        _isCode = true;
        return this;
    }

    /// <summary>Its columns in the first stage.</summary>
    /// <remarks>
    /// A number is read from its text, since a <c>real</c> of 1.4 widens to 1.39999998. SQLite has no such type, and
    /// its text keeps only 15 digits, so there the number is taken as it is stored.
    /// </remarks>
    public IEnumerable<SqlColumn> Read()
    {
        yield return new(Text, $"COALESCE(NULLIF(LOWER(TRIM(CAST({source} AS TEXT))), ''), {Sql.Text(Level.Empty)})");
        if (_isNumber)
            yield return new(Exact, $"CASE WHEN {IsSqlite} THEN {Sql.Real(source)} END");
    }

    /// <summary>Its columns in the stage after.</summary>
    public IEnumerable<SqlColumn> Parsed()
    {
        static string If(string[] conditions, string then) => Sql.Case([(string.Join("\n  AND ", conditions), then)]);

        if (_isNumber)
            yield return new(Number, If(ShapeOfNumber, $"COALESCE({Exact}, {Sql.Real(Text)})"));

        // An exponent needs its sign, since 2E1 is more likely a code than twenty.
        string isSigned = $"RTRIM({Text}, {Digits}) NOT LIKE '%e'";
        if (_isCode)
            yield return new(Code, If([.. ShapeOfNumber, isSigned], Sql.Real(Text)));
    }
}
