using System.Globalization;
using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>A value of one column at which two tariffs' tables are read.</summary>
/// <param name="Level">Null for a number.</param>
/// <param name="Number">NaN for a missing number, or a level that is none.</param>
internal sealed record ComparedValue(string Column, string Label, string? Level, double Number);

/// <summary>The rows on which tables with different levels, groups or bands can be compared.</summary>
internal static class ComparedRows
{
    /// <summary>Every combination of the columns' values.</summary>
    public static IEnumerable<ComparedValue[]> Of(IReadOnlyList<string> columns, ComparedPeril[] perils)
    {
        var sides = columns.Order(Level.Equality).Select(column => ValuesOf(column, columns, perils)).ToArray();
        return sides is [var first, var second]
            ? first.SelectMany(_ => second, (left, right) => new[] { left, right })
            : sides[0].Select(value => new[] { value });
    }

    private static ComparedValue[] ValuesOf(string column, IReadOnlyList<string> tableColumns, ComparedPeril[] perils)
    {
        FactorReader[] factors = [.. perils.Select(peril => peril.Factor(column)).OfType<FactorReader>()];
        FactorReader[] categorical = [.. factors.Where(factor => !factor.TakesNumber)];
        if (categorical.Length > 0)
            return Levels(column, categorical.SelectMany(factor => factor.Places.Keys));

        var tables = perils
            .SelectMany(peril => peril.Tables)
            .Where(table => table.Columns.ToHashSet(Level.Equality).SetEquals(tableColumns));
        TableAxis[] axes =
        [
            .. tables.Select(table =>
                table.Content.Layout.Axes[Level.Equality.Equals(table.Columns[0], column) ? 0 : 1]
            ),
        ];
        return [.. Numbers(column, [.. factors.Select(factor => factor.Rated)], axes)];
    }

    private static ComparedValue[] Levels(string column, IEnumerable<string> levels)
    {
        static double NumberIn(string level) =>
            double.TryParse(level, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                ? number
                : double.NaN;
        var distinct = levels.Distinct(Level.Equality).Order(Level.Order);
        return [.. distinct.Select(level => new ComparedValue(column, level, level, NumberIn(level)))];
    }

    /// <summary>
    /// The bands that all the breaks make together; or with a slope, which has no bands, single numbers.
    /// </summary>
    private static IEnumerable<ComparedValue> Numbers(string column, RatingFactor[] factors, TableAxis[] axes)
    {
        var allBreaks = axes.SelectMany(axis => axis.Breaks).Concat(factors.SelectMany(rated => rated.Factor.Breaks));
        double[] breaks = [.. allBreaks.Distinct().Order()];
        if (axes.Any(axis => axis.Kind == AxisKind.Slope))
        {
            // A rate book's slope has no fitted range, so it is shown by one step of its number.
            double[] ends = [.. factors.SelectMany(rated => new[] { rated.Minimum, rated.Maximum }).OfType<double>()];
            foreach (double number in breaks.Concat(ends.Length > 0 ? ends : [1, 2]).Distinct().Order())
                yield return new(column, $"at {number}", null, number);
        }
        else
        {
            var labels = TableAxis.OfBands(breaks, hasMissingRow: false).Labels;
            yield return new(column, labels[0], null, breaks.Length > 0 ? Math.BitDecrement(breaks[0]) : 1);
            foreach (var (place, lowest) in breaks.Index())
                yield return new(column, labels[place + 1], null, lowest);
        }

        if (factors.Any(rated => rated.MissingStandIn is not null || rated.Levels.Contains(TableAxis.MissingLabel)))
            yield return new(column, TableAxis.MissingLabel, null, double.NaN);
    }
}
