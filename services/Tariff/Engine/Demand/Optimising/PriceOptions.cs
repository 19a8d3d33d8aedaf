using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Demand;

/// <summary>Items, such as policies or levels, each of which takes one of the same number of prices.</summary>
internal interface IPriceOptions
{
    int Items { get; }

    int Options { get; }

    /// <summary>Writes what each of an item's options brings, from the lowest price up. Threads may share it.</summary>
    void Fill(int item, Span<Outcome> outcomes);
}

/// <param name="Outcomes">By item and option.</param>
internal sealed record TabulatedOptions(Outcome[][] Outcomes) : IPriceOptions
{
    public int Items => Outcomes.Length;

    public int Options => Outcomes[0].Length;

    public void Fill(int item, Span<Outcome> outcomes) => Outcomes[item].CopyTo(outcomes);
}

/// <summary>Prices that are multiplied, and then held between a lowest and a highest.</summary>
internal sealed record HeldPrices(double[] Offered, double[] Lowest, double[] Highest)
{
    public double Times(int customer, double multiplier) =>
        Math.Clamp(Offered[customer] * multiplier, Lowest[customer], Highest[customer]);
}

/// <summary>Each customer's price times each multiplier of a grid.</summary>
/// <remarks>
/// A multiplier m multiplies the odds of refusing by m^slope. Few slopes occur, so those powers are tabulated, and an
/// option within the limits takes no exponential.
/// </remarks>
internal sealed class PolicyOptions : IPriceOptions
{
    private readonly Customers _customers;
    private readonly HeldPrices _prices;
    private readonly double[] _grid;

    // By customer.
    private readonly double[] _oddsAsOffered;
    private readonly double[][] _powers;

    public PolicyOptions(Customers customers, HeldPrices prices, double[] grid, Calculation calculation)
    {
        _customers = customers;
        _prices = prices;
        _grid = grid;
        _oddsAsOffered = new double[customers.Count];
        calculation.ForRows(customers.Count, (from, to) =>
        {
            for (int customer = from; customer < to; customer++)
                _oddsAsOffered[customer] = customers.OddsOfRefusing(customer, prices.Offered[customer]);
        });

        var powersOfSlope = customers
            .Slopes.Distinct()
            .ToDictionary(slope => slope, slope => Array.ConvertAll(grid, multiplier => Math.Pow(multiplier, slope)));
        _powers = Array.ConvertAll(customers.Slopes, slope => powersOfSlope[slope]);
    }

    public int Items => _customers.Count;

    public int Options => _grid.Length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(int item, Span<Outcome> outcomes)
    {
        double[] powers = _powers[item];
        double offered = _prices.Offered[item];
        double lowest = _prices.Lowest[item];
        double highest = _prices.Highest[item];
        double odds = _oddsAsOffered[item];
        double weight = _customers.Weights[item];
        double cost = _customers.Costs[item];
        double netShare = _customers.NetShare;
        for (int option = 0; option < powers.Length; option++)
        {
            double price = offered * _grid[option];
            if (price < lowest || price > highest)
            {
                outcomes[option] = _customers.At(item, Math.Clamp(price, lowest, highest));
                continue;
            }

            double chance = 1 / (1 + odds * powers[option]);
            outcomes[option] = new Outcome(chance * weight, chance * price, chance * (netShare * price - cost));
        }
    }
}
