namespace Ratewright.Frequency.Engine;

/// <summary>
/// Of 10,000 vehicles, 10^(4 − t·x) have x claims or more in a year, where 1/t = intercept + slope × frequency.
/// </summary>
public sealed record DepoidRule(string Name, double Intercept, double Slope)
{
    public static DepoidRule Provinces { get; } = new("provinces", 0.68, 3);

    public static DepoidRule Paris { get; } = new("paris", 0.84, 3.5);

    /// <summary>t at a frequency in claims per year.</summary>
    /// <exception cref="InputException">The constants give no usable t.</exception>
    public double Decay(double frequency)
    {
        double inverse = Intercept + Slope * frequency;
        Require.That(
            inverse is > 0.01 and < 1e9,
            "depoid",
            $"intercept + slope × frequency must be above 0.01, not {inverse}"
        );
        return 1 / inverse;
    }
}
