namespace Ratewright.BonusMalus.Engine;

/// <summary>Some levels, how each kind of driver answers them, and the book that results.</summary>
internal sealed record Outcome(Book Book, Conduct[] Conducts)
{
    public double[] Levels => Book.Levels;
}

/// <summary>All kinds of driver on one ladder, each hiding what it pays that kind to hide.</summary>
internal sealed class HungryDrivers(
    Ladder ladder,
    DriverKind[] kinds,
    Func<DriverKind, LadderDriver> driverOf,
    Calculation calculation
)
{
    // How near the mean level comes to 1, and a share of hidden accidents to its limit.
    private const double Accuracy = 1e-10;
    private const int MostTrials = 40;

    private readonly LadderDriver[] _drivers = [.. kinds.Select(driverOf)];

    /// <summary>The levels with only a share of their bonuses and maluses.</summary>
    public static double[] Flattened(double[] levels, double steepness) =>
        Array.ConvertAll(levels, level => 1 + steepness * (level - 1));

    /// <param name="near">An outcome of almost the same levels, whose retentions are a quicker start.</param>
    public Outcome Under(double[] levels, Outcome? near = null)
    {
        calculation.Iterate();
        var occupancy = new Occupancy(ladder.Classes);
        var conducts = new Conduct[kinds.Length];
        for (int kind = 0; kind < kinds.Length; kind++)
        {
            conducts[kind] = _drivers[kind].Respond(levels, near?.Conducts[kind].Retentions);
            occupancy.Add(kinds[kind], conducts[kind].Shares, conducts[kind].UnreportedShare);
        }

        return new Outcome(new Book(ladder, levels, occupancy), conducts);
    }

    /// <summary>The share of drivers whose retentions did not settle.</summary>
    public double Unsettled(Outcome outcome) =>
        kinds.Where((_, kind) => !outcome.Conducts[kind].Settled).Sum(kind => kind.Weight);

    /// <summary>Multiplies all levels so that their mean is 1, given what drivers then hide.</summary>
    public Outcome Balanced(double[] levels) =>
        Crossing(
            factor => Under([.. levels.Select(level => factor * level)]),
            outcome => outcome.Book.MeanLevel - 1,
            low: 1 / levels[^1],
            high: 1 / levels[0]
        );

    /// <summary>Balances the levels and, if too many accidents are then hidden, flattens them just enough.</summary>
    public Outcome Admissible(double[] levels, double? maxUnreported)
    {
        var balanced = Balanced(levels);
        if (maxUnreported is not { } limit || balanced.Book.UnreportedShare <= limit)
            return balanced;
        return Crossing(
            steepness => steepness == 1 ? balanced : Balanced(Flattened(balanced.Levels, steepness)),
            outcome => (outcome.Book.UnreportedShare + Accuracy) / limit - 1,
            low: 0,
            high: 1
        );
    }

    /// <summary>
    /// The outcome at which a gap passes 0, by secants from 1 that are kept inside a shrinking bracket.
    /// </summary>
    /// <param name="gapOf">
    /// Is −1 at 0, at most 0 at <paramref name="low"/>, and at least 0 at <paramref name="high"/>.
    /// </param>
    /// <returns>If the gap jumps over 0, the outcome just below the jump.</returns>
    private static Outcome Crossing(
        Func<double, Outcome> outcomeAt,
        Func<Outcome, double> gapOf,
        double low,
        double high
    )
    {
        (double Place, double Gap) last = (0, -1);
        double place = Math.Clamp(1, low, high);
        for (int trial = 0; trial < MostTrials; trial++)
        {
            var outcome = outcomeAt(place);
            double gap = gapOf(outcome);
            if (Math.Abs(gap) <= Accuracy)
                return outcome;
            if (gap < 0)
                low = place;
            else
                high = place;
            if (high - low <= Accuracy * high)
                break;

            double secant = place - gap * (place - last.Place) / (gap - last.Gap);
            last = (place, gap);
            place = secant > low && secant < high ? secant : (low + high) / 2;
        }

        return outcomeAt(low);
    }
}
