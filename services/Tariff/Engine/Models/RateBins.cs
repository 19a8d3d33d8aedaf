namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// Orders rates without a sort: those that share their first 12 bits, within 0.02% of each other, count as tied.
/// </summary>
internal readonly struct RateBins
{
    private const int DroppedBits = 52 - 12;

    private readonly int _lowest;

    /// <param name="rates">Above 0.</param>
    public RateBins(double[] rates)
    {
        _lowest = LeadingBits(rates.Min());
        Count = LeadingBits(rates.Max()) - _lowest + 1;
    }

    public int Count { get; }

    public int Of(double rate) => LeadingBits(rate) - _lowest;

    private static int LeadingBits(double rate) =>
        (int)(BitConverter.DoubleToInt64Bits(Math.Clamp(rate, 1e-30, 1e30)) >> DroppedBits);
}
