namespace Ratewright.BonusMalus.Engine;

/// <summary>The drivers under a system.</summary>
/// <param name="Frequency">Their mean accidents per year.</param>
/// <param name="Shape">The gamma shape of their risk factor, if known.</param>
/// <param name="BasePremium">The premium at level 1, if given.</param>
/// <param name="PurePremium">Their mean cost of claims per year, if known.</param>
public sealed record Population(
    double Frequency,
    double? Shape = null,
    double? BasePremium = null,
    double? PurePremium = null
)
{
    /// <summary>The highest mean frequency that a system is analysed for.</summary>
    public const double HighestFrequency = 10;

    /// <summary>The given base premium, or the one at which a driver at the mean frequency pays the pure premium in the long run.</summary>
    /// <exception cref="InputException">A figure of the population is out of range.</exception>
    public double? BasePremiumUnder(BonusMalusSystem system)
    {
        Require.That(
            Require.Positive(Frequency, "frequency") <= HighestFrequency,
            "frequency",
            $"is in claims per year, so {Frequency} cannot be meant"
        );
        return BasePremium is { } given
            ? Require.Positive(given, "base_premium")
            : PurePremium / system.MeanLevel(new MarkovChain(system, _ => Frequency).Stationary());
    }

    /// <summary>Risk factors and their weights: the trapezoid rule in ln Θ, which converges geometrically on the gamma density.</summary>
    internal static (double Factor, double Weight)[] Drivers(double shape)
    {
        Require.That(shape is >= 1e-3 and <= 1e12, "shape", $"must be from 0.001 to 1e12, not {shape}");
        const double LogSmallest = -16;
        double spacing = Math.Min(0.1, 0.5 / Math.Sqrt(shape));
        double LogDensity(double u) => shape * (u - Exponential.MinusOne(u));

        int first = 0;
        while (first * spacing > LogSmallest && LogDensity(first * spacing) > -32)
            first--;
        List<(double Factor, double Weight)> nodes = [];
        for (int i = first; i <= 0 || LogDensity(i * spacing) > -32; i++)
            nodes.Add((Math.Exp(i * spacing), Math.Exp(LogDensity(i * spacing))));

        // Drivers below the first node hardly ever claim, and their weights form a geometric series.
        if (first * spacing <= LogSmallest)
            nodes[0] = (nodes[0].Factor, nodes[0].Weight / (1 - Math.Exp(-shape * spacing)));
        double total = nodes.Sum(node => node.Weight);
        return [.. nodes.Select(node => (node.Factor, node.Weight / total))];
    }
}
