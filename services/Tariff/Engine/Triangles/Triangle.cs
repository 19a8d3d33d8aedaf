namespace Ratewright.Tariff.Engine.Projections;

/// <param name="Peril">Empty for all perils together.</param>
internal readonly record struct TriangleCell(string Origin, double Age, double Amount, string Peril = "");

/// <summary>What a triangle's amounts are.</summary>
internal enum TriangleForm
{
    /// <summary>What was added at each age.</summary>
    Incremental,

    /// <summary>The total up to each age.</summary>
    Cumulative,
}

/// <summary>What a triangle holds.</summary>
internal enum TriangleMeasure
{
    /// <summary>The amounts of a triangle that was given.</summary>
    Unspecified,
    Paid,
    Incurred,
    ReportedClaims,
    ClaimsWithCost,
}

/// <summary>One origin of a triangle.</summary>
/// <param name="Totals">Cumulative, by age up to the latest that it has reached. NaN where unknown.</param>
internal sealed record TriangleRow(string Origin, double[] Totals)
{
    /// <summary>Its age and total on a last diagonal that falls between the triangle's ages; mostly null.</summary>
    public (double Age, double Total)? ShortEnd { get; init; }

    /// <summary>The part of its totals that was paid before the extract starts, and is estimated.</summary>
    public double Unobserved { get; init; }

    public double Latest => ShortEnd?.Total ?? Totals[^1];
}

/// <summary>One peril's cumulative claims, by origin and age.</summary>
/// <param name="Peril">Empty for all perils together.</param>
internal sealed record Triangle(string Peril, double[] Ages, TriangleRow[] Rows)
{
    public TriangleMeasure Measure { get; init; }

    /// <summary>
    /// Where the valuation cuts the latest origin short, the triangle of the same part of every origin; else null.
    /// </summary>
    public Triangle? SamePart { get; init; }

    /// <summary>Where the origins' losses fall at different times of their years, its months; else null.</summary>
    public MonthsOfLoss? ByMonth { get; init; }

    public bool IsCount => Measure is TriangleMeasure.ReportedClaims or TriangleMeasure.ClaimsWithCost;

    /// <summary>How a message names it, as in "the injury triangle".</summary>
    public string Name => Peril.Length > 0 ? $"{Peril} triangle" : "triangle";
}
