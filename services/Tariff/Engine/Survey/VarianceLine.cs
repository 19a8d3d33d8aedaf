using System.Runtime.InteropServices;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Regresses V(Y) on E(Y) over the tariff's cells, for the transformation back from logarithms.</summary>
internal static class VarianceLine
{
    private const int FewestCells = 3;
    private const double LeastSpread = 1e-18;

    // Mixes a row's levels into one key, as Fibonacci hashing does.
    private const ulong KeyMixer = 0x9E3779B97F4A7C15;

    /// <param name="transformed">Each row's Y.</param>
    /// <param name="residualVariance">Serves for every cell if the variance does not rise with the mean.</param>
    public static VarianceRegression Fit(
        ModelFrame frame,
        double[] transformed,
        double residualVariance,
        string title,
        Calculation calculation
    )
    {
        var cells = CellsOf(frame, transformed);
        double Average(Func<Cell, double> figure) =>
            cells.Sum(cell => cell.Freedom * figure(cell)) / cells.Sum(cell => cell.Freedom);

        double mean = Average(cell => cell.Mean);
        double variance = Average(cell => cell.Variance);
        double spreadOfMeans = Average(cell => Math.Pow(cell.Mean - mean, 2));
        double spreadOfVariances = Average(cell => Math.Pow(cell.Variance - variance, 2));
        double covariance = Average(cell => (cell.Mean - mean) * (cell.Variance - variance));
        if (cells.Length >= FewestCells && spreadOfMeans > LeastSpread && covariance > 0)
        {
            double slope = covariance / spreadOfMeans;
            double correlation = covariance / Math.Sqrt(spreadOfMeans * spreadOfVariances);
            return new VarianceRegression(
                cells.Length,
                variance - slope * mean,
                slope,
                correlation,
                1 + Math.Log(10) / 2 * slope
            );
        }

        calculation.Warn(
            "variance_constant",
            $"The {cells.Length} cells of the {title} show no rise of the variance with the mean, "
                + "so the residual variance is used for all."
        );
        return new VarianceRegression(cells.Length, residualVariance, 0, 0, 1);
    }

    /// <summary>The combinations of all the factors' levels that hold two rows or more.</summary>
    private static Cell[] CellsOf(ModelFrame frame, double[] transformed)
    {
        Categories[] factors = [.. frame.Factors.Select(factor => factor.Categories).OfType<Categories>()];
        var cells = new Dictionary<ulong, Cell>();
        foreach (var (row, y) in transformed.Index())
        {
            ulong key = 0;
            foreach (var factor in factors)
                key = (key + (ulong)factor[row]) * KeyMixer;
            ref var cell = ref CollectionsMarshal.GetValueRefOrAddDefault(cells, key, out _);
            cell = new Cell(cell.Rows + 1, cell.Sum + y, cell.SumOfSquares + y * y);
        }

        return [.. cells.Values.Where(cell => cell.Rows > 1)];
    }

    private readonly record struct Cell(double Rows, double Sum, double SumOfSquares)
    {
        /// <summary>Of its variance, and so its weight in the regression.</summary>
        public double Freedom => Rows - 1;

        public double Mean => Sum / Rows;

        public double Variance => (SumOfSquares - Sum * Sum / Rows) / Freedom;
    }
}
