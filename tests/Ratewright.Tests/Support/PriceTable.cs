using nietras.SeparatedValues;

namespace Ratewright.Tests;

/// <summary>A CSV of prices, by column.</summary>
public sealed class PriceTable
{
    private readonly Dictionary<string, List<string>> _columns;

    public PriceTable(string csv)
    {
        using var reader = new Sep(',').Reader(options => options with { Unescape = true }).FromText(csv);
        Names = [.. reader.Header.ColNames];
        _columns = Names.ToDictionary(name => name, _ => new List<string>());
        foreach (var row in reader)
        {
            foreach (string name in Names)
                _columns[name].Add(row[name].ToString());
        }
    }

    public string[] Names { get; }

    public IReadOnlyList<string> this[string column] => _columns[column];

    public double?[] Numbers(string column) =>
        [.. this[column].Select(cell => cell.Length > 0 ? double.Parse(cell) : (double?)null)];

    /// <summary>A column that has no empty cell.</summary>
    public double[] Figures(string column) => [.. this[column].Select(double.Parse)];

    /// <summary>Asserts a column's figures. A null is an empty cell.</summary>
    public void Has(string column, params double?[] expected)
    {
        double?[] given = Numbers(column);
        Assert.Equal(expected.Select(figure => figure is null), given.Select(figure => figure is null));
        Expect.Close(expected.OfType<double>(), given.OfType<double>(), 1e-12, column);
    }
}
