using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>
/// Reads one rating factor in SQL as a quote reads it: its level or number, its refusals and its warnings.
/// </summary>
internal sealed class SqlFactor
{
    private readonly FactorReader _reader;
    private readonly string _suffix;

    // Null for a factor that takes a number.
    private readonly SqlLevels? _levels;

    /// <param name="suffix">Ends the names of its columns in the query.</param>
    public SqlFactor(FactorReader reader, SqlCells cells, string suffix)
    {
        _reader = reader;
        _suffix = suffix;
        Cell = cells[reader.Column];
        if (reader.TakesNumber)
            Cell.AsNumber();
        else
            _levels = new SqlLevels(Cell, reader.Places);
        Coordinates = Factor.Location is var (latitude, longitude)
            ? [cells[latitude].AsNumber(), cells[longitude].AsNumber()]
            : [];
    }

    public SqlCell Cell { get; }

    /// <summary>The place of its level, after any fallback; NULL if it has none.</summary>
    public string LevelColumn => $"level_{_suffix}";

    /// <summary>What its slopes multiply.</summary>
    public string ValueColumn => $"value_{_suffix}";

    public string IsNewPlace => $"{LevelColumn} = {RiskReader.NewPlace}";

    /// <summary>Latitude and longitude, or none.</summary>
    public SqlCell[] Coordinates { get; }

    /// <summary>Its number as its tables read it: NULL for a code that stands for a missing one.</summary>
    public string Number => HasCodes ? $"known_{_suffix}" : Cell.Number;

    /// <summary>Latitude and longitude as its map reads them.</summary>
    public string[] PointOnMap => [Coordinates[0].Number, Seam is null ? Coordinates[1].Number : $"east_{_suffix}"];

    private bool HasCodes => Factor.MissingCodes.Count > 0;

    private double? Seam => Factor.Location is { } location ? Tariffs.Coordinates.Seam(location) : null;

    private string IsCode => $"{Cell.Number} IN ({string.Join(", ", Factor.MissingCodes.Select(Sql.Number))})";

    private string IsMissing => HasCodes ? Sql.Any([Cell.IsMissing, IsCode]) : Cell.IsMissing;

    private Factor Factor => _reader.Factor;

    /// <summary>The place of its level among those that the tariff lists; NULL for any other.</summary>
    private string SeenColumn => $"seen_{_suffix}";

    /// <summary>
    /// Its columns in the first stage, if it has codes for a missing number or a longitude that wraps.
    /// </summary>
    public IEnumerable<SqlColumn> Prepared()
    {
        if (HasCodes)
            yield return new SqlColumn(Number, Sql.Case([($"NOT {IsCode}", Cell.Number)]));
        if (Seam is not { } seam)
            yield break;
        string east = Coordinates[1].Number;
        yield return new SqlColumn(PointOnMap[1], $"{east} - 360 * FLOOR(({east} - ({Sql.Number(seam)})) / 360)");
    }

    /// <summary>Its column in the stage that looks levels up.</summary>
    public SqlColumn Lookup(SqlQuery query)
    {
        if (Factor.IsNumeric)
            return new SqlColumn(ValueColumn, Transformed());
        return _levels?.Lookup(query, SeenColumn, $"The levels of {Factor.Column}") ?? new(SeenColumn, SeenBand());
    }

    /// <summary>
    /// Its column in the stage after, which finds a level for what is not listed. A number needs none.
    /// </summary>
    public IEnumerable<SqlColumn> Settled()
    {
        if (Factor.IsNumeric)
            yield break;
        List<(string, string)> branches = [($"{SeenColumn} IS NOT NULL", SeenColumn)];
        if (Coordinates is [var latitude, var longitude])
            branches.Add(
                ($"{latitude.Number} IS NOT NULL AND {longitude.Number} IS NOT NULL", $"{RiskReader.NewPlace}")
            );
        yield return new SqlColumn(LevelColumn, Sql.Case(branches, _reader.Fallback?.ToString()));
    }

    /// <summary>When a policy has no price for this factor, and why.</summary>
    public IEnumerable<(string When, string Reason)> Refusals()
    {
        string name = $"'{Factor.Column}'";
        if (_reader.TakesNumber)
            yield return (Cell.IsNoNumber, $"{name} is not a number");
        if (_reader.TakesNumber && !_reader.RatesMissing)
            yield return (IsMissing, $"{name} has no value");
        if (Factor.Transform == Transform.Log)
            yield return ($"{Number} <= 0", $"{name} has a value with no logarithm");
        if (Coordinates is [var latitude, var longitude])
        {
            string areOffGlobe = $"({IsNewPlace} AND (ABS({latitude.Number}) > 90 OR ABS({longitude.Number}) > 360))";
            yield return (
                $"{SeenColumn} IS NULL AND {Sql.Any([latitude.IsNoNumber, longitude.IsNoNumber, areOffGlobe])}",
                $"the coordinates of {name} are not degrees"
            );
        }

        if (Factor.Location is { Areas: [_, ..] areas })
            yield return (
                $"{IsNewPlace} AND NOT {Sql.Any(areas.Select(IsIn))}",
                $"the coordinates of {name} lie far outside the map"
            );

        if (!Factor.IsNumeric)
            yield return ($"{LevelColumn} IS NULL", $"{_reader.UnknownWords} this level of {name}");
    }

    /// <summary>When a policy's price is in doubt, under the codes of a quote's warnings.</summary>
    public IEnumerable<(string When, string Code)> Warnings()
    {
        if (_reader is { TakesNumber: true, Rated: { Minimum: { } lowest, Maximum: { } highest } })
            yield return ($"{Number} NOT BETWEEN {Sql.Number(lowest)} AND {Sql.Number(highest)}", "extrapolated");
        if (_reader is { Factor.IsNumeric: false, Fallback: { } fallback, WarnsOfFallback: true })
            yield return ($"{SeenColumn} IS NULL AND {LevelColumn} = {fallback}", "fallback_level");
        if (Coordinates.Length > 0)
            yield return (IsNewPlace, "new_place");
    }

    /// <summary>When a policy is on this side of a marked cell.</summary>
    public string Meets(MarkedSide side)
    {
        if (side.Places.Length > 0)
            return $"{LevelColumn} IN ({string.Join(", ", side.Places)})";
        if (side.IsOfMissing)
            return IsMissing;
        return Sql.All(
            side.From is { } from ? $"{Number} >= {Sql.Number(from)}" : null,
            side.Below is { } below ? $"{Number} < {Sql.Number(below)}" : null
        );
    }

    private string IsIn(MapArea area) =>
        Sql.All(
            $"{PointOnMap[0]} BETWEEN {Sql.Number(area.South)} AND {Sql.Number(area.North)}",
            $"{PointOnMap[1]} BETWEEN {Sql.Number(area.West)} AND {Sql.Number(area.East)}"
        );

    private string SeenBand()
    {
        string[] places = [.. _reader.PlacesOfBands.Select(place => place?.ToString() ?? "NULL")];
        var bands = Sql.Bands(Number, Factor.Breaks, band => places[band]);

        // PostgreSQL takes a CASE of nothing but NULLs for a text.
        return $"CAST({Sql.Case(bands, _reader.PlaceOf(TableAxis.MissingLabel)?.ToString())} AS INTEGER)";
    }

    private string Transformed()
    {
        string number = _reader is { RatesMissing: true, Rated.MissingStandIn: { } standIn }
            ? $"COALESCE({Number}, {Sql.Number(standIn)})"
            : Number;
        return Factor.Transform == Transform.Log ? Sql.Case([($"{number} > 0", $"LN({number})")]) : number;
    }
}
