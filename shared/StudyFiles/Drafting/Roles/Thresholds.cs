namespace Ratewright.StudyFiles;

/// <summary>The bounds by which several finders judge columns. They allow for the stray rows of extracts.</summary>
internal static class Thresholds
{
    /// <summary>A share of the rows that leaves room only for strays.</summary>
    public const double NearlyAll = 0.98;

    /// <summary>A share of the rows that leaves room for a common exception, such as a gap.</summary>
    public const double Most = 0.9;

    /// <summary>A rank correlation above which one column follows from the other.</summary>
    public const double SameOrder = 0.98;

    /// <summary>A rank correlation that summed cells' volumes pass, since size explains nearly all of each.</summary>
    public const double CloseRanks = 0.7;

    /// <summary>
    /// The least elasticity of claims to a measure of risk. Even to exposure it is well short of 1, since a claim often
    /// ends the cover.
    /// </summary>
    public const double LeastGrowthOfClaims = 0.2;

    /// <summary>Claims a row from which each row must sum many policies.</summary>
    public const double ClaimsPerRowOfCells = 3;

    /// <summary>A ratio between two readings of the cost that makes a doubt between them grave.</summary>
    public const double Severalfold = 2;

    /// <summary>The distinct values that a factor's levels seldom pass, and a volume does.</summary>
    public static int ManyValues(int rows) => Math.Min(30, rows / 2);
}
