namespace Ratewright.StudyFiles;

/// <summary>Says what a column holds, for a person who checks its role.</summary>
internal static class ColumnSummary
{
    private const int MostLevels = 20;
    private const int ValuesShown = 5;
    private const int LongestValue = 30;

    public static DraftColumn Of(TableProfile table, int place, ColumnProfile column)
    {
        bool isMeasure = column.IsNumber && column.Distinct > MostLevels;
        string values = column switch
        {
            { IsDate: true, Filled: > 0 } => $"dates from {Day(column.Min)} to {Day(column.Max)}{Gaps(column)}",
            _ when isMeasure => $"{column.Min:#,0.###} to {column.Max:#,0.###}{Gaps(column)}",
            _ => FirstValues(column),
        };
        return new DraftColumn(table.Source.Path, place, column.Name, values, isMeasure);
    }

    private static string Day(double number) => $"{DateOnly.FromDayNumber((int)number):yyyy-MM-dd}";

    private static string Gaps(ColumnProfile column) =>
        column.HasGaps ? $"; {column.Rows - column.Filled:N0} empty" : "";

    private static string FirstValues(ColumnProfile column)
    {
        var firstRows = Enumerable.Range(0, column.Rows).DistinctBy(column.Code).Take(ValuesShown);
        var texts = firstRows.Select(row => Level.Of(column.Cells.Text(row)));
        string shown = string.Join(
            ", ",
            texts.Select(text => text.Length > LongestValue ? $"{text[..LongestValue]}…" : text)
        );
        return column.Distinct > ValuesShown ? $"{shown} and {column.Distinct - ValuesShown:N0} more" : shown;
    }
}
