namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Gives each pair of factors the table and the penalty that suit it.</summary>
/// <param name="fit">With its main effects fitted.</param>
internal sealed class PairTerms(ComponentProblem problem, Backfitter fit)
{
    private const int MostProducts = 100;

    // In standard deviations. Two extreme main effects would otherwise multiply to a wild price for a rare policy.
    private const double FarthestMainEffect = 3;

    private readonly Dictionary<CodedFactor, PairSide> _sides = [];

    public TunedTerm Of(CodedFactor first, CodedFactor second)
    {
        var rows = SideOf(first);
        var columns = SideOf(second);
        int width = columns.Table.Count;
        var cells = new RowCells(rows.Table.Count * width, rows.OnObservations, columns.OnObservations, width);
        var penalty = PenaltyOf(rows, columns);
        if (!problem.IsAutomatic)
            return new TunedTerm([rows.Table, columns.Table], cells, penalty);

        double[] product = [.. rows.MainEffect.SelectMany(_ => columns.MainEffect, (row, column) => row * column)];
        return new TunedTerm([rows.Table, columns.Table], cells, new PatternPenalty(penalty, product))
        {
            Belief = Belief.Full,
        };
    }

    private static IPenalty PenaltyOf(PairSide rows, PairSide columns)
    {
        // Between levels in no order no product is more likely than another, so a large table keeps all its cells.
        bool isUnordered = rows.Table.Ordered == 0 && columns.Table.Ordered == 0;
        if (isUnordered && rows.Table.Count * columns.Table.Count > MostProducts)
            return new LevelPenalty();

        // A product with the constant is a main effect, which has a table of its own.
        static double VarianceOf(int rowPattern, int columnPattern) => rowPattern > 0 && columnPattern > 0 ? 1 : 0;
        return new SurfacePenalty(rows.Patterns, columns.Patterns, VarianceOf, MostProducts);
    }

    /// <returns>With mean 0 and variance 1 over the weights; all 0 if the values are alike.</returns>
    private static double[] Standardised(double[] values, double[] weights)
    {
        const double Rounding = 1e-10;
        double[] centred = SidePatterns.Centred(values, weights);
        double deviation = Math.Sqrt(SidePatterns.MeanSquare(centred, weights));
        return Array.ConvertAll(centred, value => deviation > Rounding ? value / deviation : 0);
    }

    private PairSide SideOf(CodedFactor factor)
    {
        if (_sides.TryGetValue(factor, out var known))
            return known;
        var table = TableRows.Coarse(problem.Frame.ScaleOf(factor));
        var onObservations = table.On(problem.Observations);

        // Centred over the fitted claims, a pair's patterns hold nothing that the main effects have explained.
        double[] weights = problem.IsAutomatic
            ? fit.Rows.Sum(new RowCells(table.Count, onObservations)).Fitted
            : Selection.SumByCode(onObservations, table.Count, problem.Observations.Exposure);
        double[] bounded = Array.ConvertAll(Standardised(MainEffectOn(table), weights), effect =>
            Math.Clamp(effect, -FarthestMainEffect, FarthestMainEffect)
        );
        var patterns = SidePatterns.OfPair(table.Ordered, weights);
        return _sides[factor] = new PairSide(table, onObservations, patterns, Standardised(bounded, weights));
    }

    /// <summary>By row of a side, the mean of its factor's effects. A slope has no table, and rises by row.</summary>
    private double[] MainEffectOn(TableRows side)
    {
        var main = fit.Terms.FirstOrDefault(term => !term.IsPair && term.Sides[0].Factor == side.Factor);
        if (main is null)
            return [.. Enumerable.Range(0, side.Count).Select(row => row < side.Ordered ? row : side.Ordered / 2.0)];

        double[] byPosition = Selection.Of(main.Effects, main.Sides[0].RowOfPosition);
        double[] weighted = [.. byPosition.Zip(side.Scale.Years, (effect, years) => effect * years)];
        double[] sums = Selection.SumByCode(side.RowOfPosition, side.Count, weighted);
        return [.. sums.Zip(side.Years, (sum, years) => years > 0 ? sum / years : 0)];
    }

    /// <param name="MainEffect">By row, standardised.</param>
    private sealed record PairSide(
        TableRows Table,
        RowCodes OnObservations,
        SidePatterns Patterns,
        double[] MainEffect
    );
}
