namespace Ratewright.Numerics;

/// <summary>A distribution for the cost X ≥ 0 of one claim.</summary>
public abstract class Severity
{
    /// <summary>E X; infinite for a heavy enough tail.</summary>
    public double Mean => Layer(0, double.PositiveInfinity);

    /// <summary>P(X &gt; amount).</summary>
    public abstract double Survival(double amount);

    /// <summary>
    /// E min((X − attachment)+, top − attachment), the integral of the survival function. The top may be infinite.
    /// </summary>
    public abstract double Layer(double attachment, double top);

    /// <summary>E (X − attachment)+²; infinite for a heavy enough tail.</summary>
    public abstract double SquaredExcess(double attachment);

    /// <summary>The smallest amount that is exceeded with at most this probability.</summary>
    public abstract double InverseSurvival(double probability);

    /// <summary>
    /// P(X ≤ amount) and E[X; X ≤ amount]: how often, and how much, a driver with that retention pays.
    /// </summary>
    public virtual (double Probability, double Cost) Below(double amount) =>
        (1 - Survival(amount), Math.Max(0, Layer(0, amount) - amount * Survival(amount)));
}
