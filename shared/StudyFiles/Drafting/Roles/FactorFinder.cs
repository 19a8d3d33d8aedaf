using Ratewright.Tariffs;

namespace Ratewright.StudyFiles;

internal enum FactorForm
{
    Levels,
    Smooth,

    /// <summary>A curve in the age of a date.</summary>
    Age,
}

/// <param name="Coordinates">For a place, its columns of latitude and longitude.</param>
internal sealed record FactorChoice(
    ColumnProfile Column,
    FactorForm Form,
    Verdict Verdict,
    (ColumnProfile Latitude, ColumnProfile Longitude)? Coordinates = null
)
{
    /// <summary>The factor in whose levels its own are nested.</summary>
    public ColumnProfile? Parent { get; init; }

    /// <summary>Numbers that seem to stand for an unknown value.</summary>
    public double[] MissingCodes { get; init; } = [];
}

/// <summary>Decides of each column that has no role yet whether it can rate a policy, and in what form.</summary>
/// <param name="firstDayOfCover">A row's start, as a day number, if the study knows it; else null.</param>
internal sealed class FactorFinder(
    TableProfile table,
    Leaks leaks,
    ColumnProfile? period,
    Func<int, double>? firstDayOfCover
)
{
    // A number with more values than this is a curve, unless it is a code.
    private const int MostValuesOfLevels = 12;

    // More levels make a slow fit and an unreadable table. The budget keeps a model well within the limit on its
    // coefficients.
    private const int MostLevels = 500;
    private const int LevelsInAll = 1_200;
    private const int MostPlaces = 40_000;

    private static readonly string[] SplitLevels =
    [
        "train",
        "training",
        "test",
        "learn",
        "valid",
        "validation",
        "val",
        "holdout",
    ];

    private readonly List<FactorChoice> _factors = [];

    public List<FactorChoice> Find()
    {
        AddPlace();
        List<ColumnProfile> large = [];
        foreach (var column in table.Free)
        {
            if ((Objection(column) ?? ObjectionToForm(column)) is { } objection)
                table.LeaveOut(column, objection);
            else if (HasTooManyLevels(column))
                large.Add(column);
            else
                Add(Describe(column));
        }

        Nest(large);
        return _factors;
    }

    private static bool IsCode(ColumnProfile column)
    {
        bool HasLeadingZero(int code) => column.TextOfCode(code) is ['0', >= '0' and <= '9', ..];
        bool isNamedCode = (column.IsNamed(Names.Code) || column.IsNamed(Names.Id)) && !column.IsNamed(Names.Quantity);
        return column.IsWhole && (isNamedCode || column.Codes.Any(HasLeadingZero));
    }

    private static FactorForm FormOf(ColumnProfile column)
    {
        if (column.IsDate)
            return FactorForm.Age;
        int values = column.Values.Count();
        if (!column.IsNumber || values <= 2 || IsCode(column))
            return FactorForm.Levels;
        bool isQuantity = values > MostValuesOfLevels || column.IsNamed(Names.Quantity) || !column.IsWhole;
        return isQuantity ? FactorForm.Smooth : FactorForm.Levels;
    }

    private static FactorChoice Describe(ColumnProfile column)
    {
        var form = FormOf(column);
        string reason = form switch
        {
            FactorForm.Age => "a date, rated by its age at the start of cover",
            FactorForm.Smooth => $"from {column.Min:G6} to {column.Max:G6}",
            _ => $"{column.Distinct:N0} levels",
        };
        if (column.IsNamed(Names.Sex))
            reason += "; where a tariff may not use it, move it to protected";

        // Large whole numbers that nothing names as a quantity may be postcodes, which have no order.
        bool hasLengthOfCodes = column.IsWhole && column.Min >= 1_000 && column.Max < 10 * column.Min;
        bool isOrdered =
            column.IsNamed(Names.Quantity) || column.IsNamed(Names.LifeEvent) || PeriodFinder.HoldsYears(column);
        bool mayBeCode = form == FactorForm.Smooth && hasLengthOfCodes && !isOrdered;
        if (form == FactorForm.Smooth && UnknownCodes.Among(column.Values) is [_, ..] codes)
        {
            string doubt = $"{string.Join(", ", codes)} stands far from its other values, and is taken to mean unknown";
            return new FactorChoice(
                column,
                form,
                Verdict.Unsure($"{doubt}; if it is a real value, remove missing_codes")
            )
            {
                MissingCodes = codes,
            };
        }

        var verdict = mayBeCode
            ? Verdict.Unsure($"{reason}; if these are codes, remove the transform")
            : Verdict.Sure(reason);
        return new FactorChoice(column, form, verdict);
    }

    private void Add(FactorChoice factor)
    {
        table.Use(factor.Column, factor.Verdict);
        _factors.Add(factor);
    }

    /// <summary>Why the column must not rate a policy in any form; null if it may.</summary>
    private Verdict? Objection(ColumnProfile column)
    {
        if (column.Distinct == 1)
            return Verdict.Sure("it has one value");
        if (Identifiers.IsRowNumber(column))
            return Verdict.Sure("it numbers the rows");
        if (column.IsNamed(Names.Premium) && column.IsNumber && column.Distinct > MostValuesOfLevels)
            return Verdict.Sure("a premium, which is no rating factor");
        if (leaks.Judge(column) is { } leak)
            return leak;
        if (Identifiers.IsId(table, column, period))
            return Verdict.Sure("it identifies rows");
        return ObjectionToName(column);
    }

    private static Verdict? ObjectionToName(ColumnProfile column)
    {
        if (column.IsNamed(Names.Claim) && !column.IsNamed(Names.ClaimFree))
            return Verdict.Unsure("its name speaks of claims; rate on it only if it was known before the cover began");
        if (column.IsNamed(Names.Exposure))
            return Verdict.Sure("another measure of exposure");
        if (column.IsNamed(Names.Fate))
            return Verdict.Unsure("it seems to say what became of the policy, which is not known when it is priced");

        bool IsSplitLevel(int code) => SplitLevels.Contains(column.TextOfCode(code), Level.Equality);
        if (column.IsNamed(Names.Analysis) || column.Codes.All(IsSplitLevel))
            return Verdict.Unsure("it seems to come from an earlier analysis");
        if (
            PeriodFinder.IsNamedAsPeriod(column)
            && PeriodFinder.HoldsPeriods(column)
            && !column.IsNamed(Names.LifeEvent)
        )
            return Verdict.Unsure("a period, and a tariff cannot price one that it has not seen");
        return null;
    }

    private Verdict? ObjectionToForm(ColumnProfile column)
    {
        var form = FormOf(column);
        if (form == FactorForm.Age)
            return ObjectionToAge(column);
        if (_factors.Find(earlier => SaysTheSame(earlier.Column, column, form)) is { } twin)
            return Verdict.Sure($"it says the same as {twin.Column.Name}");
        return null;
    }

    private bool HasTooManyLevels(ColumnProfile column)
    {
        int levelsSoFar = _factors
            .Where(factor => factor is { Form: FactorForm.Levels, Coordinates: null })
            .Sum(factor => factor.Column.Distinct);
        bool isOverBudget = column.Distinct > MostValuesOfLevels && levelsSoFar + column.Distinct > LevelsInAll;
        return FormOf(column) == FactorForm.Levels && (column.Distinct > MostLevels || isOverBudget);
    }

    /// <summary>Gives each factor its parent. A column with many levels becomes a factor only if it has one.</summary>
    private void Nest(List<ColumnProfile> large)
    {
        var nestings = new Nestings(table);
        FactorChoice? Nested(ColumnProfile column)
        {
            if (nestings.ParentOf(column, _factors) is not { } parent)
                return null;
            var verdict = Verdict.Sure($"{column.Distinct:N0} levels, nested in {parent.Name}");
            return new FactorChoice(column, FactorForm.Levels, verdict) { Parent = parent };
        }

        foreach (var (place, factor) in _factors.ToArray().Index())
        {
            if (factor is { Form: FactorForm.Levels, Coordinates: null })
                _factors[place] = Nested(factor.Column) ?? factor;
        }

        foreach (var column in large.OrderBy(column => column.Distinct))
        {
            string advice = "group them, or add it to the factors for a slower fit";
            if (ObjectionToForm(column) is null && Nested(column) is { } nested)
                Add(nested);
            else
                table.LeaveOut(
                    column,
                    ObjectionToForm(column) ?? Verdict.Unsure($"it has {column.Distinct:N0} levels; {advice}")
                );
        }
    }

    /// <summary>
    /// Two columns whose cells correspond one to one. A curve adds to levels, since it knows their order.
    /// </summary>
    private bool SaysTheSame(ColumnProfile earlier, ColumnProfile column, FactorForm form)
    {
        bool areComparable =
            form == FactorForm.Levels && FormOf(earlier) == FactorForm.Levels && earlier.Distinct == column.Distinct;
        return areComparable && table.Combinations(earlier, column) == column.Distinct;
    }

    private Verdict? ObjectionToAge(ColumnProfile date)
    {
        if (firstDayOfCover is null)
        {
            return date.IsNamed(Names.LifeEvent)
                ? Verdict.Unsure("a date; to rate on its age, the study needs start_date or period")
                : Verdict.Sure("a date");
        }

        // A date of birth, licence or first registration comes before the cover, and often years before.
        double[] daysBefore =
        [
            .. Sample.Rows(table.Rows).Select(row => firstDayOfCover(row) - date[row]).Where(double.IsFinite),
        ];
        int overAYearAfter = daysBefore.Count(days => days < -366);
        int overTwoYearsBefore = daysBefore.Count(days => days > 2 * 365);
        bool comesBefore = overAYearAfter <= daysBefore.Length / 100;
        bool isOftenOld = overTwoYearsBefore > daysBefore.Length / 4;
        return comesBefore && isOftenOld ? null : Verdict.Sure("a date, and not one of birth, licence or the like");
    }

    /// <summary>With coordinates, the column of places that they belong to is smoothed over the map.</summary>
    private void AddPlace()
    {
        var latitude = Array.Find(table.FreeNumbers, column =>
            column.IsNamed(Names.Latitude) && column.Min >= -90 && column.Max <= 90
        );
        var longitude = Array.Find(table.FreeNumbers, column =>
            column.IsNamed(Names.Longitude) && column.Min >= -180 && column.Max <= 180
        );
        if (latitude is null || longitude is null || latitude == longitude)
            return;

        int points = table.Combinations(latitude, longitude);
        var candidates = table
            .Free.Where(column =>
                column != latitude && column != longitude && (column.IsWhole || column.Kind == ColumnKind.Text)
            )
            .Where(column => column.Distinct is > 2 and <= MostPlaces && !Identifiers.IsId(table, column, period))
            .OrderByDescending(column => column.IsNamed(Names.Code))
            .ThenByDescending(column => column.Distinct);
        var place = candidates.FirstOrDefault(column => IsCompact(column, latitude) && IsCompact(column, longitude));
        if (place is null || points < 3)
            return;

        var verdict = Verdict.Sure($"{place.Distinct:N0} places, smoothed over the map");
        table.Use(latitude, verdict);
        table.Use(longitude, verdict);
        Add(new FactorChoice(place, FactorForm.Levels, verdict, (latitude, longitude)));
    }

    /// <summary>Whether the rows of each level lie close together, beside the spread of all rows.</summary>
    private bool IsCompact(ColumnProfile place, ColumnProfile coordinate)
    {
        const double MostShareWithin = 0.05;
        int[] rows = [.. Enumerable.Range(0, table.Rows).Where(row => !double.IsNaN(coordinate[row]))];
        var sums = new double[place.Distinct];
        var counts = new int[place.Distinct];
        foreach (int row in rows)
        {
            sums[place.Code(row)] += coordinate[row];
            counts[place.Code(row)]++;
        }

        double within = rows.Sum(row => Math.Pow(coordinate[row] - sums[place.Code(row)] / counts[place.Code(row)], 2));
        double total = rows.Sum(row => Math.Pow(coordinate[row] - coordinate.Mean, 2));
        return within / (rows.Length - place.Distinct + 1) < MostShareWithin * total / rows.Length;
    }
}
