namespace Ratewright.BonusMalus.Engine;

/// <summary>
/// Estimates a request's arithmetic before it starts, so that one that would run for hours is refused at once.
/// </summary>
public static class ChainWork
{
    // Typical counts: rounds of Lemaire's two equations, and rounds of the correction for unreported claims.
    private const int HungerRounds = 20;
    private const int CorrectionRounds = 30;

    /// <summary>The operations that solving one hunger problem takes.</summary>
    public static double OfHunger(BonusMalusSystem system) => HungerRounds * system.WorkToSolve;

    /// <exception cref="InputException">The work is past the limit.</exception>
    public static void Check(double operations, string field, Calculation calculation)
    {
        double millions = operations / 1e6;
        long limit = calculation.Limits.ChainWork;
        if (millions > limit)
            throw Limits.Exceeded(
                field,
                $"solving it would take about {millions:N0} million operations, more",
                limit,
                nameof(Limits.ChainWork)
            );
    }

    /// <summary>
    /// Each kind of driver is solved at its own frequency and, for the efficiency, on either side of it.
    /// </summary>
    internal static double OfCohort(BonusMalusSystem system, int kinds, int years) =>
        kinds * (3 * system.WorkToSolve + (double)years * system.States.Sum(state => state.Next.Count));

    /// <summary>Each round starts from the last one's retentions, which saves about half of Lemaire's rounds.</summary>
    internal static double OfCorrection(BonusMalusSystem system, int kinds) =>
        kinds * CorrectionRounds * OfHunger(system) / 2;

    /// <summary>
    /// An upper bound for one <see cref="StateReduction"/>: each state's exits are handed to the states before it.
    /// </summary>
    internal static double OfReduction(IReadOnlyList<MarkovState> states)
    {
        // The earlier states that a driver can reach from this state or a later one.
        HashSet<int> exits = [];
        double operations = 0;
        for (int state = states.Count - 1; state >= 0; state--)
        {
            exits.Remove(state);
            exits.UnionWith(states[state].Next.Where(next => next < state));
            operations += states.Count + (double)state * (exits.Count + 2);
        }

        return operations;
    }
}
