using MathNet.Numerics.LinearAlgebra;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Guesses where a series of sweeps is heading, by Anderson's method.</summary>
/// <remarks>
/// Tables that overlap, as a pair does with its factors, pass an effect between them a little each sweep, and the less
/// the larger the portfolio is. The guess is the mix of the last sweeps' results whose moves most nearly cancel.
/// </remarks>
/// <param name="weights">By effect, its information.</param>
internal sealed class SweepAccelerator(double[] weights)
{
    private const int Memory = 12;

    // As a share of each diagonal entry. It keeps moves that are nearly alike from being set against each other.
    private const double Ridge = 1e-8;

    // A move with so many times the square of the one before shows that a guess has misled.
    private const double Setback = 4;

    private readonly List<Sweep> _sweeps = [];

    /// <param name="before">All the effects, as the latest sweep found them.</param>
    /// <param name="after">As it left them.</param>
    /// <returns>What to add to the effects; null if there is no guess yet.</returns>
    public double[]? Leap(double[] before, double[] after)
    {
        double[] move = [.. after.Select((effect, i) => (effect - before[i]) * Math.Sqrt(weights[i]))];
        if (_sweeps is [.., var last] && Vectors.Dot(move, move) > Setback * Vectors.Dot(last.Move, last.Move))
            _sweeps.Clear();
        if (_sweeps.Count == Memory)
            _sweeps.RemoveAt(0);
        _sweeps.Add(new Sweep(after, move));
        if (_sweeps.Count == 1)
            return null;

        var leap = new double[after.Length];
        foreach (var (sweep, share) in _sweeps.Zip(Shares()))
        {
            for (int i = 0; i < leap.Length; i++)
                leap[i] += share * (sweep.Result[i] - after[i]);
        }

        return leap.All(double.IsFinite) ? leap : null;
    }

    /// <summary>They sum to 1, and make the square of the mixed move least.</summary>
    private double[] Shares()
    {
        double Product(int i, int j) => Vectors.Dot(_sweeps[i].Move, _sweeps[j].Move) * (i == j ? 1 + Ridge : 1);
        var products = Matrix<double>.Build.Dense(_sweeps.Count, _sweeps.Count, Product);
        var shares = products.Solve(Vector<double>.Build.Dense(_sweeps.Count, 1));
        return [.. shares / shares.Sum()];
    }

    private sealed record Sweep(double[] Result, double[] Move);
}
