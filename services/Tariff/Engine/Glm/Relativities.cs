namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>What happened in one cell of a term, and what was fitted.</summary>
/// <param name="Exposure">Years; for severity, claims.</param>
internal readonly record struct CellExperience(double Exposure, double Actual, double Expected);

/// <summary>From coefficients to relativities and their 95% intervals.</summary>
internal static class Relativities
{
    // A slope per unit can be of any size, and no infinity may leave a service.
    private const double LargestExponent = 700;

    public static double Of(double coefficient) => Math.Exp(Math.Min(coefficient, LargestExponent));

    /// <summary>
    /// A slope can take an outlier's rate to 0 or infinity. Held within bounds, it spoils no sum or logarithm.
    /// </summary>
    public static double Held(double eta) =>
        Math.Exp(Math.Clamp(eta, -RatingScorer.FarthestEta, RatingScorer.FarthestEta));

    public static double? Lower(double coefficient, double? error) =>
        error is { } known ? Of(coefficient - Interval.Normal95 * known) : null;

    public static double? Upper(double coefficient, double? error) =>
        error is { } known ? Of(coefficient + Interval.Normal95 * known) : null;

    public static LevelFit Describe(
        string level,
        LevelStatus status,
        double coefficient,
        double? error,
        CellExperience experience
    ) =>
        new(
            level,
            status,
            coefficient,
            error,
            Of(coefficient),
            Lower(coefficient, error),
            Upper(coefficient, error),
            experience.Exposure,
            experience.Actual,
            experience.Expected
        );
}
