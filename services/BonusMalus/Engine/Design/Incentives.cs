namespace Ratewright.BonusMalus.Engine;

/// <summary>What drivers weigh, with money counted in base premiums.</summary>
internal sealed class Incentives(DesignHunger hunger, double basePremium)
{
    public double Interest => hunger.Interest;

    /// <summary>
    /// For a first search: a spike of identical amounts is spread so widely that the error has no ripples from it.
    /// </summary>
    public KeptAccidents Blurred { get; } = new(hunger.Sizes, basePremium, spacing: 0.5);

    /// <summary>
    /// For searching: a spike of identical amounts is spread over some ±7%, so that no retention catches on it.
    /// </summary>
    public KeptAccidents Smooth { get; } = new(hunger.Sizes, basePremium, spacing: 0.05);

    /// <summary>For the figures reported. A smooth distribution is kept to about 1e-7.</summary>
    public KeptAccidents Sharp { get; } = new(hunger.Sizes, basePremium, spacing: 0.002);
}
