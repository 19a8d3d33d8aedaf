namespace Ratewright.Tariff.Engine;

/// <summary>A factor on a portfolio's rows. Only the column's distinct cells are read, so no row is copied.</summary>
internal sealed class CodedFactor
{
    private const int MostLevelsListed = 12;

    /// <param name="codes">Each row's distinct cell.</param>
    /// <param name="values">Each distinct cell, as tables read it.</param>
    public CodedFactor(RatingFactor rated, RowCodes codes, FactorValue[] values)
    {
        Rated = rated;
        Codes = codes;
        Values = values;
        Axis = rated.OwnAxis;
        if (Axis.Kind == AxisKind.Levels)
            Categories = new Categories(codes, Array.ConvertAll(values, value => value.Level), [.. rated.Levels]);
    }

    public RatingFactor Rated { get; }

    public Factor Factor => Rated.Factor;

    public string Column => Factor.Column;

    public RowCodes Codes { get; }

    public FactorValue[] Values { get; }

    /// <summary>Its levels, or else a slope.</summary>
    public TableAxis Axis { get; }

    /// <summary>Null for a numeric factor.</summary>
    public Categories? Categories { get; }

    public static CodedFactor[] Code(
        IReadOnlyList<Factor> factors,
        RatingData data,
        Calculation calculation,
        string field = "factors"
    )
    {
        Require.Distinct(factors.Select(factor => factor.Column.Trim()), field);
        return InputException.Each(field, factors, factor => Code(factor, data.Column(factor.Column), calculation));
    }

    /// <summary>The index of a level that a setting names.</summary>
    public int Find(string level, string field)
    {
        string wanted = Level.Of(level);
        int found = Array.FindIndex(Categories?.Labels ?? [], label => Level.Equality.Equals(label, wanted));
        return found >= 0 ? found : throw NoSuchLevel(Factor, level, Rated.Levels, field);
    }

    /// <summary>
    /// As a rating keeps it. A place that these rows lack is then priced from its coordinates, if all have some.
    /// </summary>
    public RatingFactor AsFittedOn(RatingData data)
    {
        if (Factor.Location is not { } location || !IsWithinMap(location, data))
            return Rated;
        double[] years = Categories!.Sum(data.Exposure);
        return Rated with { EmptyLevels = [.. Rated.Levels.Where((_, level) => years[level] == 0)] };
    }

    /// <summary>No latitude and no longitude of the columns is missing, or beyond those of the map.</summary>
    private static bool IsWithinMap(Location location, RatingData data)
    {
        bool HasLatitude(double north) => location.Areas.Any(area => north >= area.South && north <= area.North);
        bool HasLongitude(double east) => location.Areas.Any(area => east >= area.West && east <= area.East);
        var longitudes = data.Column(location.Longitude).RequireNumbers();
        return data.Column(location.Latitude).RequireNumbers().All(HasLatitude)
            && longitudes.Select(east => Coordinates.Wrapped(location, east)).All(HasLongitude);
    }

    public static CodedFactor Code(Factor factor, Column column, Calculation calculation)
    {
        factor.Check();
        if (factor.MissingCodes.Count > 0)
        {
            factor = factor with { Missing = Missing.OwnLevel };
            column = factor.WithoutCodes(column);
        }

        var rated = factor.IsNumeric ? DescribeNumbers(factor, column) : DescribeLevels(factor, column, calculation);

        // The fit reads its rows as a quote will read a policy.
        var coded = new CodedFactor(rated, column.RowCodes, new FactorReader(rated).ReadCells(column, calculation));
        coded.CheckNamedLevels();
        return coded;
    }

    private static RatingFactor DescribeNumbers(Factor factor, Column column)
    {
        double[] known = KnownNumbers(factor, column);
        bool hasMissing = known.Length < column.RequireNumbers().Length;
        // Any number would do, since missing values have their own effect. A middle one keeps that effect small.
        double[] distinct = hasMissing ? [.. known.Distinct().Order()] : [];
        return new RatingFactor(factor, Levels: [], EmptyLevels: [], known.Min(), known.Max())
        {
            MissingStandIn = hasMissing ? distinct[distinct.Length / 2] : null,
        };
    }

