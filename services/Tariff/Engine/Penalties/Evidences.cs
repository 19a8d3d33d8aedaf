namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A term whose evidence can be had for any variance of its effects.</summary>
internal interface IEvidenceByVariance
{
    double EvidenceAt(double logVariance);
}

/// <summary>Arithmetic on evidence, which is the logarithm of a ratio of likelihoods.</summary>
internal static class Evidences
{
    /// <summary>Twenty to one. A term with so much is shrunk by its own data, and not by the other factors'.</summary>
    public const double Strong = 3;

    /// <summary>ln Σ exp, without overflow.</summary>
    public static double LogOfSum(double[] logarithms)
    {
        double largest = logarithms.Max();
        return largest + Math.Log(logarithms.Sum(own => Math.Exp(own - largest)));
    }

    /// <summary>The evidence that one of several equally likely hypotheses holds.</summary>
    public static double OfAny(double[] evidence) => LogOfSum(evidence) - Math.Log(evidence.Length);

    /// <summary>The chance of each of several hypotheses that were equally likely before the data.</summary>
    public static double[] Chances(double[] evidence)
    {
        double logTotal = LogOfSum(evidence);
        return Array.ConvertAll(evidence, own => Math.Exp(own - logTotal));
    }

    /// <summary>What stands in for a threshold: 0 up to one bound, 1 from the other, and straight between.</summary>
    public static double Ramp(double value, double from, double to) => Math.Clamp((value - from) / (to - from), 0, 1);
}
