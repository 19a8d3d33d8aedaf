namespace Ratewright.Tariff.Engine;

/// <summary>One class of the inlier method.</summary>
/// <param name="Index">The pure premium as a ratio of the overall one.</param>
/// <param name="Variance">Of z = cost − pure premium × exposure, with divisor n.</param>
/// <param name="Threshold">The largest cost not flagged; null if nothing is capped.</param>
/// <param name="MergeWith">For an unresolved class, its nearest neighbour.</param>
/// <param name="PurePremiumAfter">After capping, with the excess spread back.</param>
public sealed record InlierClass(
    string Name,
    int Rank,
    int Rows,
    int RowsWithCost,
    double Exposure,
    double PurePremium,
    double StandardError,
    double Index,
    double IndexStandardError,
    double Variance,
    double? Gap,
    double? VarianceLimit,
    int Flagged,
    double? Threshold,
    bool Unresolved,
    string MergeWith,
    double PurePremiumAfter,
    int RankAfter
);

/// <param name="Row">Its row of the portfolio.</param>
public sealed record FlaggedRow(string ClassName, int Row, double Cost);

/// <summary>Losses that upset the ranking of the classes.</summary>
/// <param name="Classes">By rank.</param>
/// <param name="Flagged">The inliers of the resolved classes.</param>
public sealed record Inliers(double PurePremium, IReadOnlyList<InlierClass> Classes, IReadOnlyList<FlaggedRow> Flagged);