    private static RatingFactor DescribeLevels(Factor factor, Column column, Calculation calculation)
    {
        double[]? known = factor.IsBanded ? KnownNumbers(factor, column) : null;
        bool hasMissing = known?.Length < column.Numbers?.Length;
        var bands = factor.IsBanded ? TableAxis.OfBands(factor.Breaks, hasMissing) : null;
        var ungrouped = bands?.Labels ?? column.RequireLevels();
        if (ungrouped.Count > calculation.Limits.Levels)
        {
            string advice = "if it is a number, give it breaks or a transform";
            string what = $"'{factor.Column}' has more levels ({ungrouped.Count:N0}; {advice})";
            throw Limits.Exceeded("column", what, calculation.Limits.Levels, nameof(Limits.Levels));
        }

        string[] grouped = Group(factor, ungrouped);

        // A level without rows has no deviation of its own from its parent.
        string[] forNew = factor is { IsNested: true, Fallback: Factor.NewLevel } ? [Factor.NewLevel] : [];
        string[] levels = [.. grouped.Concat(forNew).Distinct(Level.Equality)];
        if (bands is null)
            return RatingFactor.Of(factor, levels);

        var seen = column.RequireNumbers().Select(number => grouped[bands.RowOf(new FactorValue(0, number))]);
        return new RatingFactor(factor, levels, [.. levels.Except(seen, Level.Equality)], known!.Min(), known!.Max());
    }

    private static double[] KnownNumbers(Factor factor, Column column)
    {
        double[] numbers = column.RequireNumbers();
        double[] known = Array.FindAll(numbers, double.IsFinite);
        Require.That(
            known.Length == numbers.Length || factor.Missing == Missing.OwnLevel,
            "missing",
            $"'{factor.Column}' has missing values; set missing: own_level to rate them apart"
        );
        Require.That(known.Length > 0, "column", $"'{factor.Column}' has no value in any row");
        return known;
    }

    /// <summary>Each level's name once the groups are formed.</summary>
    private static string[] Group(Factor factor, IReadOnlyList<string> levels)
    {
        Require.Distinct(factor.Groups.SelectMany(group => group.Levels).Select(Level.Of), "groups");
        var known = levels.ToHashSet(Level.Equality);
        var groupOf = new Dictionary<string, string>(Level.Equality);
        foreach (var group in factor.Groups)
        {
            foreach (string member in group.Levels.Select(Level.Of))
            {
                if (!known.Contains(member))
                    throw NoSuchLevel(factor, member, levels, "groups");
                groupOf[member] = Level.Of(group.Name);
            }
        }

        return [.. levels.Select(level => groupOf.GetValueOrDefault(level, level))];
    }

    private static InputException NoSuchLevel(Factor factor, string level, IReadOnlyList<string> levels, string field)
    {
        string listed = string.Join("; ", levels.Take(MostLevelsListed));
        string more = levels.Count > MostLevelsListed ? " and more" : "";
        return new InputException(field, $"'{factor.Column}' has no level '{level}'; it has {listed}{more}");
    }

    private void CheckNamedLevels()
    {
        Require.Distinct(Factor.Fixed.Select(entry => Level.Of(entry.Level)), "fixed");
        foreach (var entry in Factor.Fixed)
            Find(entry.Level, "fixed");
        if (Factor.Base.Length > 0)
            Find(Factor.Base, "base");
        if (Factor.Fallback.Length > 0 && !Factor.NamesMean)
            Find(Factor.Fallback, "fallback");
        foreach (var (level, relativity) in Factor.Fixed)
        {
            Require.Positive(relativity, "fixed.relativity");
            bool movesBase = relativity != 1 && Level.Equality.Equals(level, Factor.Base);
            Require.That(!movesBase, "base", "the base level's relativity is 1, so it cannot be fixed at another");
        }
    }
}
