using System.Globalization;
using System.Text.RegularExpressions;
using Ratewright.Portfolios;

namespace Ratewright.StudyFiles;

/// <summary>Decides from its cells whether each column holds numbers, dates or text.</summary>
internal sealed partial class ColumnReader(RawTable table)
{
    // Enough distinct cells to know a column's kind by.
    private const int CellsToLookAt = 200;

    private static readonly string[] Currencies =
    [
        .. "EUR USD GBP CHF SEK NOK DKK PLN CZK HUF RON CAD AUD NZD BRL MXN JPY CNY INR SGD ZAR TRY kr Fr".Split(' '),
    ];

    /// <summary>Why some columns of numbers or dates could not be read as such, and were taken as text.</summary>
    public Dictionary<TextColumn, string> Faults { get; } = [];

    /// <exception cref="InputException">A column that by its name the study needs cannot be read.</exception>
    public ColumnProfile[] Read()
    {
        var dated = table.Columns.Where(HoldsDates).ToArray();
        var days = DaysOf(dated);
        return
        [
            .. table.Columns.Select(column => dated.Contains(column) ? AsDates(column, days) : AsNumbersOrText(column)),
        ];
    }

    private static IEnumerable<string> SomeCells(TextColumn column)
    {
        var rows = Sample.Rows(column.Rows, CellsToLookAt * 10);
        return rows.Select(column.Text).Where(text => text.Any(char.IsAsciiDigit)).Distinct().Take(CellsToLookAt);
    }

    private static bool HoldsDates(TextColumn column)
    {
        string[] cells = [.. SomeCells(column)];
        if (cells.Length == 0)
            return false;
        if (cells.All(CompactDate().IsMatch))
            return column.HoldsNumbers();

        // A spreadsheet's day numbers look like any other number, so only the name can tell.
        if (cells.All(DayNumber().IsMatch))
            return Names.Date.IsMatch(Names.WordsOf(column.Name));
        return column.HoldsDates();
    }

    /// <summary>Cells such as <c>CSP60</c>, which would otherwise read as 60 in a currency.</summary>
    private static bool HoldsCodes(TextColumn column) =>
        SomeCells(column)
            .Select(cell => LettersAtAnEnd().Match(cell))
            .Any(match => match.Success && !Currencies.Contains(match.Value));

    private static bool IsMostlyNumbers(TextColumn column)
    {
        int[] rows = Sample.Rows(column.Rows, CellsToLookAt);
        int numbers = rows.Count(row => double.TryParse(column.Text(row), CultureInfo.InvariantCulture, out _));
        return numbers >= 0.9 * rows.Length;
    }

    /// <summary>Whether a draft that passed over the column would be wrong, and not merely poorer.</summary>
    private static bool IsEssential(TextColumn column)
    {
        string words = Names.WordsOf(column.Name);
        bool isCost = Names.Amount.IsMatch(words) && !Names.OtherMoney.IsMatch(words) && !Names.Premium.IsMatch(words);
        bool isCount = Names.Claim.IsMatch(words) && Names.Count.IsMatch(words) && !Names.ClaimId.IsMatch(words);
        return isCost || isCount || Names.Exposure.IsMatch(words);
    }

    private static ColumnProfile AsDates(TextColumn column, Dictionary<TextColumn, double[]> days) =>
        days.TryGetValue(column, out double[]? values)
            ? new ColumnProfile(column, ColumnKind.Date, values)
            : new ColumnProfile(column, ColumnKind.Text, null);

    [GeneratedRegex(@"^((19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])|99991231|29991231)([.,]0+)?$")]
    private static partial Regex CompactDate();

    [GeneratedRegex(@"^[1-7]\d{4}([.,]\d+)?$")]
    private static partial Regex DayNumber();

    [GeneratedRegex(@"^[A-Za-z]+(?=\s*\d)|(?<=\d\s*)[A-Za-z]+$")]
    private static partial Regex LettersAtAnEnd();

    private ColumnProfile AsNumbersOrText(TextColumn column)
    {
        // A column of amounts with a stray word in it is read as numbers, so that the error names the cell.
        bool isNumeric = column.HoldsNumbers() ? !HoldsCodes(column) : IsEssential(column) && IsMostlyNumbers(column);
        if (!isNumeric)
            return new ColumnProfile(column, ColumnKind.Text, YesOrNo.Read(column));
        try
        {
            return new ColumnProfile(column, ColumnKind.Number, table.Numbers(column));
        }
        catch (InputException error) when (!IsEssential(column))
        {
            Faults[column] = error.Message;
            return new ColumnProfile(column, ColumnKind.Text, null);
        }
    }

    private Dictionary<TextColumn, double[]> DaysOf(TextColumn[] columns)
    {
        try
        {
            // Together, since one column may show whether the day or the month comes first in all.
            return columns.Zip(table.Days(columns)).ToDictionary();
        }
        catch (InputException)
        {
            return DaysOfEach(columns);
        }
    }

    private Dictionary<TextColumn, double[]> DaysOfEach(TextColumn[] columns)
    {
        Dictionary<TextColumn, double[]> days = [];
        foreach (var column in columns)
        {
            string words = Names.WordsOf(column.Name);
            bool isEssential = Names.Start.IsMatch(words) || Names.End.IsMatch(words) || Names.LossDate.IsMatch(words);
            try
            {
                days[column] = table.Days(column)[0];
            }
            catch (InputException error) when (!isEssential)
            {
                Faults[column] = error.Message;
            }
        }

        return days;
    }
}
