namespace Ratewright.BonusMalus.Engine;

/// <summary>One number of classes and one step up, with its best levels.</summary>
/// <param name="EntryClass">From 1.</param>
/// <param name="MeanSquaredError">E[(Θ − level)²]. Without any scale it would be Var Θ.</param>
/// <param name="MeanLevel">1, but for rounding.</param>
/// <param name="UnreportedShare">Of all accidents; null without hunger.</param>
/// <param name="Levels">Best class first.</param>
/// <param name="Shares">Each class's share of the drivers.</param>
/// <param name="MeanRiskFactors">The mean Θ of each class's drivers.</param>
public sealed record ScaleCandidate(
    int Classes,
    int Up,
    int EntryClass,
    double MeanSquaredError,
    double MeanLevel,
    double? UnreportedShare,
    IReadOnlyList<double> Levels,
    IReadOnlyList<double> Shares,
    IReadOnlyList<double> MeanRiskFactors
)
{
    public string Name => $"{Classes} classes, {Up} up";

    /// <summary>No other candidate has both a smaller error and fewer accidents hidden; null without hunger.</summary>
    public bool? Efficient { get; init; }

    /// <summary>Null without hunger.</summary>
    public NaiveDesign? IgnoringHunger { get; init; }
}

/// <summary>
/// The levels that would be best if every accident were reported, and what becomes of them under hunger.
/// </summary>
/// <param name="PromisedError">Their error if every accident were reported.</param>
/// <param name="MeanSquaredError">Their error under hunger.</param>
/// <param name="MeanLevel">Under hunger. What it lacks of 1 is premium lost.</param>
/// <param name="RebalancedError">Their error under hunger, once all are raised in proportion to a mean of 1.</param>
public sealed record NaiveDesign(
    IReadOnlyList<double> Levels,
    int EntryClass,
    double PromisedError,
    double MeanSquaredError,
    double MeanLevel,
    double UnreportedShare,
    double RebalancedError
);
