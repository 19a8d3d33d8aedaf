using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>Reads one factor's input as a quote reads it: its level or number, its refusals and its warnings.</summary>
/// <remarks>
/// Places and rows count from 1 here, as a spreadsheet's do. A level that is not found has the place 0.
/// </remarks>
internal sealed class RaterFactor
{
    private const int NewPlace = -1;

    private readonly FactorReader _reader;
    private readonly RaterSheets _sheets;
    private readonly string _input;

    // Whether its number is a code for a missing one; null if it has no codes.
    private readonly string? _isCode;

    // Its place among the levels listed, before any fallback.
    private readonly string _seen = "0";

    /// <param name="hint">Stands beside its input, if it adds one.</param>
    public RaterFactor(FactorReader reader, RaterSheets sheets, RaterInputs inputs, string hint)
    {
        _reader = reader;
        _sheets = sheets;
        if (reader.TakesNumber)
        {
            string? shared = inputs.Find(Factor.Column);
            _input = shared ?? inputs.AddColumn(Factor.Column, Middling(), HintOnNumber(hint));
            Number = Worked("as a number", NumberIn(_input));
            if (Factor.MissingCodes.Count > 0)
            {
                _isCode = $"OR({string.Join(',', Factor.MissingCodes.Select(code => $"{Number}={code:R}"))})";
                Number = Worked("unless it is a code for unknown", $"IF({_isCode},\"\",{Number})");
            }

            if (Factor.IsBanded)
                _seen = Worked("its band's level", SeenBand());
        }
        else
        {
            var (firstRow, choices, count) = ListLevels();
            _input = inputs.Find(Factor.Column) ?? inputs.AddLevel(reader, (sheets.Levels, firstRow, choices), hint);
            _seen = Worked("its level, if listed", SeenLevel(firstRow, count));
        }

        if (Factor.Location is var (latitude, longitude))
        {
            string Degrees(string column) =>
                inputs.Find(column) ?? inputs.AddColumn(column, null, $"only for a new {Factor.Column}");
            Coordinates = [Degrees(latitude), Degrees(longitude)];
            PointOnMap = [Coordinates[0], Wrapped(Coordinates[1])];
        }

        Place = Factor.IsNumeric ? "1" : Worked("the level rated", Settled());
    }

    /// <summary>The cell with its number, which holds an empty text if there is none.</summary>
    public string Number { get; } = "";

    /// <summary>The cell with the place of its level.</summary>
    public string Place { get; }

    /// <summary>The inputs of latitude and longitude, or none.</summary>
    public string[] Coordinates { get; } = [];

    /// <summary>The same as its map reads them.</summary>
    public string[] PointOnMap { get; } = [];

    public string IsNewPlace => $"{Place}={NewPlace}";

    public IReadOnlyList<string> Levels => _reader.Rated.Levels;

    /// <summary>What its slopes multiply.</summary>
    public string Transformed
    {
        get
        {
            string number = _reader.Rated.MissingStandIn is { } standIn
                ? $"IF({HasNumber},{Number},{standIn:R})"
                : Number;
            return Factor.Transform == Transform.Log ? $"LN({number})" : number;
        }
    }

    private Factor Factor => _reader.Factor;

    private string HasNumber => $"ISNUMBER({Number})";

    private string IsBlank => $"TRIM({_input})=\"\"";

    private string IsMissing => _isCode is null ? IsBlank : $"OR({IsBlank},{_isCode})";

    /// <summary>The row, from 1, of a number among some bands, whose edges it lists on the sheet of levels.</summary>
    public static string BandOf(string number, IReadOnlyList<double> breaks, string title, RaterSheet levels)
    {
        if (breaks.Count == 0)
            return "1";
        levels.AddHeading($"Bands of {title}", "From");
        int firstRow = levels.Next + 1;
        foreach (var (place, label) in new Bands(breaks).Labels.Index())
            levels.Add(label, place > 0 ? breaks[place - 1] : null);
        return $"(1+SUMPRODUCT(--({levels.Range('B', firstRow, breaks.Count)}<={number})))";
    }

    public IEnumerable<(string When, string Message)> Refusals()
    {
        string name = Factor.Column;
        if (_reader.TakesNumber)
            yield return ($"AND(NOT({HasNumber}),NOT({IsMissing}))", $"{name} is not a number.");
        if (_reader.TakesNumber && !_reader.RatesMissing)
            yield return (IsMissing, $"{name} has no value.");
        if (Factor.Transform == Transform.Log)
            yield return ($"AND({HasNumber},N({Number})<=0)", $"{name} must be above 0.");
        if (Coordinates is [var latitude, var longitude])
        {
            string areText = $"COUNTA({latitude},{longitude})>COUNT({latitude},{longitude})";
            string areOffGlobe = $"AND({IsNewPlace},OR(ABS(N({latitude}))>90,ABS(N({longitude}))>360))";
            yield return ($"AND({_seen}=0,OR({areText},{areOffGlobe}))", $"The coordinates of {name} are not degrees.");
        }

        if (Factor.Location is { Areas: [_, ..] areas })
            yield return (
                $"AND({IsNewPlace},NOT(OR({string.Join(',', areas.Select(IsIn))})))",
                $"The coordinates of {name} lie far outside the map."
            );

        if (!Factor.IsNumeric)
            yield return ($"{Place}=0", $"The tariff has no rate for this {name}.");
    }

