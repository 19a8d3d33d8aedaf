using System.Runtime.CompilerServices;

namespace Ratewright.BonusMalus.Engine;

/// <summary>A system's yearly moves when each state has its own Poisson frequency of reported claims.</summary>
internal sealed class MarkovChain
{
    private readonly int[] _recurrent;

    // By state and number of claims: where a driver goes, and the chance of it.
    private readonly int[][] _next;
    private readonly double[][] _chances;

    public MarkovChain(BonusMalusSystem system, Func<int, double> frequency)
    {
        _recurrent = system.Recurrent;
        _next = new int[system.States.Count][];
        _chances = new double[system.States.Count][];
        for (int state = 0; state < _next.Length; state++)
        {
            _next[state] = (int[])system.States[state].Next;
            _chances[state] = Chances(frequency(state), _next[state].Length);
        }
    }

    /// <summary>Poisson probabilities of 0, 1, 2... claims; the last entry holds that many or more.</summary>
    public static double[] Chances(double mean, int entries)
    {
        const double Negligible = 1e-17;
        var chances = new double[entries];
        int last = entries - 1;
        double chance = Math.Exp(-mean);

        // The last entry is summed term by term, since 1 less the others would lose a small tail.
        for (int claims = 0; claims < last || claims <= mean || chance > Negligible * chances[last]; claims++)
        {
            chances[Math.Min(claims, last)] += chance;
            chance *= mean / (claims + 1);
        }

        return chances;
    }

    /// <summary>The distribution a year later.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Advance(double[] shares)
    {
        var later = new double[shares.Length];
        for (int state = 0; state < shares.Length; state++)
        {
            for (int claims = 0; claims < _next[state].Length; claims++)
                later[_next[state][claims]] += shares[state] * _chances[state][claims];
        }

        return later;
    }

    /// <summary>Each state's share of drivers in the long run.</summary>
    public double[] Stationary()
    {
        using var reduction = Reduce(_recurrent, discount: 1);
        double[] weights = reduction.StationaryWeights();
        double total = weights.Sum();
        var shares = new double[_next.Length];
        for (int place = 0; place < weights.Length; place++)
            shares[_recurrent[place]] = weights[place] / total;
        return shares;
    }

    /// <summary>Lemaire's equation 1: v = cost + discount · P · v.</summary>
    public double[] DiscountedCosts(double[] yearlyCost, double discount)
    {
        using var reduction = Reduce([.. Enumerable.Range(0, _next.Length)], discount);
        return reduction.TotalCosts(yearlyCost);
    }

    /// <param name="states">A set that no move leaves.</param>
    private StateReduction Reduce(int[] states, double discount)
    {
        var placeOf = new int[_next.Length];
        for (int place = 0; place < states.Length; place++)
            placeOf[states[place]] = place;

        var reduction = new StateReduction(states.Length, chanceOfEnding: 1 - discount);
        foreach (int state in states)
        {
            for (int claims = 0; claims < _next[state].Length; claims++)
                reduction.AddMove(placeOf[state], placeOf[_next[state][claims]], discount * _chances[state][claims]);
        }

        reduction.EliminateStates();
        return reduction;
    }
}
