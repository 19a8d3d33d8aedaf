namespace Ratewright.BonusMalus.Engine;

/// <summary>A candidate's moves: one class down for a clean year, and the same step up for each claim.</summary>
/// <param name="Entry">The entry class, from 0. In the long run it changes nothing.</param>
/// <param name="LapseRate">The share of drivers who are replaced by entrants each year.</param>
internal sealed record Ladder(int Classes, int Up, int Entry, double LapseRate)
{
    public int Worst => Classes - 1;

    public int After(int from, int claims) => claims == 0 ? Math.Max(0, from - 1) : Math.Min(Worst, from + claims * Up);

    /// <summary>The fewest claims that lead to the worst class; more change nothing.</summary>
    public int ClaimsToWorst(int from) => Math.Max(1, (Worst - from + Up - 1) / Up);

    /// <summary>Each class's share of drivers who report so many claims a year in each class.</summary>
    /// <remarks>
    /// Weighing year t since entry by (1 − lapse)^t gives the long run of a chain in which each driver who leaves
    /// starts again in the entry class.
    /// </remarks>
    public double[] Shares(double[] reported)
    {
        using var reduction = new StateReduction(Classes, chanceOfEnding: 0);
        for (int from = 0; from < Classes; from++)
        {
            double[] chances = MarkovChain.Chances(reported[from], ClaimsToWorst(from) + 1);
            for (int claims = 0; claims < chances.Length; claims++)
                reduction.AddMove(from, After(from, claims), (1 - LapseRate) * chances[claims]);
            reduction.AddMove(from, Entry, LapseRate);
        }

        reduction.EliminateStates();
        double[] weights = reduction.StationaryWeights();
        double total = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / total);
    }
}
