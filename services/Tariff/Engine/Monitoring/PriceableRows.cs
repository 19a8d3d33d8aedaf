using Ratewright.Tariff.Engine.Pricing;

namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>Sorts a portfolio's rows into those that a tariff can price and those that a quote would refuse.</summary>
internal sealed class PriceableRows
{
    private const int MostReasons = 100;
    private const int RowsNamed = 5;

    private readonly RatingData _data;

    /// <summary>By row, the first reason to refuse it; null if there is none.</summary>
    private readonly string?[] _refusals;

    /// <exception cref="InputException">The portfolio lacks a column that the tariff reads.</exception>
    public PriceableRows(LoadedTariff tariff, RatingData data, Calculation calculation)
    {
        _data = data;
        if (tariff.RateBook is null)
        {
            _refusals = new string?[data.Rows];
            foreach (var reader in new RiskReader(tariff.Rating.Factors).Factors)
                CheckFactor(reader, calculation);
        }
        else
        {
            _refusals = new BookRefusals(tariff, data, calculation).ByRow;
        }
        if (tariff.Coefficient is { } coefficient)
            CheckCoefficient(coefficient);
        Priced = Selection.Where(data.Rows, row => _refusals[row] is null);
        Refused = Selection.Where(data.Rows, row => _refusals[row] is not null);
    }

    public int[] Priced { get; }

    public int[] Refused { get; }

    public bool IsPriced(int row) => _refusals[row] is null;

    /// <summary>
    /// The portfolio of the priced rows. Its columns hold only their cells, since a scorer reads every cell.
    /// </summary>
    public RatingData PricedData()
    {
        var priced = _data.On(Priced);
        return priced with { Column = name => priced.Column(name).WithoutUnusedCells() };
    }

    /// <summary>The reasons for which rows are refused, the commonest first.</summary>
    public UnpricedRows[] Reasons()
    {
        UnpricedRows Describe(IGrouping<string, int> rows) =>
            new(
                rows.Key,
                rows.Count(),
                rows.Sum(row => _data.Exposure[row]),
                [.. rows.Take(RowsNamed).Select(row => row + 1)]
            );

        var byReason = Refused.GroupBy(row => _refusals[row]!);
        return [.. byReason.OrderByDescending(rows => rows.Count()).Take(MostReasons).Select(Describe)];
    }

    private static string? RefusalOf(Action read)
    {
        try
        {
            read();
            return null;
        }
        catch (InputException refusal)
        {
            return refusal.Reason;
        }
    }

    private void CheckFactor(FactorReader reader, Calculation calculation)
    {
        var aside = calculation.Aside();
        var column = _data.Column(reader.Column);
        string?[] ofCell = reader.TakesNumber
            ? Array.ConvertAll(column.RequireNumbers(), number => RefusalOf(() => reader.Read(number, aside)))
            : Array.ConvertAll(column.RequireLevels(), level => RefusalOf(() => reader.Read(level, aside)));
        if (reader.Factor.Location is { } location && !column.RequireLevels().All(reader.Knows))
            CheckPlaces(reader, location, column, ofCell);
        else
            Refuse(row => ofCell[column.RowCodes[row]]);
    }

    /// <summary>A place that the fit never saw is priced if its row has coordinates.</summary>
    private void CheckPlaces(FactorReader reader, Location location, Column places, string?[] withoutCoordinates)
    {
        var latitudes = Covariate.Of(_data.Column(location.Latitude));
        var longitudes = Covariate.Of(_data.Column(location.Longitude));
        bool[] isKnown = Array.ConvertAll(places.RequireLevels(), reader.Knows);
        Refuse(row =>
        {
            int place = places.Codes[row];
            if (isKnown[place] || double.IsNaN(latitudes[row] + longitudes[row]))
                return withoutCoordinates[place];
            return RefusalOf(() => Coordinates.Check(location, latitudes[row], longitudes[row], ""));
        });
    }

    private void CheckCoefficient(Coefficient coefficient)
    {
        double unit = coefficient.Base ?? 1;
        string? RefusalOfValue(double value) =>
            (value / unit) switch
            {
                double.NaN => $"the coefficient '{coefficient.Column}' has no value",
                < Coefficient.Lowest or > Coefficient.Highest =>
                    $"'{coefficient.Column}' is {value}, which is not a plausible coefficient on a base of {unit}",
                _ => null,
            };

        var values = Covariate.Of(_data.Column(coefficient.Column));
        string?[] ofCell = Array.ConvertAll(values.ValueOfCode, RefusalOfValue);
        Refuse(row => ofCell[values.Codes[row]]);
    }

    private void Refuse(Func<int, string?> reasonOf)
    {
        for (int row = 0; row < _refusals.Length; row++)
            _refusals[row] ??= reasonOf(row);
    }
}
