namespace Ratewright.BonusMalus.Engine;

/// <summary>What is known of how much drivers differ, as the gamma shape of their risk factor.</summary>
public sealed record DriverMix
{
    // Longer histories are those of fleets, whose years do not follow one another.
    private const double LongestHistory = 20;

    private DriverMix() { }

    /// <summary>Nothing is known, so all are taken to have the mean frequency.</summary>
    public static DriverMix Unknown { get; } = new();

    /// <summary>The shape of all accidents, if it is known.</summary>
    internal double? TrueShape { get; private init; }

    /// <summary>
    /// The shape of a negative binomial fitted to the reported claims, if the true one is to be found.
    /// </summary>
    internal double? ReportedShape { get; private init; }

    /// <summary>The length of the histories that were fitted: part of a year, or whole years.</summary>
    internal double Years { get; private init; }

    /// <summary>The shape of all accidents is known.</summary>
    public static DriverMix OfAccidents(double shape) => new() { TrueShape = Require.Positive(shape, "shape") };

    /// <summary>Only the shape of the reported claims is known, which hunger has distorted.</summary>
    /// <param name="years">The usual length of the histories that it was fitted to.</param>
    public static DriverMix OfReportedClaims(double shape, double years)
    {
        Require.Positive(years, "years");
        return new DriverMix
        {
            ReportedShape = Require.Positive(shape, "shape"),
            Years = years <= 1 ? years : Math.Min(Math.Round(years), LongestHistory),
        };
    }
}
