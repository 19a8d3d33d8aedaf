namespace Ratewright.Tariff.Engine.Demand;

/// <summary>A multiplier for each level of each factor.</summary>
/// <param name="Options">By factor and level, the place in the grid.</param>
internal sealed record LevelChoice(int[][] Options, Outcome Total, double? Bound, bool IsProven);

/// <summary>Chooses the multipliers of some factors' levels, for the most margin while enough is kept.</summary>
/// <remarks>
/// With the other factors held, one factor's levels are the items of a <see cref="PriceSearch"/>. If the others'
/// multipliers have few combinations, all are tried. Otherwise the factors take turns until none gains, from several
/// starts, and the best result is then moved to its neighbours. The bound is that of pricing each cell by itself.
/// </remarks>
internal sealed class LevelSearch(LevelCells cells, double[] grid, Calculation calculation)
{
    private const int MostCombinations = 200_000;
    private const double MostCellOptions = 1e8;
    private const double MostCellProducts = 5e6;
    private const double MostCustomerOptions = 2e8;
    private const int Starts = 5;
    private const int MostTurns = 200;
    private const int MostNeighbours = 5_000;
    private const int ProductDecimals = 12;

    private int Factors => cells.LevelCounts.Length;

    /// <summary>The factor with most levels.</summary>
    private int Largest => Array.IndexOf(cells.LevelCounts, cells.LevelCounts.Max());

    /// <summary>The best choice found that meets a floor or, if none does, the one that keeps most.</summary>
    public LevelChoice Solve(Floor floor)
    {
        if (Factors == 1)
            return Turn(0, AllAt(0), floor);
        return CanTryAll() ? TryAll(floor) : SolveByTurns(floor);
    }

    /// <summary>The same without trying every combination, and so without proof.</summary>
    public LevelChoice SolveByTurns(Floor floor)
    {
        var starts = Enumerable.Range(0, Starts).Select(start => AllAt((grid.Length - 1) * start / (Starts - 1)));
        var best = BestOf(starts.Select(start => TakeTurns(start, floor)), floor);
        return Improved(best, floor) with { Bound = BoundByCells(floor), IsProven = false };
    }

    /// <summary>The best totals found, from the retention that suits the margin alone to the highest.</summary>
    public Outcome[] Frontier(int points)
    {
        var latest = TakeTurns(AllAt(grid.Length / 2), new Floor(Measure.Retention, 0));
        var fullest = Turn(0, AllAt(0), new Floor(Measure.Retention, double.MaxValue));
        List<Outcome> totals = [];
        foreach (var floor in PriceSearch.Spread(latest.Total, fullest.Total, points))
        {
            latest = TakeTurns(latest.Options, floor);
            totals.Add(latest.Total);
        }

        return [.. totals];
    }

    private static bool IsBetter(Outcome total, Outcome than, Floor floor)
    {
        const double LeastGain = 1e-12;

        if (floor.IsMetBy(total) && floor.IsMetBy(than))
            return total.Margin - than.Margin > LeastGain * Math.Abs(than.Margin);
        return floor.AmountOf(total) > floor.AmountOf(than);
    }

    private static LevelChoice BestOf(IEnumerable<LevelChoice> choices, Floor floor) =>
        choices.Aggregate((best, next) => IsBetter(next.Total, best.Total, floor) ? next : best);

    private int[][] AllAt(int option) =>
        Array.ConvertAll(cells.LevelCounts, levels => Enumerable.Repeat(option, levels).ToArray());

    /// <summary>One factor's best multipliers, with the others held.</summary>
    private LevelChoice Turn(int factor, int[][] held, Floor floor)
    {
        calculation.Iterate();
        var table = cells.OptionsOf(factor, held);
        var choice = new PriceSearch(table, floor.Measure, calculation).Solve(floor);

        // Where limits make several multipliers give the same prices, the one nearest 1 is meant.
        int Mildest(int option, int level) =>
            Selection
                .Where(grid.Length, other => table.Outcomes[level][other] == table.Outcomes[level][option])
                .MinBy(other => Math.Abs(grid[other] - 1));

        int[][] options = [.. held];
        options[factor] = [.. choice.Options.Select(Mildest)];
        return new LevelChoice(options, choice.Total, choice.Bound, choice.IsProven);
    }

