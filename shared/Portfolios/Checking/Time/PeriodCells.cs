using System.Text.RegularExpressions;

namespace Ratewright.Portfolios;

/// <summary>Reads a table's cells as the names of periods.</summary>
internal static partial class PeriodCells
{
    private const double LargestNumber = 1e9;

    public static PeriodText Parse(ReadOnlySpan<char> cell)
    {
        var number = NumberText.Parse(cell);
        if (number.IsMissing)
            return PeriodText.Missing;

        // A column of numbers may have been written as 2023.0 or 2,023.
        double[] readings = [number.ByPoint, number.ByComma];
        string text = Level.Of(cell.TrimStart(TextColumn.Typed).ToString());
        bool isDottedMonth = DottedMonth().IsMatch(text);
        foreach (double value in isDottedMonth || number.Currency is not null ? [] : readings)
        {
            if (value is >= 0 and < LargestNumber && double.IsInteger(value))
                return PeriodText.OfNumber((int)value);
        }

        return PeriodText.OfLabel(text);
    }

    /// <summary>Whether a column names months, quarters or years throughout, and no days.</summary>
    public static bool AreAllLabels(TextColumn column) =>
        Enumerable
            .Range(0, column.Distinct)
            .Select(code => Parse(column.Cell(code)))
            .All(cell => cell.IsMissing || cell.AsBound(null) is not null);

    // "01.2023" is a month, although it reads as a number too.
    [GeneratedRegex(@"^[0-9]{1,2}\.[0-9]{4}$")]
    private static partial Regex DottedMonth();
}
