using System.Runtime.CompilerServices;

namespace Ratewright.Numerics;

/// <summary>A policy's value of one factor, as rating tables read it.</summary>
/// <param name="Level">Its place among the factor's levels; 0 for a factor with a transform.</param>
/// <param name="Number">Before any transform; NaN if it is missing, or the factor is categorical.</param>
/// <param name="Transformed">What a slope multiplies.</param>
public readonly record struct FactorValue(int Level, double Number = double.NaN, double Transformed = 1);

/// <summary>What picks the row on one side of a rating table.</summary>
public enum AxisKind
{
    /// <summary>The factor's level. Several levels may share a row.</summary>
    Levels,

    /// <summary>The band that holds the factor's number.</summary>
    Bands,

    /// <summary>Nothing: there is one row, whose coefficient multiplies the factor's number.</summary>
    Slope,
}

/// <summary>One side of a rating table: which row a factor's value picks.</summary>
public sealed class TableAxis
{
    /// <summary>The label of the row, or level, of missing numbers.</summary>
    public const string MissingLabel = "(missing)";

    private const string OnlyBandLabel = "(any value)";
    private const int MostNamedInGroup = 3;

    private readonly Bands? _bands;

    // Null if each level has its own row.
    private readonly int[]? _levelRows;

    private TableAxis(AxisKind kind, IReadOnlyList<string> labels, Bands? bands = null, int[]? levelRows = null)
    {
        Kind = kind;
        Labels = labels;
        _bands = bands;
        _levelRows = levelRows;
    }

    public static TableAxis Slope { get; } = new(AxisKind.Slope, [""]);

    public AxisKind Kind { get; }

    /// <summary>By row.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>Bands: the bounds between the rows.</summary>
    public IReadOnlyList<double> Breaks { get; private init; } = [];

    /// <summary>Bands: the last row, after the bands, is that of missing numbers.</summary>
    public bool HasMissingRow { get; private init; }

    /// <summary>Levels: each level's row. Empty if each has its own.</summary>
    public IReadOnlyList<int> LevelRows => _levelRows ?? [];

    /// <param name="levelRows">Each level's row, from 0. Empty: each has its own.</param>
    /// <exception cref="InputException">A level has no row, or a row no level.</exception>
    public static TableAxis OfLevels(IReadOnlyList<string> levels, IReadOnlyList<int> levelRows)
    {
        if (levelRows.Count == 0)
            return new TableAxis(AxisKind.Levels, levels);

        var groups = levels.Zip(levelRows).GroupBy(level => level.Second, level => level.First).ToArray();
        bool rowsAreNumbered = levelRows.All(row => row >= 0 && row < groups.Length);
        Require.That(levelRows.Count == levels.Count && rowsAreNumbered, "level_rows", "must give each level a row");
        string[] labels = [.. groups.OrderBy(group => group.Key).Select(group => GroupLabel([.. group]))];
        return new TableAxis(AxisKind.Levels, labels, levelRows: [.. levelRows]);
    }

    /// <exception cref="InputException">The breaks do not rise.</exception>
    public static TableAxis OfBands(IReadOnlyList<double> breaks, bool hasMissingRow)
    {
        var bands = breaks.Count > 0 ? new Bands(breaks) : null;
        List<string> labels = [.. bands?.Labels ?? [OnlyBandLabel]];
        if (hasMissingRow)
            labels.Add(MissingLabel);
        return new TableAxis(AxisKind.Bands, labels, bands) { Breaks = breaks, HasMissingRow = hasMissingRow };
    }

    // Every quote comes here for every table, and most tables are by levels.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int RowOf(FactorValue value) =>
        Kind == AxisKind.Levels ? _levelRows?[value.Level] ?? value.Level : RowOfNumber(value.Number);

    /// <summary>What the row's coefficient is multiplied by.</summary>
    public double Multiplier(FactorValue value) => Kind == AxisKind.Slope ? value.Transformed : 1;

    private int RowOfNumber(double number)
    {
        if (Kind == AxisKind.Slope)
            return 0;
        return double.IsNaN(number) ? Labels.Count - 1 : _bands?.IndexOf(number) ?? 0;
    }

    private static string GroupLabel(string[] levels) =>
        levels.Length <= MostNamedInGroup
            ? string.Join(", ", levels)
            : $"{levels[0]}, {levels[1]} and {levels.Length - 2} more";
}
