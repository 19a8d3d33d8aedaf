using System.Buffers;
using System.Runtime.CompilerServices;

namespace Ratewright.BonusMalus.Engine;

/// <summary>
/// Solves a Markov chain's linear systems by taking its states out one by one, from the last to the first.
/// </summary>
/// <remarks>
/// The method (Grassmann, Taksar and Heyman, 1985) never subtracts, so the rarest states keep their digits. A driver
/// descends to few states, so eliminating from the worst costs about n². Discounting is a chance that the chain ends.
/// </remarks>
internal sealed class StateReduction : IDisposable
{
    // Stands in for a chance of leaving a state that has underflowed.
    private const double LeastChance = 1e-200;

    // Stationary weights are scaled down when one passes this.
    private const double LargeWeight = 1e50;

    private readonly int _states;

    // The chances of moving, row by row. A state's row and column stay as they were when it was taken out.
    private readonly double[] _moves;

    // By state, the chance that the chain ends; once the state is taken out, also that of moving to an earlier one.
    private readonly double[] _leaving;

    public StateReduction(int states, double chanceOfEnding)
    {
        _states = states;
        _moves = ArrayPool<double>.Shared.Rent(states * states);
        Array.Clear(_moves, 0, states * states);
        _leaving = new double[states];
        Array.Fill(_leaving, chanceOfEnding);
    }

    public void AddMove(int from, int to, double chance) => Move(from, to) += chance;

    /// <summary>
    /// Takes out each state in turn, and sends those who would enter it straight on to where they would go next.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void EliminateStates()
    {
        var exits = new int[_states];
        for (int state = _states - 1; state >= 0; state--)
        {
            double ending = _leaving[state];
            int exitCount = 0;
            for (int to = 0; to < state; to++)
            {
                if (Move(state, to) > 0)
                {
                    exits[exitCount++] = to;
                    _leaving[state] += Move(state, to);
                }
            }

            _leaving[state] = Math.Max(_leaving[state], LeastChance);
            for (int from = 0; from < state; from++)
            {
                if (Move(from, state) == 0)
                    continue;
                double visits = Move(from, state) / _leaving[state];
                foreach (int to in exits.AsSpan(0, exitCount))
                    Move(from, to) += visits * Move(state, to);
                _leaving[from] += visits * ending;
            }
        }
    }

    /// <summary>The long-run shares, up to a common factor: what flows into each state equals what leaves it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] StationaryWeights()
    {
        var weights = new double[_states];
        weights[0] = 1;
        for (int state = 1; state < _states; state++)
        {
            double inflow = 0;
            for (int from = 0; from < state; from++)
                inflow += weights[from] * Move(from, state);
            double weight = inflow / _leaving[state];
            weights[state] = weight;
            if (weight > LargeWeight)
            {
                for (int known = 0; known <= state; known++)
                    weights[known] /= weight;
            }
        }

        return weights;
    }

    /// <summary>From each state, the expected sum of the yearly costs until the chain ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] TotalCosts(double[] yearlyCosts)
    {
        // First hand each state's cost to the states that pass through it, in the order of elimination.
        double[] costs = [.. yearlyCosts];
        for (int state = _states - 1; state > 0; state--)
        {
            for (int from = 0; from < state; from++)
                costs[from] += Move(from, state) / _leaving[state] * costs[state];
        }

        // Each state's total then follows from those of the earlier states.
        for (int state = 0; state < _states; state++)
        {
            for (int to = 0; to < state; to++)
                costs[state] += Move(state, to) * costs[to];
            costs[state] /= _leaving[state];
        }

        return costs;
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_moves);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref double Move(int from, int to) => ref _moves[from * _states + to];
}
