using System.Buffers;
using System.Runtime.CompilerServices;

namespace Ratewright.BonusMalus.Engine;

/// <summary>A system's yearly moves when each state has its own Poisson frequency of reported claims.</summary>
/// <remarks>
/// Both linear systems are solved by state reduction (Grassmann, Taksar and Heyman, 1985), which never subtracts, so that
/// the rarest states keep their digits. A driver descends to few states, so eliminating from the worst costs about n².
/// </remarks>
internal sealed class MarkovChain(BonusMalusSystem system, Func<int, double> frequency)
{
    private readonly int[][] _next = [.. system.States.Select(state => (int[])state.Next)];
    private readonly double[][] _chances =
    [
        .. system.States.Select((state, i) => Chances(frequency(i), state.Next.Count)),
    ];

    /// <summary>Poisson probabilities of 0, 1, 2... claims; the last entry holds that many or more.</summary>
    public static double[] Chances(double mean, int entries)
    {
        var chances = new double[entries];
        double p = Math.Exp(-mean);
        for (int k = 0; k < entries - 1 || k <= mean || p > 1e-17 * chances[^1]; p *= mean / ++k)
            chances[Math.Min(k, entries - 1)] += p;
        return chances;
    }

    /// <summary>The distribution a year later.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Advance(double[] shares)
    {
        var later = new double[shares.Length];
        for (int state = 0; state < shares.Length; state++)
        {
            for (int k = 0; k < _next[state].Length; k++)
                later[_next[state][k]] += shares[state] * _chances[state][k];
        }

        return later;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Stationary()
    {
        int[] states = system.Recurrent;
        int n = states.Length;
        double[] matrix = Reduce(states, 1, new double[n], out double[] leaving),
            weights = new double[n];
        weights[0] = 1;
        for (int k = 1; k < n; k++)
        {
            double inflow = 0;
            for (int i = 0; i < k; i++)
                inflow += weights[i] * matrix[i * n + k];
            weights[k] = inflow / leaving[k];
            if (weights[k] > 1e50)
            {
                double scale = weights[k];
                for (int i = 0; i <= k; i++)
                    weights[i] /= scale;
            }
        }

        ArrayPool<double>.Shared.Return(matrix);
        var shares = new double[_next.Length];
        double total = weights.Sum();
        for (int k = 0; k < n; k++)
            shares[states[k]] = weights[k] / total;
        return shares;
    }

    /// <summary>Lemaire's equation 1: v = cost + discount · P · v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] DiscountedCosts(double[] yearlyCost, double discount)
    {
        int n = _next.Length;
        double[] values = [.. yearlyCost];
        double[] matrix = Reduce([.. Enumerable.Range(0, n)], discount, values, out double[] leaving);
        for (int k = 0; k < n; k++)
        {
            for (int j = 0; j < k; j++)
                values[k] += matrix[k * n + j] * values[j];
            values[k] /= leaving[k];
        }

        ArrayPool<double>.Shared.Return(matrix);
        return values;
    }

    /// <summary>Eliminates the states from the last to the first. Discounting is a chance of leaving the chain altogether.</summary>
    /// <returns>A rented matrix, each of whose rows and columns stands as it did when its state was eliminated.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Reduce(int[] states, double discount, double[] costs, out double[] leaving)
    {
        int n = states.Length;
        double[] matrix = ArrayPool<double>.Shared.Rent(n * n);
        Array.Clear(matrix, 0, n * n);
        int[] place = new int[_next.Length],
            below = new int[n];
        for (int i = 0; i < n; i++)
            place[states[i]] = i;
        for (int i = 0; i < n; i++)
        {
            for (int k = 0; k < _next[states[i]].Length; k++)
                matrix[i * n + place[_next[states[i]][k]]] += discount * _chances[states[i]][k];
        }

        leaving = new double[n];
        Array.Fill(leaving, 1 - discount);
        for (int k = n - 1; k >= 0; k--)
        {
            double lost = leaving[k];
            int moves = 0;
            for (int j = 0; j < k; j++)
            {
                if (matrix[k * n + j] > 0)
                    (below[moves++], leaving[k]) = (j, leaving[k] + matrix[k * n + j]);
            }

            leaving[k] = Math.Max(leaving[k], 1e-200);
            for (int i = 0; i < k; i++)
            {
                if (matrix[i * n + k] == 0)
                    continue;
                double via = matrix[i * n + k] / leaving[k];
                for (int m = 0; m < moves; m++)
                    matrix[i * n + below[m]] += via * matrix[k * n + below[m]];
                costs[i] += via * costs[k];
                leaving[i] += via * lost;
            }
        }

        return matrix;
    }
}
