namespace Ratewright.Numerics;

public static class Exponential
{
    /// <summary>
    /// exp(x) − 1 to full precision. Math.NET's stops its series at about seven digits, and .NET's subtracts.
    /// </summary>
    public static double MinusOne(double x) =>
        Math.Abs(x) < 1 ? 2 * Math.Exp(x / 2) * Math.Sinh(x / 2) : Math.Exp(x) - 1;
}
