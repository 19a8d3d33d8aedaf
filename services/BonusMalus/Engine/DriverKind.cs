namespace Ratewright.BonusMalus.Engine;

/// <summary>The drivers who share one risk factor Θ, as a node of a quadrature rule.</summary>
/// <param name="Weight">Their share of all drivers.</param>
internal readonly record struct DriverKind(double Factor, double Weight)
{
    // A driver with more claims a year than this is in the worst class all the same.
    private const double HighestFrequency = 40;

    // The nodes reach from ln Θ = −16, or from where the density is e^−32 of its peak, to where it is that again.
    private const double LowestLogFactor = -16;
    private const double LowestLogDensity = -32;

    private const double FineSpacing = 0.1;

    public static DriverKind Average => new(Factor: 1, Weight: 1);

    /// <summary>Their accidents per year, given the mean of all drivers.</summary>
    public double Frequency(double mean) => Math.Min(Factor * mean, HighestFrequency);

    /// <summary>
    /// The trapezoid rule in ln Θ, which converges geometrically on the density of a gamma of mean 1.
    /// </summary>
    /// <param name="widestSpacing">Of the nodes, in ln Θ.</param>
    public static DriverKind[] OfGamma(double shape, double widestSpacing = FineSpacing)
    {
        Require.That(shape is >= 1e-3 and <= 1e12, "shape", $"must be from 0.001 to 1e12, not {shape}");
        double spacing = Math.Min(widestSpacing, 0.5 / Math.Sqrt(shape));
        double LogDensity(int node) => shape * (node * spacing - Exponential.MinusOne(node * spacing));

        int first = 0;
        while (first * spacing > LowestLogFactor && LogDensity(first) > LowestLogDensity)
            first--;
        List<DriverKind> kinds = [];
        for (int node = first; node <= 0 || LogDensity(node) > LowestLogDensity; node++)
            kinds.Add(new DriverKind(Math.Exp(node * spacing), Math.Exp(LogDensity(node))));

        // Drivers below the first node hardly ever claim, and their weights form a geometric series.
        if (first * spacing <= LowestLogFactor)
            kinds[0] = kinds[0] with { Weight = kinds[0].Weight / (1 - Math.Exp(-shape * spacing)) };
        double total = kinds.Sum(kind => kind.Weight);
        return [.. kinds.Select(kind => kind with { Weight = kind.Weight / total })];
    }
}
