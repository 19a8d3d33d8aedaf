using Ratewright.Contracts;
using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>
/// Reads one rating factor in SQL as a quote reads it: its level or number, its refusals and its warnings.
/// </summary>
/// <param name="cellOf">Finds how the query reads a column.</param>
internal sealed class SqlFactor(RatingFactor rated, Func<string, SqlCell> cellOf)
{
    /// <summary>The level of a place that the fit never saw, and that is priced from its coordinates.</summary>
    private const int NewPlace = -1;

    private readonly KnownLevels _levels = new(rated);

    public SqlCell Cell { get; } = cellOf(rated.Factor.Column);

    /// <summary>The place of its level, after any fallback; NULL if it has none.</summary>
    public string LevelColumn => $"level_{Cell.Place}";

    /// <summary>What its slopes multiply.</summary>
    public string ValueColumn => $"value_{Cell.Place}";

    public string IsNewPlace => $"{LevelColumn} = {NewPlace}";

    public bool TakesNumber => Factor.TakesNumber();

    /// <summary>Latitude and longitude, or none.</summary>
    public SqlCell[] Coordinates { get; } =
        rated.Factor.Location is { } location ? [cellOf(location.Latitude), cellOf(location.Longitude)] : [];

    private Factor Factor => rated.Factor;

    private bool IsNumeric => Factor.Transform != Transform.Unspecified;

    private bool RatesMissing => Factor.Missing == Missing.OwnLevel && (!IsNumeric || rated.HasMissingStandIn);

    /// <summary>The place of its level among those that the fit saw; NULL for any other.</summary>
    private string SeenColumn => $"seen_{Cell.Place}";

    /// <summary>Its column in the stage that looks levels up.</summary>
    /// <returns>The column, and the join that it needs, if any.</returns>
    public ((string Expression, string Column) Column, string? Join) Lookup(SqlQuery query)
    {
        if (IsNumeric)
            return ((Transformed(), ValueColumn), null);
        if (TakesNumber)
            return ((SeenBand(), SeenColumn), null);

        // The database lowers both sides, since SQLite and PostgreSQL differ on letters with accents. Names that it
        // cannot tell apart match nothing, and so never repeat a policy's row.
        var rows = _levels
            .Places.Concat(AsDecimals())
            .Select(level => ($"{Sql.Text(level.Key)}, {level.Value}", (string?)null));
        string table = query.AddTable($"The levels of {Factor.Column}", "name, place", [.. rows]);
        string names =
            $"SELECT LOWER(name) AS name, MIN(place) AS place FROM {table} GROUP BY 1 HAVING MIN(place) = MAX(place)";
        string alias = $"levels_{Cell.Place}";
        return (($"{alias}.place", SeenColumn), $"LEFT JOIN ({names}) AS {alias} ON {alias}.name = {Cell.Text}");
    }

    /// <summary>
    /// Its column in the stage after, which finds a level for what the fit never saw. A number needs none.
    /// </summary>
    public IEnumerable<(string Expression, string Column)> Settled()
    {
        if (IsNumeric)
            yield break;
        List<(string, string)> branches = [($"{SeenColumn} IS NOT NULL", SeenColumn)];
        if (Coordinates is [var latitude, var longitude])
            branches.Add(($"{latitude.Number} IS NOT NULL AND {longitude.Number} IS NOT NULL", $"{NewPlace}"));
        yield return (Sql.Case(branches, _levels.Fallback?.ToString()), LevelColumn);
    }

    /// <summary>When a policy has no price for this factor, and why.</summary>
    public IEnumerable<(string When, string Reason)> Refusals()
    {
        string name = $"'{Factor.Column}'";
        if (TakesNumber)
            yield return (Cell.IsNoNumber, $"{name} is not a number");
        if (TakesNumber && !RatesMissing)
            yield return (Cell.IsMissing, $"{name} has no value");
        if (Factor.Transform == Transform.Log)
            yield return ($"{Cell.Number} <= 0", $"{name} has a value with no logarithm");
        if (Coordinates is [var latitude, var longitude])
        {
            string areText = $"({latitude.IsNoNumber}) OR ({longitude.IsNoNumber})";
            string areOffGlobe = $"{IsNewPlace} AND (ABS({latitude.Number}) > 90 OR ABS({longitude.Number}) > 360)";
            yield return (
                $"{SeenColumn} IS NULL AND ({areText} OR ({areOffGlobe}))",
                $"the coordinates of {name} are not degrees"
            );
        }

        if (!IsNumeric)
            yield return ($"{LevelColumn} IS NULL", $"the fit never saw this level of {name}");
    }

    /// <summary>When a policy's price is in doubt, under the codes of a quote's warnings.</summary>
    public IEnumerable<(string When, string Code)> Warnings()
    {
        if (rated.HasMinimum && rated.HasMaximum && TakesNumber)
            yield return (
                $"{Cell.Number} NOT BETWEEN {Sql.Number(rated.Minimum)} AND {Sql.Number(rated.Maximum)}",
                "extrapolated"
            );
        if (!IsNumeric && _levels.Fallback is { } fallback)
            yield return ($"({SeenColumn} IS NULL AND {LevelColumn} = {fallback})", "fallback_level");
        if (Coordinates.Length > 0)
            yield return (IsNewPlace, "new_place");
    }

    /// <summary>Levels that are whole numbers, as a column of floating-point numbers spells them: 3.0 for 3.</summary>
    private IEnumerable<KeyValuePair<string, int>> AsDecimals() =>
        _levels
            .Places.Where(level => long.TryParse(level.Key, out long whole) && $"{whole}" == level.Key)
            .Select(level => KeyValuePair.Create($"{level.Key}.0", level.Value))
            .Where(spelling => _levels.PlaceOf(spelling.Key) is null);

    private string SeenBand()
    {
        string PlaceOf(string label) => _levels.PlaceOf(label)?.ToString() ?? "NULL";
        var labels = new Bands(Factor.Breaks).Labels;
        var bands = Sql.Bands(Cell.Number, Factor.Breaks, band => PlaceOf(labels[band]));

        // PostgreSQL takes a CASE of nothing but NULLs for a text.
        return $"CAST({Sql.Case(bands, PlaceOf(TableAxis.MissingLabel))} AS INTEGER)";
    }

    private string Transformed()
    {
        string number = RatesMissing ? $"COALESCE({Cell.Number}, {Sql.Number(rated.MissingStandIn)})" : Cell.Number;
        return Factor.Transform == Transform.Log ? Sql.Case([($"{number} > 0", $"LN({number})")]) : number;
    }
}
