namespace Ratewright.Tariff.Engine.Demand;

/// <summary>A factor whose levels each take a multiplier.</summary>
/// <param name="LevelOfCustomer">Places in <paramref name="Labels"/>.</param>
internal sealed record OptimisedFactor(string Column, IReadOnlyList<string> Labels, int[] LevelOfCustomer);

/// <summary>Finds some customers' best prices, policy by policy or level by level, and describes them.</summary>
internal sealed class PriceOptimiser
{
    public const int FrontierPoints = 20;

    private const double MostShareAtEnds = 0.5;
    private const int MostPricesListed = 2_000_000;

    private readonly DemandModel _model;
    private readonly Customers _customers;
    private readonly double[] _before;
    private readonly double[] _grid;
    private readonly Calculation _calculation;

    /// <param name="before">Each customer's price as it is.</param>
    /// <exception cref="InputException">A setting is out of range, or the price effect is unfit.</exception>
    public PriceOptimiser(
        DemandModel model,
        Customers customers,
        double[] before,
        OptimiseSettings settings,
        Calculation calculation
    )
    {
        _model = model;
        _customers = customers;
        _before = before;
        _calculation = calculation;
        _grid = settings.CheckedGrid();
        PriceEffectWarnings.RequireFitToOptimise(model);
        Require.That(
            customers.Slopes.All(slope => slope > 0),
            "optimise",
            "is refused, since the price effect has the wrong sign at some combination of the levels of price_by"
        );
        Floor = settings.FloorOf(customers, customers.At(before));
    }

    public Floor Floor { get; }

    /// <exception cref="InputException">No prices meet the floor.</exception>
    public Optimum ByPolicy(HeldPrices held)
    {
        var options = new PolicyOptions(_customers, held, _grid, _calculation);
        var byRetention = new PriceSearch(options, Measure.Retention, _calculation);
        var search =
            Floor.Measure == Measure.Retention ? byRetention : new PriceSearch(options, Floor.Measure, _calculation);
        RequireFloor(search.Fullest);

        var choice = search.Solve(Floor);
        double[] prices = [.. choice.Options.Select((option, customer) => held.Times(customer, _grid[option]))];
        var floors = PriceSearch.Spread(byRetention.MostProfitable, byRetention.Fullest, FrontierPoints);
        var optimum = Describe(prices, choice.Bound, choice.IsProven, byRetention.Frontier(floors));
        WarnIfAtEnds(optimum.Multipliers[0].Rows + optimum.Multipliers[^1].Rows, _customers.Count, "prices");
        return optimum;
    }

    /// <param name="priceOf">Of a customer, under the product of its levels' multipliers.</param>
    /// <returns>With those products, by customer.</returns>
    /// <exception cref="InputException">No prices meet the floor.</exception>
    public (Optimum Optimum, double[] Products) ByLevel(OptimisedFactor[] factors, Func<int, double, double> priceOf)
    {
        // A level without customers stays as it is.
        int[][] present = Array.ConvertAll(factors, factor => factor.LevelOfCustomer.Distinct().Order().ToArray());
        int[] PlacesAmong(OptimisedFactor factor, int[] levels) =>
            Array.ConvertAll(factor.LevelOfCustomer, level => Array.BinarySearch(levels, level));

        int[][] places = [.. factors.Zip(present, PlacesAmong)];
        Outcome OutcomeOf(int customer, double product) => _customers.At(customer, priceOf(customer, product));
        var search = new LevelSearch(new LevelCells(places, OutcomeOf, _grid, _calculation), _grid, _calculation);
        var choice = search.Solve(Floor);
        RequireFloor(choice.Total);

        double[] products = Array.ConvertAll(_before, _ => 1.0);
        List<LevelMultiplier> levels = [];
        foreach (var (index, factor) in factors.Index())
        {
            double[] multipliers = Selection.Of(_grid, choice.Options[index]);
            var rows = new int[multipliers.Length];
            foreach (var (customer, place) in places[index].Index())
            {
                products[customer] *= multipliers[place];
                rows[place]++;
            }

            foreach (var (place, level) in present[index].Index())
                levels.Add(new LevelMultiplier(factor.Column, factor.Labels[level], rows[place], multipliers[place]));
        }

        int levelsAtEnds = levels.Count(level => level.Multiplier == _grid[0] || level.Multiplier == _grid[^1]);
        WarnIfAtEnds(levelsAtEnds, levels.Count, "levels");
        double[] prices = [.. products.Select((product, customer) => priceOf(customer, product))];
        var optimum = Describe(prices, choice.Bound, choice.IsProven, search.Frontier(FrontierPoints));
        return (optimum with { Levels = levels }, products);
    }

    private Optimum Describe(double[] prices, double? bound, bool isProven, Outcome[] frontier)
    {
        _customers.WarnIfBeyondObserved(prices, "best", _model.PriceEffect, _calculation);
        var before = _customers.At(_before);
        var best = _customers.At(prices);
        var atEnds = _customers.AtEndsOfInterval(_model).Select(own => (own.At(prices) - own.At(_before)).Margin);
        double[] gains = [(best - before).Margin, .. atEnds];

        ExpectedBook BookOf(Outcome outcome) => ExpectedBook.Of(outcome, _customers);
        return new Optimum(
            _customers.Count,
            BookOf(before),
            BookOf(best),
            bound is { } known ? Math.Max(known, best.Margin) : null,
            isProven,
            gains.Min(),
            gains.Max(),
            [.. frontier.Distinct().Select(BookOf)],
            CountByMultiplier(prices)
        )
        {
            Prices = prices.Length <= MostPricesListed ? new OptimalPrices(prices) : null,
        };
    }

    private MultiplierCount[] CountByMultiplier(double[] prices)
    {
        var counts = new int[_grid.Length];
        for (int customer = 0; customer < prices.Length; customer++)
        {
            double steps = (prices[customer] / _before[customer] - _grid[0]) / (_grid[1] - _grid[0]);
            counts[(int)Math.Clamp(Math.Round(steps), 0, counts.Length - 1)]++;
        }

        return [.. _grid.Zip(counts, (multiplier, rows) => new MultiplierCount(multiplier, rows))];
    }

    private void RequireFloor(Outcome fullest)
    {
        if (Floor.IsMetBy(fullest))
            return;
        static InputException Unreachable(string field, string wanted, string most) =>
            new(field, $"{wanted} cannot be kept: within the range and the limits, the most is {most}");

        if (Floor.Measure == Measure.Volume)
            throw Unreachable("optimise.min_volume", $"{Floor.Amount:N2}", $"{fullest.Premium:N2}");

        double all = _customers.TotalWeight;
        throw Unreachable("optimise.min_retention", $"{Floor.Amount / all:F4}", $"{fullest.Kept / all:F4}");
    }

    private void WarnIfAtEnds(int atEnds, int all, string what)
    {
        if (atEnds > MostShareAtEnds * all)
            _calculation.Warn(
                "optimum_at_end_of_range",
                $"{100.0 * atEnds / all:F0}% of the {what} are at an end of optimise.range, so the range decides them "
                    + "more than demand does. The unconstrained optimum lies further out; widen the range only as far "
                    + "as the offers' own price changes went.",
                atEnds
            );
    }
}
