namespace Ratewright.BonusMalus.Engine;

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
