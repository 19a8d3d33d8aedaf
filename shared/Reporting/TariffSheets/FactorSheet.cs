using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>The exported table that says how a policy's values become levels and numbers.</summary>
internal static class FactorSheet
{
    public static Sheet Of(LoadedTariff tariff)
    {
        List<Row> rows = [.. tariff.Rating.Factors.SelectMany(RowsOf)];
        if (tariff.Coefficient is { } coefficient)
            rows.Add(
                new Row(coefficient.Column, "coefficient")
                {
                    Value = coefficient.Base ?? 1,
                    Note = "the value that means 1",
                }
            );
        return new Sheet(
            "factors",
            ["factor", "kind", "value", "from", "below", "level", "note"],
            [.. rows.Select(row => row.Cells)]
        );
    }

    private static List<Row> RowsOf(RatingFactor rated)
    {
        var factor = rated.Factor;
        List<Row> rows = [];
        if (factor.Age)
            rows.Add(new Row(factor.Column, "age") { Note = "the whole years from this date to the start of cover" });

        foreach (double code in factor.MissingCodes)
            rows.Add(new Row(factor.Column, "missing_code") { Value = code, Note = "stands for a missing value" });

        if (factor.Transform != Transform.Unspecified)
            rows.AddRange(Number(rated));
        else if (factor.Breaks.Count > 0)
            rows.AddRange(Banded(rated));
        else
            rows.AddRange(Levels(rated));

        if (factor.Location is { } location)
            rows.Add(
                new Row(factor.Column, "location")
                {
                    Note = $"any other value is rated by {location.Latitude} and {location.Longitude}",
                }
            );
        rows.AddRange(factor.Location?.Areas.SelectMany((area, place) => AreaRows(factor, area, place + 1)) ?? []);
        if (factor.Fallback.Length > 0)
            rows.Add(new Row(factor.Column, "fallback") { Level = factor.Fallback, Note = "for any other value" });
        return rows;
    }

    private static Row[] AreaRows(Factor factor, MapArea area, int number)
    {
        const string Bounds = "a new place in no area is refused; both bounds are inside";
        double seam = Coordinates.Seam(factor.Location!)!.Value;
        string turn = $"first add or subtract 360 until the longitude is from {seam:G6} to below {seam + 360:G6}";
        return
        [
            new(factor.Column, "area_latitude")
            {
                Value = number,
                From = area.South,
                Below = area.North,
                Note = Bounds,
            },
            new(factor.Column, "area_longitude")
            {
                Value = number,
                From = area.West,
                Below = area.East,
                Note = turn,
            },
        ];
    }

    private static IEnumerable<Row> Number(RatingFactor rated)
    {
        string column = rated.Factor.Column;
        yield return new Row(column, Words.Of(rated.Factor.Transform))
        {
            Note = rated.Minimum is null ? null : $"fitted from {rated.Minimum} to {rated.Maximum}",
        };
        if (rated.MissingStandIn is not null)
            yield return new Row(column, "missing")
            {
                Value = rated.MissingStandIn,
                Level = TableAxis.MissingLabel,
                Note = "a slope takes this value for a missing one, before any logarithm",
            };
    }

    private static IEnumerable<Row> Banded(RatingFactor rated)
    {
        var factor = rated.Factor;
        var groupOf = GroupsOf(factor);
        foreach (var (i, band) in new Bands(factor.Breaks).Labels.Index())
        {
            var row = new Row(factor.Column, "band")
            {
                From = i > 0 ? factor.Breaks[i - 1] : null,
                Below = i < factor.Breaks.Count ? factor.Breaks[i] : null,
                Level = groupOf.GetValueOrDefault(band, band),
            };
            string? fallback = factor.Fallback.Length > 0 ? factor.Fallback : null;
            bool wasEmpty = rated.EmptyLevels.Contains(row.Level);
            yield return wasEmpty ? row with { Level = fallback, Note = "no policy was in this band" } : row;
        }

        string missing = groupOf.GetValueOrDefault(TableAxis.MissingLabel, TableAxis.MissingLabel);
        if (rated.Levels.Contains(missing) && !rated.EmptyLevels.Contains(missing))
            yield return new Row(factor.Column, "missing") { Level = missing };
    }

    private static IEnumerable<Row> Levels(RatingFactor rated)
    {
        var groupOf = GroupsOf(rated.Factor);
        var ungrouped = rated.Levels.Except(groupOf.Values, Level.Equality);
        var values = groupOf.Keys.Union(ungrouped, Level.Equality).Order(Level.Order);
        return values.Select(value => new Row(rated.Factor.Column, "level")
        {
            Value = value,
            Level = groupOf.GetValueOrDefault(value, value),
        });
    }

    /// <summary>The group of each level that is in one.</summary>
    private static Dictionary<string, string> GroupsOf(Factor factor) =>
        factor
            .Groups.SelectMany(group => group.Levels, (group, level) => (Level.Of(level), Level.Of(group.Name)))
            .ToDictionary(Level.Equality);

    private sealed record Row(string Factor, string Kind)
    {
        public object? Value { get; init; }

        public double? From { get; init; }

        public double? Below { get; init; }

        public string? Level { get; init; }

        public string? Note { get; init; }

        public object?[] Cells => [Factor, Kind, Value, From, Below, Level, Note];
    }
}