    public IEnumerable<(string When, string Message)> Warnings()
    {
        string name = Factor.Column;
        if (_reader is { TakesNumber: true, Rated: { Minimum: { } lowest, Maximum: { } highest } })
            yield return (
                $"AND({HasNumber},OR(N({Number})<{lowest:R},N({Number})>{highest:R}))",
                $"{name} is outside the range that the tariff was fitted on."
            );
        if (_reader is { Factor.IsNumeric: false, Fallback: not null, WarnsOfFallback: true })
            yield return (
                $"AND({_seen}=0,{Place}>0)",
                $"This {name} is not listed, and is rated {_reader.FallbackWords}."
            );
        if (Coordinates.Length > 0)
            yield return (IsNewPlace, $"This {name} is not listed, and is priced from its coordinates.");
    }

    /// <summary>Whether the policy is on this side of a marked cell.</summary>
    public string Meets(MarkedSide side)
    {
        if (side.Places.Length > 0)
            return $"ISNUMBER(MATCH({Place},{{{string.Join(',', side.Places.Select(place => place + 1))}}},0))";
        if (side.IsOfMissing)
            return IsMissing;
        string from = side.From is { } lowest ? $",N({Number})>={lowest:R}" : "";
        string below = side.Below is { } above ? $",N({Number})<{above:R}" : "";
        return $"AND({HasNumber}{from}{below})";
    }

    // A rate book's level may be its model's number, and is then entered as text.
    private static string NumberIn(string input)
    {
        string ifPlainNumber = $"IF(TRIM({input})=VALUE({input})&\"\",VALUE({input}),\"\")";
        string fromText = $"IF(TRIM({input})=\"\",\"\",IFERROR({ifPlainNumber},\"\"))";
        return $"IF(ISNUMBER({input}),{input},{fromText})";
    }

    // INT rounds down, as FLOOR does not in every spreadsheet.
    private string Wrapped(string longitude) =>
        Tariffs.Coordinates.Seam(Factor.Location!) is { } seam
            ? Worked("its longitude as the map counts it", $"N({longitude})-360*INT((N({longitude})-({seam:R}))/360)")
            : longitude;

    private string IsIn(MapArea area)
    {
        var (north, east) = ($"N({PointOnMap[0]})", PointOnMap[1]);
        return $"AND({north}>={area.South:R},{north}<={area.North:R},{east}>={area.West:R},{east}<={area.East:R})";
    }

    private double? Middling() =>
        _reader.Factor.IsBanded ? Factor.Breaks[Factor.Breaks.Count / 2] : _reader.Rated.Minimum;

    private string HintOnNumber(string hint)
    {
        string?[] hints =
        [
            hint,
            Factor.Age ? "age in years" : null,
            _reader.Rated is { Minimum: { } lowest, Maximum: { } highest }
                ? $"fitted on {lowest:#,0.##} to {highest:#,0.##}"
                : null,
            _reader.RatesMissing ? "may be empty" : null,
        ];
        return string.Join("; ", hints.Where(words => !string.IsNullOrEmpty(words)));
    }

    /// <summary>Adds a row of workings.</summary>
    /// <returns>Its cell.</returns>
    private string Worked(string what, string formula) =>
        _sheets.Checks.Cell('B', _sheets.Checks.Add($"{Factor.Column}: {what}", new Live(formula)));

    /// <summary>The levels to choose from come first, and then the names of groups, which a quote takes too.</summary>
    private (int FirstRow, int Choices, int Count) ListLevels()
    {
        var sheet = _sheets.Levels;
        sheet.AddHeading($"Levels of {Factor.Column}", "Rated as level");
        int firstRow = sheet.Next;
        string[] choices = [.. _reader.LevelsOfPolicies];
        foreach (string level in choices.Union(_reader.Places.Keys, Level.Equality))
            sheet.Add(level, _reader.Places[level] + 1);
        return (firstRow, choices.Length, Math.Max(1, sheet.Next - firstRow));
    }

    // MATCH and VLOOKUP would take * and ? in a level for wildcards, and TRIM also closes up spaces inside a text.
    private string SeenLevel(int firstRow, int count)
    {
        string trimmed = $"IF(OR(LEFT({_input})=\" \",RIGHT({_input})=\" \"),TRIM({_input}),{_input}&\"\")";
        string text = Worked("as text", $"LOWER(IF({IsBlank},\"{Level.Empty}\",{trimmed}))");
        string names = _sheets.Levels.Range('A', firstRow, count);
        string places = _sheets.Levels.Range('B', firstRow, count);
        return $"SUMPRODUCT(MAX(EXACT(LOWER({names}),{text})*{places}))";
    }

    private string SeenBand()
    {
        var sheet = _sheets.Levels;
        string band = BandOf(Number, Factor.Breaks, Factor.Column, sheet);
        int count = Factor.Breaks.Count + 1;
        int firstRow = sheet.Next - count;
        sheet.Set('C', firstRow - 1, new Styled("Rated as level", Look.NumberHeading));
        foreach (var (row, place) in _reader.PlacesOfBands.Index())
            sheet.Set('C', firstRow + row, place + 1 ?? 0);
        int ifMissing = _reader.PlaceOf(TableAxis.MissingLabel) + 1 ?? 0;
        return $"IF({HasNumber},INDEX({sheet.Range('C', firstRow, count)},{band}),{ifMissing})";
    }

    private string Settled()
    {
        string unlisted = $"{_reader.Fallback + 1 ?? 0}";
        if (Coordinates is [var latitude, var longitude])
            unlisted = $"IF(COUNT({latitude},{longitude})=2,{NewPlace},{unlisted})";
        return $"IF({_seen}>0,{_seen},{unlisted})";
    }
}
