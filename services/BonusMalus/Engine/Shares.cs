namespace Ratewright.BonusMalus.Engine;

/// <summary>Figures of a distribution over a system's states.</summary>
internal static class Shares
{
    public static double Mean(this double[] shares, Func<int, double> figure)
    {
        double sum = 0;
        for (int state = 0; state < shares.Length; state++)
            sum += shares[state] * figure(state);
        return sum;
    }

    public static double MeanLevel(this BonusMalusSystem system, double[] shares) =>
        shares.Mean(state => system.States[state].Level);

    /// <summary>The premium's coefficient of variation.</summary>
    public static double Variation(this BonusMalusSystem system, double[] shares)
    {
        double mean = system.MeanLevel(shares);
        return Math.Sqrt(shares.Mean(state => Math.Pow(system.States[state].Level - mean, 2))) / mean;
    }

    public static double[] ByClass(this BonusMalusSystem system, double[] shares)
    {
        var classes = new double[system.Rules.Classes.Count];
        for (int state = 0; state < shares.Length; state++)
            classes[system.States[state].Class] += shares[state];
        return classes;
    }

    public static void Add(this double[] total, double weight, double[] shares)
    {
        for (int state = 0; state < shares.Length; state++)
            total[state] += weight * shares[state];
    }
}
