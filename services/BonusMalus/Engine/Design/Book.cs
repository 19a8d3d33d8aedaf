namespace Ratewright.BonusMalus.Engine;

/// <summary>Drivers of all kinds spread over a ladder's classes, and the levels that they pay.</summary>
internal sealed record Book(Ladder Ladder, double[] Levels, Occupancy Drivers)
{
    /// <summary>E[(Θ − level)²].</summary>
    public double Error =>
        Drivers.MeanSquaredFactor
        + Levels.Mean(index => Drivers.Shares[index] * Levels[index] - 2 * Drivers.Risks[index]);

    public double MeanLevel => Drivers.Shares.Mean(index => Levels[index]);

    public double UnreportedShare => Drivers.UnreportedShare;

    /// <summary>
    /// From 1. The long run does not depend on it, so there it is the class nearest to an unknown driver's Θ of 1.
    /// </summary>
    public int EntryClass(DesignSettings settings)
    {
        if (settings.EntryClass is { } given)
            return given;

        int nearestToOne = Levels.Index().MinBy(level => Math.Abs(level.Item - 1)).Index;
        return 1 + (Ladder.LapseRate > 0 ? Ladder.Entry : nearestToOne);
    }

    public ScaleCandidate Describe(DesignSettings settings) =>
        new(
            Ladder.Classes,
            Ladder.Up,
            EntryClass(settings),
            Error,
            MeanLevel,
            UnreportedShare: null,
            Levels,
            Drivers.Shares,
            [.. Drivers.Risks.Zip(Drivers.Shares, (risk, share) => share > 0 ? risk / share : 0)]
        );
}
