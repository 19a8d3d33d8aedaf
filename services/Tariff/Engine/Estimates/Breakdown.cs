namespace Ratewright.Tariff.Engine;

/// <summary>A way to split a portfolio by one factor for a table: by its levels, or by bands of its number.</summary>
/// <param name="Breaks">For a number: the factor's own bands, or else about equal parts of the exposure.</param>
internal sealed record Breakdown(Factor Factor, IReadOnlyList<double> Breaks, IReadOnlyList<string> Levels)
{
    /// <summary>The level that holds the smallest of many.</summary>
    public const string Other = "(other)";

    /// <summary>The level of a later portfolio's rows that belong to none of these.</summary>
    public const string New = "(new)";

    private const string Whole = "(all)";
    private const int MostLevelsShown = 100;
    private const int BandsShown = 10;

    /// <summary>As a table shows the factor.</summary>
    public static Breakdown Of(Factor factor, RatingData data) => Of(factor, data, BandsShown, MostLevelsShown);

    /// <param name="bands">For a number that has none of its own.</param>
    /// <exception cref="InputException">The portfolio lacks the column, or has it in the wrong form.</exception>
    public static Breakdown Of(Factor factor, RatingData data, int bands, int mostLevels)
    {
        var column = factor.WithoutCodes(data.Column(factor.Column));
        int cells = IsNumber(factor) ? column.RequireNumbers().Length : column.RequireLevels().Length;
        double[] yearsOfCell = Selection.SumByCode(column.RowCodes, cells, data.Exposure);
        var breaks =
            IsNumber(factor) && !factor.IsBanded ? EqualParts(column.Numbers!, yearsOfCell, bands) : factor.Breaks;

        string[] labels = new Breakdown(factor, breaks, []).LabelsOfCells(column);
        var cellOrder = Selection.All(cells).Where(cell => yearsOfCell[cell] > 0);
        double MissingLast(int cell) => double.IsNaN(column.Numbers![cell]) ? double.MaxValue : column.Numbers[cell];

        if (IsNumber(factor))
            cellOrder = cellOrder.OrderBy(MissingLast);
        var levels = cellOrder
            .GroupBy(cell => labels[cell], cell => yearsOfCell[cell], Level.Equality)
            .Select(level => (Name: level.Key, Years: level.Sum()))
            .ToArray();
        if (levels.Length <= mostLevels)
            return new Breakdown(factor, breaks, [.. levels.Select(level => level.Name)]);

        var largest = levels
            .OrderByDescending(level => level.Years)
            .Take(mostLevels - 1)
            .Select(level => level.Name)
            .ToHashSet();
        return new Breakdown(factor, breaks, [.. levels.Select(level => level.Name).Where(largest.Contains), Other]);
    }

    /// <summary>
    /// Each row's level. The labels are <see cref="Levels"/>, and then <see cref="New"/> if some row needs it.
    /// </summary>
    public Categories Split(RatingData data)
    {
        var column = data.Column(Factor.Column);
        var placeOf = new Dictionary<string, int>(Level.Equality);
        foreach (var (place, level) in Levels.Index())
            placeOf.TryAdd(level, place);

        int rest = placeOf.GetValueOrDefault(Other, Levels.Count);
        int[] levelOfCell = Array.ConvertAll(LabelsOfCells(column), label => placeOf.GetValueOrDefault(label, rest));
        string[] labels = levelOfCell.Contains(Levels.Count) ? [.. Levels, New] : [.. Levels];
        return new Categories(column.RowCodes, levelOfCell, labels);
    }

    private static bool IsNumber(Factor factor) => factor.IsBanded || factor.IsNumeric || factor.Age;

    /// <summary>
    /// Breaks at round numbers that part the exposure about equally. A number with few values gets one band for each.
    /// </summary>
    private static double[] EqualParts(double[] numbers, double[] years, int parts)
    {
        var values = numbers
            .Zip(years)
            .Where(cell => double.IsFinite(cell.First) && cell.Second > 0)
            .AggregateBy(cell => cell.First, 0.0, (sum, cell) => sum + cell.Second)
            .OrderBy(value => value.Key)
            .ToArray();
        if (values.Length <= parts)
            return [.. values.Skip(1).Select(value => value.Key)];

        double total = values.Sum(value => value.Value);
        double below = 0;
        List<double> breaks = [];
        for (int i = 1; i < values.Length; i++)
        {
            int partBefore = (int)(parts * below / total);
            below += values[i - 1].Value;
            if ((int)(parts * below / total) > partBefore)
                breaks.Add(values[i].Key);
        }

        return breaks.Count > 0 ? Rounded(breaks, values[0].Key) : [values[^1].Key];
    }

    /// <summary>With the fewest digits, from three, that keep the breaks apart and above the lowest value.</summary>
    private static double[] Rounded(List<double> breaks, double lowest)
    {
        const int FewestDigits = 3;
        const int MostDigits = 15;
        static bool IsShortAlready(double bound) => Math.Abs(bound) < 10_000 && double.IsInteger(bound);

        for (int digits = FewestDigits; digits <= MostDigits; digits++)
        {
            double[] rounded = [.. breaks.Select(bound => IsShortAlready(bound) ? bound : ToDigits(bound, digits))];
            if (rounded.Prepend(lowest).Zip(rounded).All(pair => pair.First < pair.Second))
                return rounded;
        }

        return [.. breaks];
    }

    private static double ToDigits(double value, int digits)
    {
        var invariant = System.Globalization.CultureInfo.InvariantCulture;
        return double.Parse(value.ToString($"G{digits}", invariant), invariant);
    }

    private string[] LabelsOfCells(Column column)
    {
        var groupOf = new Dictionary<string, string>(Level.Equality);
        foreach (var group in Factor.Groups)
        {
            foreach (string member in group.Levels)
                groupOf[Level.Of(member)] = Level.Of(group.Name);
        }

        var bands = Breaks.Count > 0 ? new Bands(Breaks) : null;
        string BandOf(double number) =>
            double.IsNaN(number) ? TableAxis.MissingLabel : bands?.Labels[bands.IndexOf(number)] ?? Whole;

        var ungrouped = IsNumber(Factor)
            ? Factor.WithoutCodes(column).RequireNumbers().Select(BandOf)
            : column.RequireLevels().Select(Level.Of);
        return [.. ungrouped.Select(level => groupOf.GetValueOrDefault(level, level))];
    }
}