    private LevelChoice TakeTurns(int[][] start, Floor floor)
    {
        var best = Turn(Largest, start, floor);
        int idleTurns = 0;
        for (int turn = 1; turn < MostTurns && idleTurns < Factors - 1; turn++)
        {
            var next = Turn((Largest + turn) % Factors, best.Options, floor);
            bool gains = IsBetter(next.Total, best.Total, floor);
            best = gains ? next : best;
            idleTurns = gains ? 0 : idleTurns + 1;
        }

        return best;
    }

    /// <summary>
    /// Turns stall where a gain needs two factors to move together. So one is moved, and another is solved again.
    /// </summary>
    private LevelChoice Improved(LevelChoice best, Floor floor)
    {
        double trialsLeft = Math.Min(MostNeighbours, 2 * MostCustomerOptions / cells.Customers / grid.Length);
        for (bool hasGained = true; hasGained; )
        {
            hasGained = false;
            foreach (var (factor, levels, step) in Moves().TakeWhile(_ => --trialsLeft > 0))
            {
                int[][] moved = [.. best.Options];
                moved[factor] = [.. moved[factor]];
                foreach (int level in levels)
                    moved[factor][level] = Math.Clamp(moved[factor][level] + step, 0, grid.Length - 1);
                int answering = factor == Largest ? (Largest + 1) % Factors : Largest;
                var next = Turn(answering, moved, floor);
                if (!IsBetter(next.Total, best.Total, floor))
                    continue;

                best = BestOf([next, TakeTurns(next.Options, floor)], floor);
                hasGained = true;
            }
        }

        return best;
    }

    /// <summary>A step or two up or down the grid: for all of a factor's levels, and for each alone.</summary>
    private IEnumerable<(int Factor, int[] Levels, int Step)> Moves() =>
        from step in new[] { 1, -1, 2, -2 }
        from factor in Enumerable.Range(0, Factors)
        let all = Selection.All(cells.LevelCounts[factor])
        from levels in all.Chunk(1).Prepend(all)
        select (factor, levels, step);

    private bool CanTryAll()
    {
        double combinations = Math.Pow(grid.Length, cells.LevelCounts.Sum() - cells.LevelCounts.Max());
        return combinations <= MostCombinations
            && combinations * cells.Count * grid.Length <= MostCellOptions
            && cells.Customers * Math.Pow(grid.Length, Factors) <= MostCustomerOptions;
    }

    private LevelChoice TryAll(Floor floor)
    {
        LevelChoice? best = null;
        bool areAllProven = true;
        double bound = double.NegativeInfinity;
        int[][] held = AllAt(0);
        do
        {
            var choice = Turn(Largest, Array.ConvertAll(held, options => options.ToArray()), floor);
            best = best is null ? choice : BestOf([best, choice], floor);
            if (!floor.IsMetBy(choice.Total))
                continue;
            areAllProven &= choice.IsProven;
            bound = Math.Max(bound, choice.IsProven ? choice.Total.Margin : choice.Bound!.Value);
        } while (Advance(held));

        return best with
        {
            Bound = bound,
            IsProven = areAllProven,
        };
    }

    /// <summary>Counts through the combinations of every factor but the largest.</summary>
    /// <returns>False after the last.</returns>
    private bool Advance(int[][] held)
    {
        foreach (int[] options in held.Where((_, factor) => factor != Largest))
        {
            for (int level = 0; level < options.Length; level++)
            {
                options[level] = (options[level] + 1) % grid.Length;
                if (options[level] > 0)
                    return true;
            }
        }

        return false;
    }

    /// <returns>Null if the products of multipliers are too many.</returns>
    private double? BoundByCells(Floor floor)
    {
        double[] products = [1];
        for (int factor = 0; factor < Factors; factor++)
        {
            var extended = products.SelectMany(_ => grid, (product, multiplier) => product * multiplier);
            products = [.. extended.DistinctBy(product => Math.Round(product, ProductDecimals)).Order()];
            double count = products.Length;
            if (count * cells.Count > MostCellProducts || count * cells.Customers > 2 * MostCustomerOptions)
                return null;
        }

        return new PriceSearch(cells.EachAlone(products), floor.Measure, calculation).Solve(floor).Bound;
    }
}
