using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Which information a pass gives as the curvature of the loss.</summary>
internal enum Curvature
{
    /// <summary>The second derivative, which Newton's method needs.</summary>
    Observed,

    /// <summary>Its expectation, from which standard errors come.</summary>
    Expected,
}

/// <summary>
/// A GLM family. A row has an observed total, an exposure and a rate exp(η); its mean is exposure × rate.
/// </summary>
/// <remarks>
/// The exposure is years for frequency and pure premium, and claims for severity. So summing rows into cells changes no
/// estimate. Each row gives a loss (half its deviance, up to a constant), its negative slope in η, and its curvature.
/// </remarks>
/// <param name="Power">
/// The variance is proportional to the rate to this power; 0 is the Gaussian family with the identity link.
/// </param>
/// <param name="Shape">Makes Poisson the negative binomial.</param>
internal readonly record struct Family(double Power, double? Shape = null)
{
    /// <summary>
    /// At η = 0 its curvatures are the exposures and its slopes the totals, so one pass tabulates both.
    /// </summary>
    public static Family Gaussian => new(0);

    public static Family Poisson => new(1);

    public static Family Gamma => new(2);

    /// <summary>With the logit link: the exposure is the trials, and the rate is the odds of an event.</summary>
    public static Family Binomial => new(1) { IsBinomial = true };

    public bool IsBinomial { get; private init; }

    public string Name =>
        this switch
        {
            { IsBinomial: true } => "binomial",
            { Shape: not null } => "negative_binomial",
            { IsOfCounts: true } => "poisson",
            { IsGamma: true } => "gamma",
            _ => "tweedie",
        };

    /// <summary>Poisson or negative binomial, which have no dispersion to estimate.</summary>
    public bool IsOfCounts => Power == 1;

    public bool IsGamma => Power == 2;

    /// <summary>The observed and expected information are the same.</summary>
    public bool IsCanonical => Power <= 1 && Shape is null;

    public (double Loss, double Slope, double Curvature) Row(
        double observed,
        double exposure,
        double eta,
        Curvature kind
    )
    {
        if (Power == 0)
            return (0, observed - exposure * eta, exposure);

        double mean = exposure * Math.Exp(eta);
        if (Shape is { } shape)
        {
            // The variance over the mean.
            double spread = 1 + mean / shape;
            double curvature =
                kind == Curvature.Expected ? mean / spread : mean * (1 + observed / shape) / (spread * spread);
            return ((observed + shape) * Math.Log(spread) - observed * eta, (observed - mean) / spread, curvature);
        }

        if (IsOfCounts)
            return IsBinomial ? Logistic.Row(observed, exposure, eta) : (mean - observed * eta, observed - mean, mean);

        // The score weighs a row by rate^(1 − power).
        double weight = Math.Exp((1 - Power) * eta);
        double fitted = mean * weight;
        double actual = observed * weight;
        double loss = IsGamma ? actual + exposure * eta : fitted / (2 - Power) + actual / (Power - 1);
        return (
            loss,
            actual - fitted,
            kind == Curvature.Expected ? fitted : (2 - Power) * fitted + (Power - 1) * actual
        );
    }

    /// <summary><see cref="Row"/> on a vector of rows. The binomial has <see cref="Logistic.Rows"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (Vector<double> Loss, Vector<double> Slope, Vector<double> Curvature) Rows(
        Vector<double> observed,
        Vector<double> exposure,
        Vector<double> eta,
        Curvature kind
    )
    {
        if (Power == 0)
            return (Vector<double>.Zero, observed - exposure * eta, exposure);

        var mean = exposure * VectorExponential.Of(eta);
        if (Shape is { } shape)
        {
            var spread = Vector<double>.One + mean / shape;
            var curvature =
                kind == Curvature.Expected
                    ? mean / spread
                    : mean * (Vector<double>.One + observed / shape) / (spread * spread);
            var mixedLoss = (observed + new Vector<double>(shape)) * Vector.Log(spread) - observed * eta;
            return (mixedLoss, (observed - mean) / spread, curvature);
        }

        if (Power == 1)
            return (mean - observed * eta, observed - mean, mean);

        var weight = VectorExponential.Of((1 - Power) * eta);
        var fitted = mean * weight;
        var actual = observed * weight;
        var loss = Power == 2 ? actual + exposure * eta : fitted / (2 - Power) + actual / (Power - 1);
        return (
            loss,
            actual - fitted,
            kind == Curvature.Expected ? fitted : (2 - Power) * fitted + (Power - 1) * actual
        );
    }

    /// <summary>The loss of a row that is fitted exactly.</summary>
    public double SaturatedLoss(double observed, double exposure)
    {
        double perUnitOfRate = IsBinomial ? exposure - observed : exposure;
        bool hasFiniteEta = observed > 0 && !(IsBinomial && observed == exposure);
        return hasFiniteEta ? Row(observed, exposure, Math.Log(observed / perUnitOfRate), Curvature.Observed).Loss : 0;
    }

    /// <summary>The deviance of rows at given rates.</summary>
    public double Deviance(double[] observed, double[] exposure, double[] rates)
    {
        double excess = 0;
        for (int row = 0; row < rates.Length; row++)
        {
            double loss = Row(observed[row], exposure[row], Math.Log(rates[row]), Curvature.Observed).Loss;
            excess += loss - SaturatedLoss(observed[row], exposure[row]);
        }

        return 2 * excess;
    }
}
