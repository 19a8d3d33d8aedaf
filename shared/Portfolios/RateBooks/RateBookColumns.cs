using Ratewright.Contracts;
using Ratewright.Portfolios.V1;
using Ratewright.Tariff.V1;
using Ratewright.Tariffs;

namespace Ratewright.Portfolios;

/// <summary>The columns that an upload must keep, so that a rate book can be priced on it.</summary>
public static class RateBookColumns
{
    /// <summary>
    /// Asks for each column as the book reads it. A policy that lacks a number is kept, so that it can be reported as
    /// one that the book cannot price.
    /// </summary>
    /// <param name="factors">The study's, which the header asks for already.</param>
    public static void AddTo(UploadHeader header, RateBookSettings settings, IEnumerable<Factor> factors)
    {
        RateBookRow[] rows = [.. settings.Current?.Rows ?? []];
        IEnumerable<string> Named(string word) =>
            rows.Where(row => BookWords.Is(row.Factor, word)).Select(row => row.Level);

        // A column whose level is assumed may be one that the policies lack.
        var assumed = settings
            .Selections.Where(selection => selection.Assume.Length > 0)
            .Select(selection => selection.Factor);
        var absent = assumed.Concat(Named(BookWords.Assumed)).ToHashSet(Level.Equality);
        var ofBook = rows.Where(IsOfTable).SelectMany(row => Sides(row.Factor, row.Level, row.Factor2, row.Level2));
        var cells = ofBook.Concat(settings.Selections.SelectMany(CellsOf));
        foreach (var levels in cells.GroupBy(cell => cell.Column.Trim(), cell => cell.Level, Level.Equality))
        {
            string column = levels.Key;
            var declared = factors.FirstOrDefault(factor => Level.SameName(factor.Column, column));
            bool isOfModelsTable = declared is not null && settings.Current is null;
            if (absent.Contains(column) || isOfModelsTable || declared is { Age: true })
                continue;

            bool isText = declared?.TakesNumber() == false || Named(BookWords.Levels).Contains(column, Level.Equality);
            if (Named(BookWords.Age).Contains(column, Level.Equality))
                MonitoredColumns.AddNumber(header, header.AgeColumns, column);
            else if (BookWords.AreOfNumber(levels) && !isText)
                MonitoredColumns.AddNumber(header, header.NumberColumns, column);
            else if (!header.LevelColumns.Contains(column, Level.Equality))
                header.LevelColumns.Add(column);
        }

        var coefficients = Named(BookWords.Coefficient).Where(column => column.Length > 0);
        string[] newCoefficients = [.. coefficients.Except(header.NumberColumns, Level.Equality)];
        header.NumberColumns.Add(newCoefficients);
    }

    /// <summary>A factor in brackets is a keyword, such as (base), or a misspelt one.</summary>
    private static bool IsOfTable(RateBookRow row) =>
        !BookWords.IsKeyword(row.Factor) && row.Factor is not ['(', .., ')'];

    private static IEnumerable<Side> Sides(string factor, string level, string factor2, string level2)
    {
        Side[] sides = [new(factor, level), new(factor2, level2)];
        return sides.Where(side => side.Column.Length > 0 && side.Level.Length > 0);
    }

    /// <summary>
    /// The cells by which a selection can bring in a new column: those of a new table, a referral, a refusal or an
    /// interaction. Any other selection names a table that the book has.
    /// </summary>
    private static IEnumerable<Side> CellsOf(RateSelection selection)
    {
        if (selection.DeductibleCredits)
            return Sides(selection.Factor, "0", "", "");
        bool setsCellOfPair = selection.Factor2.Length > 0 && selection.HasRelativity;
        if (selection.Refer || selection.Decline || setsCellOfPair)
            return Sides(selection.Factor, selection.Level, selection.Factor2, selection.Level2);
        return selection.Table.SelectMany(row => Sides(selection.Factor, row.Level, selection.Factor2, row.Level2));
    }

    /// <summary>One side of a rating table's cell.</summary>
    private sealed record Side(string Column, string Level);
}
