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

    /// <summary>
    /// The given base premium, or the one at which a driver at the mean frequency pays the pure premium in the long
    /// run.
    /// </summary>
    /// <exception cref="InputException">A figure of the population is out of range.</exception>
    public double? BasePremiumUnder(BonusMalusSystem system)
    {
        CheckFrequency(Frequency);
        if (BasePremium is { } given)
            return Require.Positive(given, "base_premium");
        double[] shares = new MarkovChain(system, _ => Frequency).Stationary();
        return PurePremium / system.MeanLevel(shares);
    }

    internal static void CheckFrequency(double frequency)
    {
        Require.Positive(frequency, "frequency");
        Require.That(
            frequency <= HighestFrequency,
            "frequency",
            $"must be in claims per year, and at most {HighestFrequency}, not {frequency}"
        );
    }
}
