using MathNet.Numerics;

namespace Ratewright.Reinsurance.Engine;

/// <summary>U(d), the chance of d deaths in a fatal accident, for d from 1 to the seats.</summary>
public sealed class DeathLaw
{
    private readonly Func<int, double[]> _probabilities;

    private DeathLaw(Func<int, double[]> probabilities) => _probabilities = probabilities;

    public static DeathLaw Uniform { get; } = Proportional(_ => 0);

    /// <summary>U(d + 1) = ratio × U(d).</summary>
    public static DeathLaw Geometric(double ratio)
    {
        Require.Fraction(ratio, "geometric.ratio");
        return Proportional(deaths => deaths * Math.Log(ratio));
    }

    /// <param name="mean">Before truncation.</param>
    public static DeathLaw Poisson(double mean)
    {
        Require.Positive(mean, "poisson.mean");
        return Proportional(deaths => deaths * Math.Log(mean) - SpecialFunctions.FactorialLn(deaths));
    }

    /// <param name="probabilities">For 1, 2, 3... deaths.</param>
    public static DeathLaw Table(IEnumerable<double> probabilities)
    {
        double[] table = Require.Distribution(probabilities, "table.probabilities");
        return new DeathLaw(seats =>
        {
            Require.That(
                table.Length <= seats,
                "deaths.table.probabilities",
                $"lists up to {table.Length} deaths for {seats} seats"
            );
            return [0, .. table, .. new double[seats - table.Length]];
        });
    }

    /// <summary>Indexed by deaths, from 0.</summary>
    internal double[] Probabilities(int seats) => _probabilities(seats);

    private static DeathLaw Proportional(Func<int, double> logWeight) =>
        new(seats =>
        {
            double[] logs = [.. Enumerable.Range(1, seats).Select(logWeight)];
            double peak = logs.Max();
            double total = logs.Sum(log => Math.Exp(log - peak));
            return [0, .. logs.Select(log => Math.Exp(log - peak) / total)];
        });
}
