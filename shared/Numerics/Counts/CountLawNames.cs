namespace Ratewright.Numerics;

/// <summary>How messages name the distributions of claim counts.</summary>
public static class CountLawNames
{
    /// <summary>As it stands before the word "distribution".</summary>
    public static string InWords(this CountLaw law) =>
        law switch
        {
            CountLaw.Geometric => "geometric",
            CountLaw.NegativeBinomial => "negative binomial",
            CountLaw.PoissonInverseGaussian => "Poisson-inverse Gaussian",
            _ => law.ToString(),
        };
}
