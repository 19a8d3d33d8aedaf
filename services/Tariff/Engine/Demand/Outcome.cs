namespace Ratewright.Tariff.Engine.Demand;

/// <summary>What some customers are expected to bring.</summary>
/// <param name="Kept">The offers, or the years, that accept.</param>
internal readonly record struct Outcome(double Kept, double Premium, double Margin)
{
    public static Outcome operator +(Outcome left, Outcome right) =>
        new(left.Kept + right.Kept, left.Premium + right.Premium, left.Margin + right.Margin);

    public static Outcome operator -(Outcome left, Outcome right) =>
        new(left.Kept - right.Kept, left.Premium - right.Premium, left.Margin - right.Margin);
}
