namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// A computed figure, and how far from the model's exact one it may be. Errors add up, whatever their signs.
/// </summary>
internal readonly record struct Estimate(double Value, double Error = 0)
{
    /// <summary>A figure of a fine lattice, whose error is taken as its distance from that of a coarse one.</summary>
    public static Estimate Between(double coarse, double fine) => new(fine, Math.Abs(fine - coarse));

    public static Estimate operator +(Estimate a, Estimate b) => new(a.Value + b.Value, a.Error + b.Error);

    public static Estimate operator -(Estimate a, Estimate b) => new(a.Value - b.Value, a.Error + b.Error);

    public static Estimate operator *(double factor, Estimate a) => new(factor * a.Value, Math.Abs(factor) * a.Error);

    public static Estimate operator /(Estimate a, Estimate b)
    {
        double ratio = a.Value / b.Value;
        return new(ratio, (a.Error + Math.Abs(ratio) * b.Error) / Math.Abs(b.Value));
    }

    /// <summary>The figure held between two bounds. One that is surely beyond a bound has no error left.</summary>
    public Estimate Clamp(double lowest, double highest)
    {
        double held = Math.Clamp(Value, lowest, highest);
        return new(held, Math.Max(0, Error - Math.Abs(Value - held)));
    }

    public Estimate SquareRoot()
    {
        double root = Math.Sqrt(Math.Max(0, Value));
        return new(root, double.IsFinite(root) ? Math.Sqrt(root * root + Error) - root : 0);
    }
}
