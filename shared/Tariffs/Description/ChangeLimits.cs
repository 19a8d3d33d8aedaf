namespace Ratewright.Tariff.Engine;

/// <summary>How far a renewal's premium may move from its current one. A null is no limit.</summary>
/// <param name="Scale">
/// Multiplies the new premium first, so that the limits leave the portfolio's total as it is.
/// </param>
public sealed record ChangeLimits(double? MaxIncrease, double? MaxDecrease, double Scale = 1)
{
    /// <summary>A larger limit must have been written in per cent.</summary>
    private const double LargestIncrease = 3;

    /// <summary>The scale multiplies new business too.</summary>
    public bool ScalesNewBusiness { get; init; }

    /// <summary>A renewal never pays more than the same risk as new business, whatever the lower limit says.</summary>
    public bool NewBusinessCeiling { get; init; }

    /// <summary>The current premium is the one that was paid, and not the on-level one.</summary>
    public bool AgainstCharged { get; init; }

    /// <summary>The most that a renewal pays for each unit of its current premium.</summary>
    internal double Ceiling => 1 + (MaxIncrease ?? double.PositiveInfinity);

    /// <summary>The least.</summary>
    internal double Floor => 1 - (MaxDecrease ?? 1);

    internal double Hold(double premium, double current) => Math.Clamp(premium, Floor * current, Ceiling * current);

    /// <summary>What a renewal pays.</summary>
    internal double Apply(double newPremium, double current)
    {
        double held = Hold(Scale * newPremium, current);
        return NewBusinessCeiling ? Math.Min(held, NewBusiness(newPremium)) : held;
    }

    /// <summary>What new business pays.</summary>
    internal double NewBusiness(double newPremium) => ScalesNewBusiness ? Scale * newPremium : newPremium;

    internal void Check(string field)
    {
        Require.Positive(Scale, $"{field}.scale");
        Require.That(
            MaxIncrease is null or (>= 0 and <= LargestIncrease),
            $"{field}.max_increase",
            $"must be a share of the current premium, such as 0.15, not {MaxIncrease}"
        );
        Require.That(
            MaxDecrease is null or (>= 0 and < 1),
            $"{field}.max_decrease",
            $"must be a share of the current premium without a sign, such as 0.10, not {MaxDecrease}"
        );
    }
}
