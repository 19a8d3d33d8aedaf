namespace Ratewright.Tariff.Engine;

/// <summary>How a numeric factor enters a model.</summary>
public enum Transform
{
    Unspecified,
    Linear,
    Log,

    /// <summary>As a curve that the data shape.</summary>
    Smooth,
}

/// <summary>The way in which a price may move as a number grows.</summary>
public enum Monotone
{
    Unspecified,
    Rising,
    Falling,
}

/// <summary>What becomes of a missing number.</summary>
public enum Missing
{
    /// <summary>It is an error.</summary>
    Unspecified,

    /// <summary>It is rated apart.</summary>
    OwnLevel,
}

/// <summary>The columns, in degrees, that say where a factor's levels lie.</summary>
public sealed record Location(string Latitude, string Longitude)
{
    /// <summary>The most zones to group the places into; 0 for none.</summary>
    public int Zones { get; init; }

    /// <summary>The map, beyond which a new place is refused. A fit finds it if it is not given.</summary>
    public IReadOnlyList<MapArea> Areas { get; init; } = [];
}

/// <summary>A box on the map, in degrees. Across the 180th meridian, <paramref name="East"/> counts on.</summary>
public sealed record MapArea(double South, double North, double West, double East);

public sealed record LevelGroup(string Name, IReadOnlyList<string> Levels);

/// <param name="Relativity">Against the base level.</param>
public sealed record FixedRelativity(string Level, double Relativity);

/// <summary>A rating factor. With neither breaks nor a transform it is categorical.</summary>
public sealed record Factor(string Column)
{
    /// <summary>The level that a fit adds to price at the portfolio's mean, and then the fallback.</summary>
    internal const string MeanLevel = "(mean)";

    /// <summary>The level that a fit adds to price at the parent alone, and then the fallback.</summary>
    internal const string NewLevel = "(new)";

    private const int MostZones = 100;

    public IReadOnlyList<double> Breaks { get; init; } = [];

    public Transform Transform { get; init; }

    /// <summary>The level whose relativity is 1. Empty: most exposure among the levels with claims.</summary>
    public string Base { get; init; } = "";

    public IReadOnlyList<LevelGroup> Groups { get; init; } = [];

    public IReadOnlyList<FixedRelativity> Fixed { get; init; } = [];

    /// <summary>The level at which to quote one that the fit never saw, or "mean". Empty: refuse.</summary>
    public string Fallback { get; init; } = "";

    /// <summary>
    /// For a smooth or banded factor. It holds for the whole price, at every level of the other factors.
    /// </summary>
    public Monotone Monotone { get; init; }

    /// <summary>For a categorical factor whose levels are to be smoothed over the map.</summary>
    public Location? Location { get; init; }

    public Missing Missing { get; init; }

    /// <summary>The column's numbers are ages, which the portfolio's reader worked out from dates.</summary>
    public bool Age { get; init; }

    /// <summary>The column in whose levels this factor's are nested; empty if there is none.</summary>
    public string Parent { get; init; } = "";

    /// <summary>Numbers that stand for a missing value.</summary>
    public IReadOnlyList<double> MissingCodes { get; init; } = [];

    /// <summary>It is fitted as a main effect so that no other factor stands in for it, and is not rated.</summary>
    public bool Neutralise { get; init; }

    internal bool IsNested => Parent.Length > 0;

    /// <summary>Its fallback is the portfolio's mean, unless it has a level of that name.</summary>
    internal bool NamesMean => Level.SameName(Fallback, "mean") || Level.SameName(Fallback, MeanLevel);

    /// <summary>It is a number without levels: a slope or a curve.</summary>
    internal bool IsNumeric => Transform != Transform.Unspecified;

    internal bool IsBanded => Breaks.Count > 0;

    /// <summary>Its table needs a penalty or a constraint of its own, in any model.</summary>
    internal bool NeedsTuning =>
        Transform == Transform.Smooth || Monotone != Monotone.Unspecified || Location is not null || IsNested;

    /// <summary>A portfolio's column with the codes for unknown values as missing.</summary>
    internal Column WithoutCodes(Column column) => column.WithMissing(MissingCodes);

    /// <summary>A numeric factor's value as a slope sees it.</summary>
    internal double Transformed(double value)
    {
        if (Transform != Transform.Log)
            return value;
        return value > 0
            ? Math.Log(value)
            : throw new InputException("", $"'{Column}' has the value {value}, which has no logarithm");
    }

    /// <exception cref="InputException">Some settings do not go together.</exception>
    internal void Check()
    {
        bool namesLevels = Groups.Count > 0 || Fixed.Count > 0 || Base.Length > 0 || Fallback.Length > 0;
        Require.That(
            !IsNumeric || !(IsBanded || namesLevels),
            "transform",
            "a numeric factor has no levels, so it takes no breaks, base, groups, fixed or fallback"
        );
        Require.That(
            Monotone == Monotone.Unspecified || IsBanded || Transform == Transform.Smooth,
            "monotone",
            "needs breaks, or transform: smooth"
        );
        Require.That(
            Monotone == Monotone.Unspecified || Fixed.Count == 0,
            "monotone",
            "cannot be combined with fixed relativities; fix every band in the order that you want"
        );
        Require.That(
            Missing == Missing.Unspecified || IsBanded || IsNumeric,
            "missing",
            "is for a numeric or banded factor; a categorical one rates its empty cells as a level already"
        );
        Require.That(!Age || IsBanded || IsNumeric, "age", "gives a number, so it needs breaks or a transform");
        bool isFreeCategorical = !IsBanded && !IsNumeric && Fixed.Count == 0;
        Require.That(
            Location is null || isFreeCategorical,
            "location",
            "is for a categorical factor without fixed relativities"
        );
        Require.That(
            Location is null or { Latitude.Length: > 0, Longitude.Length: > 0 },
            "location",
            "needs the columns of both latitude and longitude"
        );
        Require.That(
            Location is null or { Zones: 0 or (>= 2 and <= MostZones) },
            "location.zones",
            $"must be from 2 to {MostZones}, not {Location?.Zones}"
        );
        Coordinates.CheckAreas(Location?.Areas ?? []);
        Require.That(
            !IsNested || isFreeCategorical,
            "parent",
            "is for a categorical factor without fixed relativities"
        );
        Require.That(
            MissingCodes.Count == 0 || IsBanded || IsNumeric,
            "missing_codes",
            "is for a numeric or banded factor; a categorical one rates each code as a level already"
        );
        Require.That(MissingCodes.All(double.IsFinite), "missing_codes", "must be finite numbers");
    }
}
