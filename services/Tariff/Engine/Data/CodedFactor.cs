namespace Ratewright.Tariff.Engine;

/// <summary>Each row's level, through its code in a column.</summary>
internal sealed record Categories(int[] Codes, int[] LevelOfCode, string[] Labels)
{
    public int this[int row] => LevelOfCode[Codes[row]];
}

/// <summary>Each row's number, through its code in a column.</summary>
internal sealed record Covariate(int[] Codes, double[] ValueOfCode)
{
    public double this[int row] => ValueOfCode[Codes[row]];
}

/// <summary>A factor on a portfolio's rows: categories or a covariate. Bands and groups map the column's distinct cells, so no row is copied.</summary>
internal sealed record CodedFactor(RatingFactor Rated, Categories? Categories, Covariate? Covariate)
{
    public Factor Factor => Rated.Factor;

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
        int found = Array.FindIndex(Categories?.Labels ?? [], label => Level.Equality.Equals(label, Level.Of(level)));
        return found >= 0 ? found : throw NoSuchLevel(Factor, level, Rated.Levels, field);
    }

    private static CodedFactor Code(Factor factor, Column column, Calculation calculation)
    {
        if (factor.IsNumeric)
        {
            Require.That(
                factor.Breaks.Count
                    + factor.Groups.Count
                    + factor.Fixed.Count
                    + factor.Base.Length
                    + factor.Fallback.Length
                    == 0,
                "transform",
                "a numeric factor has no levels, so it takes no breaks, base, groups, fixed or fallback"
            );
            double[] numbers = column.RequireNumbers();
            return new CodedFactor(
                new RatingFactor(factor, [], [], numbers.Min(), numbers.Max()),
                null,
                new Covariate(column.Codes, Array.ConvertAll(numbers, factor.Transformed))
            );
        }

        var bands = factor.Breaks.Count > 0 ? new Bands(factor.Breaks) : null;
        var cells = bands?.Labels ?? column.RequireLevels();
        if (cells.Count > calculation.Limits.Levels)
            throw Limits.Exceeded(
                "column",
                $"'{factor.Column}' has more levels ({cells.Count:N0}; if it is a number, give it breaks or a transform)",
                calculation.Limits.Levels,
                nameof(Limits.Levels)
            );

        Require.Distinct(factor.Groups.SelectMany(group => group.Levels).Select(Level.Of), "groups");
        var known = cells.ToHashSet(Level.Equality);
        var groupOf = factor
            .Groups.SelectMany(
                group => group.Levels,
                (group, level) => (Level: Level.Of(level), Group: Level.Of(group.Name))
            )
            .ToDictionary(
                member =>
                    known.Contains(member.Level)
                        ? member.Level
                        : throw NoSuchLevel(factor, member.Level, cells, "groups"),
                member => member.Group,
                Level.Equality
            );
        string[] named = [.. cells.Select(cell => groupOf.GetValueOrDefault(cell, cell))],
            labels = [.. named.Distinct(Level.Equality)];
        var index = labels.Index().ToDictionary(label => label.Item, label => label.Index, Level.Equality);
        int[] levelOfCode = bands is null
            ? Array.ConvertAll(named, name => index[name])
            : Array.ConvertAll(column.RequireNumbers(), value => index[named[bands.IndexOf(value)]]);

        var seen = levelOfCode.ToHashSet();
        var coded = new CodedFactor(
            new RatingFactor(
                factor,
                labels,
                [.. labels.Where((_, level) => !seen.Contains(level))],
                bands is null ? null : column.RequireNumbers().Min(),
                bands is null ? null : column.RequireNumbers().Max()
            ),
            new Categories(column.Codes, levelOfCode, labels),
            null
        );
        Require.Distinct(factor.Fixed.Select(entry => Level.Of(entry.Level)), "fixed");
        foreach (
            var (level, field) in factor
                .Fixed.Select(entry => (entry.Level, "fixed"))
                .Append((factor.Base, "base"))
                .Append((factor.Fallback, "fallback"))
                .Where(use => use.Item1.Length > 0)
        )
            coded.Find(level, field);
        Require.That(
            factor.Fixed.All(entry =>
                Require.Positive(entry.Relativity, "fixed.relativity") == 1
                || !Level.Equality.Equals(entry.Level, factor.Base)
            ),
            "base",
            "the base level's relativity is 1, so it cannot be fixed at another"
        );
        return coded;
    }

    private static InputException NoSuchLevel(
        Factor factor,
        string level,
        IReadOnlyList<string> levels,
        string field
    ) =>
        new(
            field,
            $"'{factor.Column}' has no level '{level}'; it has {string.Join("; ", levels.Take(12))}{(levels.Count > 12 ? " and more" : "")}"
        );
}
