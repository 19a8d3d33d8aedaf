using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>One fitted rate in SQL: the exponential of its intercept plus an effect from each of its tables.</summary>
/// <param name="factors">By column.</param>
internal sealed class SqlComponent(SqlQuery query, Rating rating, IReadOnlyDictionary<string, SqlFactor> factors)
{
    /// <summary>A larger table is joined, since a CASE is searched from its top for every policy.</summary>
    private const int MostCellsInCase = 64;

    /// <summary>
    /// PostgreSQL stops the whole query when EXP overflows, so beyond this only the policy goes without a price.
    /// </summary>
    private const int LargestExponent = 200;

    private readonly List<string> _joins = [];

    /// <summary>Adds the stages that work the rate out.</summary>
    /// <remarks>
    /// Effects are summed before the exponential, since a slope's effect and the intercept may each be huge.
    /// </remarks>
    public void AddStages(Component component, string column, string title)
    {
        string predictor = $"log_{column}";
        string sum = Sql.Real(Sql.Number(component.Intercept));
        foreach (var (place, term) in component.Terms.Index())
        {
            if (_joins.Count >= SqlQuery.MostJoins)
                sum = AddSum(sum, $"{predictor}_first_{place}", $"{title}: its first {place} terms");
            sum += $"\n+ {Effect(TermTable.Of(rating, term))}";
        }

        AddSum(sum, predictor, title);

        string rate = $"EXP({predictor})";
        if (component.Link != Link.Log)
        {
            string floor = Sql.Number(component.Floor);
            rate = Sql.Case([($"{rate} - 1 < {floor}", floor)], $"{rate} - 1");
        }

        query.AddStage(
            $"with_{column}",
            title,
            [(Sql.Case([($"ABS({predictor}) < {LargestExponent}", rate)]), column)]
        );
    }

    /// <summary>A cell's rows and, unless it is a slope, its relativity.</summary>
    private static string Label(TermTable table, int cell)
    {
        var sides = table.Columns.Zip(table.Layout.LabelsOf(cell), (column, row) => $"{column} {row}".TrimEnd());
        bool isSlope = table.Layout.Axes.Any(axis => axis.Kind == AxisKind.Slope);
        return string.Join(" × ", sides) + (isSlope ? "" : $": times {Math.Exp(table.Coefficients[cell]):G5}");
    }

    private static string BandRow(SqlCell cell, TableAxis axis)
    {
        string? missingRow = axis.HasMissingRow ? $"{axis.Labels.Count - 1}" : null;
        return Sql.Case(Sql.Bands(cell.Number, axis.Breaks, band => $"{band}"), missingRow);
    }

    /// <summary>Ends a stage, with the joins gathered since the last.</summary>
    /// <returns>The sum's column.</returns>
    private string AddSum(string sum, string column, string title)
    {
        query.AddStage($"with_{column}", $"{title}, on the log scale", [(sum, column)], _joins);
        _joins.Clear();
        return column;
    }

    private string Effect(TermTable table)
    {
        SqlFactor[] sides = [.. table.Columns.Select(column => factors[column])];
        string coefficient = Coefficient(table, [.. sides.Zip(table.Layout.Axes, Row)]);
        var slopes = sides.Where((_, side) => table.Layout.Axes[side].Kind == AxisKind.Slope);
        string effect = string.Join(" * ", [coefficient, .. slopes.Select(side => side.ValueColumn)]);
        if (table.NewPlaces is not { } map)
            return effect;

        string[] mapRows = [.. sides[0].Coordinates.Zip(map.Layout.Axes, BandRow)];
        return Sql.Case([(sides[0].IsNewPlace, Coefficient(map, mapRows))], effect);
    }

    private string Row(SqlFactor factor, TableAxis axis)
    {
        if (axis.Kind == AxisKind.Slope)
            return "0";
        if (axis.Kind == AxisKind.Bands)
            return BandRow(factor.Cell, axis);
        if (axis.LevelRows.Count == 0)
            return factor.LevelColumn;
        var rows = axis.LevelRows.Select(row => ($"{row}", (string?)null));
        return Choose($"The groups of {factor.Cell.Column}", factor.LevelColumn, [.. rows]);
    }

    /// <summary>A table's coefficient at a row of each of its sides.</summary>
    private string Coefficient(TermTable table, string[] rows)
    {
        var axes = table.Layout.Axes;
        if (axes.All(axis => axis.Kind == AxisKind.Slope))
            return Sql.Number(table.Coefficients[0]);

        string cell = rows is [var first, var second] ? $"{first} * {axes[1].Labels.Count} + {second}" : rows[0];
        var entries = table.Coefficients.Select(
            (coefficient, place) => (Sql.Number(coefficient), (string?)Label(table, place))
        );
        return Sql.Real(Choose(string.Join(" × ", table.Columns), cell, [.. entries]));
    }

    /// <summary>The entry at a place, from 0; NULL for a place that has none.</summary>
    private string Choose(string title, string place, (string Value, string? Label)[] entries)
    {
        if (entries.Length > MostCellsInCase)
        {
            string table = query.AddTable(
                title,
                "place, entry",
                [.. entries.Select((entry, at) => ($"{at}, {entry.Value}", entry.Label))]
            );
            _joins.Add($"LEFT JOIN {table} ON {table}.place = {place}");
            return $"{table}.entry";
        }

        var branches = entries.Select(
            (entry, at) =>
                $"WHEN {at} THEN {entry.Value} {(entry.Label is null ? "" : Sql.Comment(entry.Label))}".TrimEnd()
        );
        return $"CASE {place}\n{Sql.Indent(string.Join('\n', branches))}\nEND";
    }
}
