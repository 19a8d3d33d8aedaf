namespace Ratewright.Reporting;

/// <summary>A fitted rate's logarithm in SQL: its intercept plus an effect from each of its tables.</summary>
/// <param name="factors">By their places in a risk.</param>
internal sealed class SqlComponent(SqlQuery query, IReadOnlyList<SqlFactor> factors)
{
    /// <summary>A larger table is joined, since a CASE is searched from its top for every policy.</summary>
    private const int MostCellsInCase = 64;

    /// <summary>A term looks up at most its coefficient, its map and the groups of both its sides.</summary>
    private const int MostJoinsOfTerm = 4;

    private readonly List<string> _joins = [];

    /// <summary>Adds the stage that works the sum out, or several if it joins many tables.</summary>
    /// <remarks>
    /// Effects are summed before the exponential, since a slope's effect and the intercept may each be huge.
    /// </remarks>
    public void AddStages(BaseStep rate, string column, string title)
    {
        string sum = Sql.Real(Sql.Number(rate.Component.Intercept));
        foreach (var (place, term) in rate.Terms.Index())
        {
            if (_joins.Count + MostJoinsOfTerm > SqlQuery.MostJoins)
                sum = AddSum(sum, $"{column}_first_{place}", $"{title}: its first {place} terms");
            sum += $"\n+ {Effect(term)}";
        }

        AddSum(sum, column, title);
    }

    /// <summary>A cell's rows and, unless it is a slope, its relativity.</summary>
    private static string Label(StoredTerm table, int cell)
    {
        var sides = table.Columns.Zip(table.Layout.LabelsOf(cell), (column, row) => $"{column} {row}".TrimEnd());
        return string.Join(" × ", sides) + (table.HasSlope ? "" : $": times {Math.Exp(table.Coefficients[cell]):G5}");
    }

    private static string BandRow(string number, TableAxis axis)
    {
        string? missingRow = axis.HasMissingRow ? $"{axis.Labels.Count - 1}" : null;
        return Sql.Case(Sql.Bands(number, axis.Breaks, band => $"{band}"), missingRow);
    }

    /// <summary>Ends a stage, with the joins gathered since the last.</summary>
    /// <returns>The sum's column.</returns>
    private string AddSum(string sum, string column, string title)
    {
        query.AddStage("sums", $"{title}, on the log scale", new SqlColumn(column, sum, [.. _joins]));
        _joins.Clear();
        return column;
    }

    private string Effect(StoredTerm table)
    {
        SqlFactor[] sides = [.. table.Sides.Select(factor => factors[factor])];
        string coefficient = Coefficient(table, [.. sides.Zip(table.Layout.Axes, Row)]);
        var slopes = sides.Where((_, side) => table.Layout.Axes[side].Kind == AxisKind.Slope);
        string effect = string.Join(" * ", [coefficient, .. slopes.Select(side => side.ValueColumn)]);
        if (table.NewPlaces is not { } map)
            return effect;

        string[] mapRows = [.. sides[0].PointOnMap.Zip(map.Layout.Axes, BandRow)];
        return Sql.Case([(sides[0].IsNewPlace, Coefficient(map, mapRows))], effect);
    }

    private string Row(SqlFactor factor, TableAxis axis)
    {
        if (axis.Kind == AxisKind.Slope)
            return "0";
        if (axis.Kind == AxisKind.Bands)
            return BandRow(factor.Number, axis);
        if (axis.LevelRows.Count == 0)
            return factor.LevelColumn;
        var rows = axis.LevelRows.Select(row => ($"{row}", (string?)null));
        return Choose($"The groups of {factor.Cell.Column}", factor.LevelColumn, [.. rows]);
    }

    /// <summary>A table's coefficient at a row of each of its sides.</summary>
    private string Coefficient(StoredTerm table, string[] rows)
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
