namespace Ratewright.Reporting;

/// <summary>One column of the policies, as the query reads it: as text, and where need be as a number.</summary>
/// <param name="Place">Numbers the query's own columns for it.</param>
internal sealed record SqlCell(string Column, int Place)
{
    private const string Digits = "'0123456789'";

    /// <summary>Trimmed, in small letters, and never NULL.</summary>
    public string Text => $"text_{Place}";

    /// <summary>NULL unless the cell plainly is a finite number.</summary>
    public string Number => $"number_{Place}";

    public string IsMissing => $"{Text} IN ({Sql.Text(Level.Empty)}, {Sql.Text(TableAxis.MissingLabel)}, 'nan')";

    public string IsNoNumber => $"{Number} IS NULL AND NOT {IsMissing}";

    // Qualified, since SQLite takes an unknown name in double quotes for a text.
    public string Source => $"policy.{Sql.Name(Column)}";

    public string TextExpression => $"COALESCE(NULLIF({Tidied}, ''), {Sql.Text(Level.Empty)})";

    // SQLite casts '1,5' to 1 and 'abc' to 0, so the text's shape is checked first. Without its sign, its digits and
    // its point, a number leaves nothing, or the mark of its exponent.
    public string NumberExpression
    {
        get
        {
            string middle = $"RTRIM(LTRIM(LTRIM({Tidied}, '+-'), {Digits}), {Digits})";
            string[] conditions =
            [
                $"LTRIM(LTRIM({middle}, '.'), {Digits}) IN ('', 'e', 'e+', 'e-')",
                $"RTRIM({Tidied}, {Digits}) <> {Tidied}",
                $"LTRIM({Tidied}, '+-.') NOT LIKE 'e%'",
                $"{Tidied} NOT LIKE '%..%'",
                $"SUBSTR({Tidied}, 2, 1) NOT IN ('+', '-')",
            ];
            return Sql.Case([(string.Join("\n  AND ", conditions), Sql.Real(Source))]);
        }
    }

    private string Tidied => $"LOWER(TRIM(CAST({Source} AS TEXT)))";
}
