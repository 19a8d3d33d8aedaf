namespace Ratewright.Tariff.Engine.Demand;

/// <summary>
/// The customers by their combination of levels. All in one cell get the same product of multipliers.
/// </summary>
internal sealed class LevelCells
{
    private const int MostRememberedRows = 200_000;

    private readonly Func<int, double, Outcome> _outcomeOf;
    private readonly double[] _grid;
    private readonly Calculation _calculation;

    // By cell.
    private readonly int[][] _customers;
    private readonly int[][] _levels;
    private readonly Dictionary<double, Outcome[]>[] _remembered;

    /// <param name="levelOfCustomer">By factor and customer. Every level from 0 up occurs.</param>
    /// <param name="outcomeOf">Of a customer whose price has a multiplier.</param>
    public LevelCells(
        int[][] levelOfCustomer,
        Func<int, double, Outcome> outcomeOf,
        double[] grid,
        Calculation calculation
    )
    {
        _outcomeOf = outcomeOf;
        _grid = grid;
        _calculation = calculation;
        LevelCounts = Array.ConvertAll(levelOfCustomer, levels => levels.Max() + 1);
        Customers = levelOfCustomer[0].Length;
        _customers = [Selection.All(Customers)];
        foreach (int[] levels in levelOfCustomer)
            _customers = [.. _customers.SelectMany(cell => SplitBy(levels, cell))];
        _levels = Array.ConvertAll(_customers, cell => Array.ConvertAll(levelOfCustomer, levels => levels[cell[0]]));
        _remembered = Array.ConvertAll(_customers, _ => new Dictionary<double, Outcome[]>());
    }

    /// <summary>By factor.</summary>
    public int[] LevelCounts { get; }

    public int Customers { get; }

    public int Count => _customers.Length;

    /// <summary>What each level of one factor brings at each multiplier, with the other factors held.</summary>
    /// <param name="options">By factor and level, the place in the grid.</param>
    public TabulatedOptions OptionsOf(int factor, int[][] options)
    {
        var byCell = new Outcome[Count][];
        _calculation.For(Count, cell =>
        {
            double ofOthers = 1;
            for (int other = 0; other < options.Length; other++)
            {
                int level = _levels[cell][other];
                if (other != factor)
                    ofOthers *= _grid[options[other][level]];
            }
            byCell[cell] = AlongGrid(cell, ofOthers);
        });

        Outcome[][] byLevel = [.. Enumerable.Range(0, LevelCounts[factor]).Select(_ => new Outcome[_grid.Length])];
        for (int cell = 0; cell < Count; cell++)
        {
            for (int option = 0; option < _grid.Length; option++)
                byLevel[_levels[cell][factor]][option] += byCell[cell][option];
        }

        return new TabulatedOptions(byLevel);
    }

    /// <summary>What each cell brings at each of some products, as if it could be priced by itself.</summary>
    public TabulatedOptions EachAlone(double[] products)
    {
        var byCell = new Outcome[Count][];
        _calculation.For(Count, cell => byCell[cell] = Array.ConvertAll(products, product => OutcomeOf(cell, product)));
        return new TabulatedOptions(byCell);
    }

    private static IEnumerable<int[]> SplitBy(int[] levelOfCustomer, int[] customers) =>
        customers.GroupBy(customer => levelOfCustomer[customer]).Select(atLevel => atLevel.ToArray());

    private Outcome[] AlongGrid(int cell, double ofOthers)
    {
        if (_remembered[cell].TryGetValue(ofOthers, out var outcomes))
            return outcomes;
        outcomes = Array.ConvertAll(_grid, multiplier => OutcomeOf(cell, ofOthers * multiplier));
        if (_remembered[cell].Count < MostRememberedRows / Count)
            _remembered[cell][ofOthers] = outcomes;
        return outcomes;
    }

    private Outcome OutcomeOf(int cell, double product)
    {
        Outcome total = default;
        foreach (int customer in _customers[cell])
            total += _outcomeOf(customer, product);
        return total;
    }
}
