namespace Ratewright.Tariff.Engine.Demand;

/// <summary>What an optimum must keep enough of.</summary>
internal enum Measure
{
    Retention,
    Volume,
}

/// <summary>The least that must be kept: of offers or years, or of premium.</summary>
internal readonly record struct Floor(Measure Measure, double Amount)
{
    // Sums that are equal on paper may differ by this share, through the order of their terms.
    private const double Rounding = 1e-12;

    /// <summary>The least amount that counts as reaching it.</summary>
    public double Least => Amount * (1 - Rounding);

    public static double AmountOf(Outcome outcome, Measure measure) =>
        measure == Measure.Retention ? outcome.Kept : outcome.Premium;

    public double AmountOf(Outcome outcome) => AmountOf(outcome, Measure);

    public bool IsMetBy(Outcome outcome) => AmountOf(outcome) >= Least;
}

/// <summary>Which prices may be chosen, and what must be kept.</summary>
internal sealed record OptimiseSettings
{
    private const int MostMultipliers = 201;
    private const int GridDecimals = 12;

    /// <summary>The lowest and the highest multiplier.</summary>
    public IReadOnlyList<double> Range { get; init; } = [0.9, 1.1];

    public double Step { get; init; } = 0.01;

    public double? MinRetention { get; init; }

    public double? MinVolume { get; init; }

    /// <summary>On each offer's previous premium.</summary>
    public ChangeLimits Limits { get; init; } = new(null, null);

    /// <summary>The offers' column of the new-business price; empty for none.</summary>
    public string Ceiling { get; init; } = "";

    public IReadOnlyList<string> By { get; init; } = [];

    public bool HasLimits => (Limits.MaxIncrease ?? Limits.MaxDecrease) is not null;

    /// <summary>The multipliers, rising.</summary>
    /// <exception cref="InputException">A setting is out of range.</exception>
    public double[] CheckedGrid()
    {
        Require.That(
            Range is [> 0, _] && Range[0] < Range[1] && Range[1] <= 10,
            "optimise.range",
            "must be the lowest and the highest multiplier of the price, such as [0.9, 1.1]"
        );
        double steps = (Range[1] - Range[0]) / Require.Positive(Step, "optimise.step");
        double wholeSteps = Math.Round(steps);
        bool isWhole = Math.Abs(steps - wholeSteps) < 1e-6;
        Require.That(
            isWhole && wholeSteps is >= 1 and < MostMultipliers,
            "optimise.step",
            $"must divide the range into at most {MostMultipliers - 1} whole steps, but gives {steps:G6}"
        );
        Require.That(
            MinRetention is null || MinVolume is null,
            "optimise",
            "takes min_retention or min_volume, not both"
        );
        Require.BelowOne(MinRetention ?? 0, "optimise.min_retention");
        Require.NotNegative(MinVolume ?? 0, "optimise.min_volume");
        Require.Distinct(By, "optimise.by");
        Limits.Check("optimise");
        return Array.ConvertAll(Selection.All((int)wholeSteps + 1), step =>
            Math.Round(Range[0] + step * Step, GridDecimals)
        );
    }

    /// <param name="before">At the prices as they are.</param>
    public Floor FloorOf(Customers customers, Outcome before)
    {
        if (MinVolume is { } volume)
            return new Floor(Measure.Volume, volume);

        double kept = MinRetention is { } retention ? retention * customers.TotalWeight : before.Kept;
        return new Floor(Measure.Retention, kept);
    }
}
