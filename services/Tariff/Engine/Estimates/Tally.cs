namespace Ratewright.Tariff.Engine;

/// <summary>
/// A sum over claims, with what its uncertainty needs: as a compound Poisson total, its variance is the sum of the
/// squares.
/// </summary>
internal readonly record struct Tally(double Sum, double Squares)
{
    /// <summary>The mean claim, with each weighted by its size: Σx² / Σx.</summary>
    public double TypicalClaim => Sum > 0 ? Squares / Sum : 0;

    public static Tally operator +(Tally left, Tally right) => new(left.Sum + right.Sum, left.Squares + right.Squares);

    /// <summary>Some claims of equal size.</summary>
    public static Tally Of(double total, int claims) => new(total, claims > 0 ? total * total / claims : 0);

    public static Tally Total(IEnumerable<Tally> parts) => parts.Aggregate(default(Tally), (sum, part) => sum + part);
}
