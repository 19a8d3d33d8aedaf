using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The binomial family's row: the loss n·ln(1 + exp η) − y·η, its negative slope and its curvature.</summary>
/// <remarks>Everything is worked out from exp(−|η|), which cannot overflow.</remarks>
internal static class Logistic
{
    public static double Chance(double logOdds) => 1 / (1 + Math.Exp(-logOdds));

    public static (double Loss, double Slope, double Curvature) Row(double events, double trials, double eta)
    {
        double smallerOdds = Math.Exp(-Math.Abs(eta));
        double likelier = 1 / (1 + smallerOdds);
        double rarer = smallerOdds * likelier;
        double loss = trials * (Math.Max(eta, 0) - Math.Log(likelier)) - events * eta;
        return (loss, events - trials * (eta > 0 ? likelier : rarer), trials * likelier * rarer);
    }

    /// <summary><see cref="Row"/> on a vector of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (Vector<double> Loss, Vector<double> Slope, Vector<double> Curvature) Rows(
        Vector<double> events,
        Vector<double> trials,
        Vector<double> eta
    )
    {
        var smallerOdds = VectorExponential.Of(-Vector.Abs(eta));
        var likelier = Vector<double>.One / (Vector<double>.One + smallerOdds);
        var rarer = smallerOdds * likelier;
        var loss = trials * (Vector.Max(eta, Vector<double>.Zero) - Vector.Log(likelier)) - events * eta;
        var chance = Vector.ConditionalSelect(Vector.GreaterThan(eta, Vector<double>.Zero), likelier, rarer);
        return (loss, events - trials * chance, trials * likelier * rarer);
    }
}
