using System.Globalization;

namespace Ratewright.Tariff.Engine;

/// <summary>A portfolio's columns as a rate book's tables read them.</summary>
internal static class ColumnsAsRated
{
    /// <param name="assumed">The level of every row, if the portfolio lacks the column.</param>
    /// <exception cref="InputException">The portfolio lacks the column, and no level of it is assumed.</exception>
    public static Column Read(RatingData data, string name, bool takesNumber, string? assumed)
    {
        try
        {
            var column = data.Column(name);
            return takesNumber ? WithNumbers(column) : column;
        }
        catch (InputException) when (assumed is not null)
        {
            return Constant(name, assumed, data.Rows);
        }
    }

    /// <summary>A column of levels that are all plain numbers, such as age classes, can be banded too.</summary>
    public static Column WithNumbers(Column column)
    {
        static double NumberOf(string level) =>
            double.TryParse(level, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                ? number
                : double.NaN;

        if (column is not { Numbers: null, Levels: { } levels })
            return column;
        bool areNumbers = levels.All(level => double.IsFinite(NumberOf(level)) || BookWords.MeansMissing(level));
        return areNumbers ? column with { Numbers = Array.ConvertAll(levels, NumberOf) } : column;
    }

    /// <summary>A column in which every row has one level.</summary>
    private static Column Constant(string name, string level, int rows) =>
        WithNumbers(
            Column.Of(name, RowCodes.Build(rows, 0, new Calculation(), (_, block) => block.Clear()), [level], null)
        );
}
