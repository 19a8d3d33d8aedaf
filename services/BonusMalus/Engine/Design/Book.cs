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
    public int EntryClass(DesignSettings settings) =>
        settings.EntryClass
        ?? 1 + (Ladder.LapseRate > 0 ? Ladder.Entry : Levels.Index().MinBy(level => Math.Abs(level.Item - 1)).Index);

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

/// <summary>Where drivers are, summed over their kinds.</summary>
internal sealed class Occupancy(int classes)
{
    /// <summary>By class.</summary>
    public double[] Shares { get; } = new double[classes];

    /// <summary>By class, Σ Θ × share.</summary>
    public double[] Risks { get; } = new double[classes];

    /// <summary>E Θ².</summary>
    public double MeanSquaredFactor { get; private set; }

    /// <summary>Of all accidents. Each kind has them in proportion to its Θ, whose mean is 1.</summary>
    public double UnreportedShare { get; private set; }

    /// <param name="shares">Of the kind's drivers, by class.</param>
    /// <param name="unreportedShare">Of the kind's accidents.</param>
    public void Add(DriverKind kind, double[] shares, double unreportedShare)
    {
        Shares.Add(kind.Weight, shares);
        Risks.Add(kind.Weight * kind.Factor, shares);
        MeanSquaredFactor += kind.Weight * kind.Factor * kind.Factor;
        UnreportedShare += kind.Weight * kind.Factor * unreportedShare;
    }
}
