using System.Globalization;

namespace Ratewright.Tariff.Engine;

/// <summary>Reads a policy's value as a fitted factor does: its level, and the number that multiplies the coefficient.</summary>
internal sealed class FactorReader
{
    private readonly Dictionary<string, int> _levels = new(Level.Equality);
    private readonly Bands? _bands;

    public FactorReader(RatingFactor rated)
    {
        (Rated, _bands) = (rated, rated.Factor.Breaks.Count > 0 ? new Bands(rated.Factor.Breaks) : null);
        Require.That(
            rated.Factor.IsNumeric == (rated.Levels.Count == 0),
            "rating",
            $"'{Column}' needs either levels or a transform"
        );
        var empty = rated.EmptyLevels.ToHashSet();
        foreach (var (index, level) in rated.Levels.Index().Where(entry => !empty.Contains(entry.Item)))
            _levels[level] = index;
        var members = rated
            .Factor.Groups.Where(group => _levels.ContainsKey(Level.Of(group.Name)))
            .SelectMany(group => group.Levels, (group, level) => (Level.Of(level), _levels[Level.Of(group.Name)]))
            .ToArray();
        foreach (var (level, index) in members)
            _levels[level] = index;
    }

    public RatingFactor Rated { get; }

    public string Column => Rated.Factor.Column;

    public int Cells => Math.Max(1, Rated.Levels.Count);

    public bool TakesNumber => _bands is not null || Rated.Factor.IsNumeric;

    /// <param name="calculation">Hears of a fallback, or of a number outside the fitted range.</param>
    /// <exception cref="InputException">The fit never saw the level, and the factor has no fallback.</exception>
    public (int Level, double Number) Read(double value, Calculation calculation)
    {
        if (!double.IsFinite(value))
            throw new InputException(
                "values",
                $"'{Column}' {(double.IsNaN(value) ? "has no value" : "must be finite")}"
            );
        if (value < Rated.Minimum || value > Rated.Maximum)
            calculation.Warn(
                "extrapolated",
                $"'{Column}' is outside the range that the tariff was fitted on, {Rated.Minimum} to {Rated.Maximum}."
            );
        return Rated.Factor.IsNumeric
            ? (0, Rated.Factor.Transformed(value))
            : (
                Find(
                    _bands?.Labels[_bands.IndexOf(value)] ?? value.ToString(CultureInfo.InvariantCulture),
                    calculation
                ),
                1
            );
    }

    /// <inheritdoc cref="Read(double, Calculation)"/>
    public (int Level, double Number) Read(string level, Calculation calculation) =>
        !TakesNumber
            ? (Find(Level.Of(level), calculation), 1)
            : throw new InputException("values", $"'{Column}' needs a number, not the level '{level}'");

    private int Find(string level, Calculation calculation)
    {
        if (_levels.TryGetValue(level, out int index))
            return index;
        if (Rated.Factor.Fallback.Length == 0 || !_levels.TryGetValue(Level.Of(Rated.Factor.Fallback), out index))
            throw new InputException(
                "values",
                $"the fit never saw level '{level}' of factor '{Column}', which declares no fallback"
            );
        calculation.Warn(
            "fallback_level",
            $"A level of '{Column}' that the fit never saw is rated as '{Rated.Factor.Fallback}'.",
            1,
            [level]
        );
        return index;
    }
}
