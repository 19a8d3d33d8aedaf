using MathNet.Numerics.LinearAlgebra;

namespace Ratewright.BonusMalus.Engine;

/// <summary>A limit on a step: normal · step ≤ room.</summary>
/// <param name="Room">0 or more, so that standing still is allowed.</param>
internal sealed record StepLimit(Vector<double> Normal, double Room);

/// <param name="Multiplier">Of the equality.</param>
/// <param name="LimitMultipliers">Of each limit; 0 where it does not bind.</param>
internal sealed record QuadraticStep(Vector<double> Move, double Multiplier, double[] LimitMultipliers);

/// <summary>
/// Minimises gradient · step + ½ step · curvature · step, with equality · step = 0 and within linear limits.
/// </summary>
/// <remarks>
/// The primal active-set method, from standing still. Every step on the way is within the limits, and better than the
/// last.
/// </remarks>
/// <param name="curvature">Positive definite.</param>
internal sealed class QuadraticProgram(
    Matrix<double> curvature,
    Vector<double> gradient,
    Vector<double> equality,
    IReadOnlyList<StepLimit> limits
)
{
    // Moves and multipliers below this are rounding.
    private const double Negligible = 1e-12;

    public QuadraticStep Solve()
    {
        var move = Vector<double>.Build.Dense(gradient.Count);
        var best = new QuadraticStep(move, 0, new double[limits.Count]);
        List<int> binding = [];

        // Each round binds or frees one limit. The bound ends a cycle among limits that meet at one point.
        for (int round = 0; round < 10 * (limits.Count + 1); round++)
        {
            var onward = SolveWith(binding, move);
            if (!double.IsFinite(onward.Move.Sum()))
                break;
            var (share, blocking) = Reach(move, onward.Move, binding);
            move += share * onward.Move;
            best = onward with { Move = move };
            if (blocking is { } limit)
                binding.Add(limit);
            else if (onward.LimitMultipliers.Min() < -Negligible)
                binding.Remove(onward.LimitMultipliers.Index().MinBy(multiplier => multiplier.Item).Index);
            else
                break;
        }

        return best;
    }

    /// <summary>The best further move that keeps the equality and the binding limits as they are.</summary>
    private QuadraticStep SolveWith(List<int> binding, Vector<double> move)
    {
        int size = gradient.Count;
        var normals = Matrix<double>.Build.DenseOfRowVectors([
            equality,
            .. binding.Select(limit => limits[limit].Normal),
        ]);
        var system = Matrix<double>.Build.Dense(size + normals.RowCount, size + normals.RowCount);
        system.SetSubMatrix(0, 0, curvature);
        system.SetSubMatrix(size, 0, normals);
        system.SetSubMatrix(0, size, normals.Transpose());
        var downhill = Vector<double>.Build.Dense(system.RowCount);
        downhill.SetSubVector(0, size, -(gradient + curvature * move));

        var solution = system.LU().Solve(downhill);
        var multipliers = new double[limits.Count];
        foreach (var (place, limit) in binding.Index())
            multipliers[limit] = solution[size + 1 + place];
        return new QuadraticStep(solution.SubVector(0, size), solution[size], multipliers);
    }

    /// <summary>The share of a further move that the limits allow, and the limit that stops it.</summary>
    private (double Share, int? Blocking) Reach(Vector<double> move, Vector<double> onward, List<int> binding)
    {
        (double Share, int? Blocking) reach = (1, null);
        foreach (var (index, limit) in limits.Index())
        {
            double approach = limit.Normal * onward;
            if (binding.Contains(index) || approach <= Negligible)
                continue;
            double share = Math.Max(0, limit.Room - limit.Normal * move) / approach;
            if (share < reach.Share)
                reach = (share, index);
        }

        return reach;
    }
}
