namespace Ratewright.Frequency.Engine;

/// <summary>The distributions fitted to one set of counts.</summary>
/// <param name="Observed">Rows with 0, 1, 2... claims; the last entry holds that many or more.</param>
/// <param name="Laws">By maximum likelihood, best AIC first.</param>
/// <param name="MomentFits">By moments, best AIC first.</param>
public sealed record CountLawFits(
    double Rows,
    double Exposure,
    double Claims,
    IReadOnlyList<double> Observed,
    IReadOnlyList<CountLawFit> Laws,
    IReadOnlyList<CountLawFit> MomentFits,
    IReadOnlyList<DepoidFit> Depoid
);

/// <param name="Frequency">Claims per year.</param>
/// <param name="Variance">Of the risk factor.</param>
/// <param name="OnBoundary">The best fit is a simpler distribution, which <paramref name="Mixing"/> then is.</param>
public sealed record CountLawFit(
    CountLaw Law,
    double Frequency,
    double Variance,
    MixingLaw Mixing,
    IReadOnlyList<Estimate> Parameters,
    bool OnBoundary,
    double LogLikelihood,
    double Aic,
    double Bic,
    IReadOnlyList<double> Expected,
    ChiSquare? ChiSquare
);

public sealed record Estimate(string Name, double Value, double? StandardError);

/// <param name="T">The rule's decay per claim, in powers of ten, over one year.</param>
public sealed record DepoidFit(
    string Name,
    double T,
    double LogLikelihood,
    double Aic,
    double Bic,
    IReadOnlyList<double> Expected,
    ChiSquare? ChiSquare
);
