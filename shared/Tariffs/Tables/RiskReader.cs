namespace Ratewright.Tariffs;

/// <summary>Reads a policy as a risk: one value for each of a rating's factors, in their order.</summary>
/// <remarks>
/// Two more values follow for each factor with a location. They hold the coordinates of a place that the fit never
/// saw, whose level is then <see cref="NewPlace"/>.
/// </remarks>
internal sealed class RiskReader
{
    /// <summary>The level of a place that is priced from its coordinates.</summary>
    public const int NewPlace = -1;

    private const int NotGiven = -2;

    private readonly Dictionary<string, int> _indexOfColumn = new(Level.Equality);
    private readonly Dictionary<int, int> _latitudeIndex = [];

    /// <exception cref="InputException">The factors do not fit together.</exception>
    public RiskReader(IReadOnlyList<RatingFactor> factors, bool isOfRateBook = false)
    {
        Factors = [.. factors.Select(rated => new FactorReader(rated, isOfRateBook))];
        Length = Factors.Length;
        foreach (var (index, factor) in Factors.Index())
        {
            bool isNew = _indexOfColumn.TryAdd(factor.Column.Trim(), index);
            Require.That(isNew, "rating", $"factor '{factor.Column}' is given twice");
            if (factor.Factor.Location is null)
                continue;
            _latitudeIndex[index] = Length;
            Length += 2;
        }
    }

    public FactorReader[] Factors { get; }

    /// <summary>The values in a risk.</summary>
    public int Length { get; }

    /// <returns>-1 if no factor reads that column.</returns>
    public int IndexOf(string column) => _indexOfColumn.GetValueOrDefault(column.Trim(), -1);

    /// <summary>Where a risk holds the latitude of a factor with a location. The longitude follows it.</summary>
    public int LatitudeIndex(int factor) => _latitudeIndex[factor];

    /// <param name="needed">By factor, whether to read it. Default: all.</param>
    /// <exception cref="InputException">A value is missing, given twice or unknown to the rating.</exception>
    public FactorValue[] Read(IReadOnlyList<RiskValue> values, Calculation calculation, bool[]? needed = null)
    {
        var risk = new FactorValue[Length];
        Array.Fill(risk, new FactorValue(NotGiven));
        for (int i = 0; i < values.Count; i++)
        {
            var value = values[i];
            int index = IndexOf(value.Column);
            if (index < 0 || needed?[index] == false)
                continue;
            if (risk[index].Level != NotGiven)
                throw new InputException("values", $"'{value.Column}' is given twice");

            var factor = Factors[index];
            if (factor.Factor.Location is not null && TryPlace(index, value, values, risk, calculation))
                continue;
            risk[index] = value.Level is { } level
                ? factor.Read(level, calculation)
                : factor.Read(value.Number, calculation);
        }

        for (int index = 0; index < Factors.Length; index++)
        {
            if (risk[index].Level == NotGiven && needed?[index] != false)
                throw new InputException("values", $"factor '{Factors[index].Column}' has no value");
        }

        return risk;
    }

    /// <summary>Enters a place that the fit never saw, if its coordinates are given.</summary>
    private bool TryPlace(
        int index,
        RiskValue place,
        IReadOnlyList<RiskValue> values,
        FactorValue[] risk,
        Calculation calculation
    )
    {
        var factor = Factors[index];
        string level = place.Level ?? $"{place.Number}";
        if (factor.Knows(level))
            return false;

        var location = factor.Factor.Location!;
        double latitude = NumberOf(location.Latitude, values);
        double longitude = NumberOf(location.Longitude, values);
        if (double.IsNaN(latitude) || double.IsNaN(longitude))
            return false;

        Coordinates.Check(location, latitude, longitude, "values");
        risk[index] = new FactorValue(NewPlace);
        risk[LatitudeIndex(index)] = new FactorValue(0, latitude);
        risk[LatitudeIndex(index) + 1] = new FactorValue(0, Coordinates.Wrapped(location, longitude));
        WarnOfNewPlace(factor.Column, level, calculation);
        return true;
    }

    public static void WarnOfNewPlace(string column, string level, Calculation calculation)
    {
        string message = $"A level of '{column}' that the fit never saw is priced from its coordinates.";
        calculation.Warn("new_place", message, 1, [level]);
    }

    /// <returns>NaN if it is not given.</returns>
    private static double NumberOf(string column, IReadOnlyList<RiskValue> values)
    {
        foreach (var value in values.Where(value => Level.SameName(value.Column, column)))
        {
            if (value.Level is { } level && Level.Of(level) != Level.Empty)
                throw new InputException("values", $"'{column}' needs a number, not the level '{level}'");
            return value.Level is null ? value.Number : double.NaN;
        }

        return double.NaN;
    }
}
