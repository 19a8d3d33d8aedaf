namespace Ratewright.Reporting;

public enum WarningRank
{
    MayChangePrice,

    /// <summary>It tells how a figure was reached, or concerns one on which no price rests.</summary>
    TechnicalNote,
}

/// <summary>What a warning's code means, and how much it matters.</summary>
/// <param name="Place">Within a rank, lower comes first.</param>
/// <param name="Explanation">What is wrong, in which direction, and what to do, in Markdown.</param>
public sealed record WarningEntry(string Code, WarningRank Rank, int Place, string Explanation)
{
    private const int AfterTheGrave = int.MaxValue;

    public bool IsGrave => Place < AfterTheGrave;

    /// <summary>A warning that can move every price at once. The gravest has the lowest place.</summary>
    internal static WarningEntry Grave(string code, int place, string explanation) =>
        new(code, WarningRank.MayChangePrice, place, explanation);

    /// <summary>A warning that may change a price.</summary>
    internal static WarningEntry Doubt(string code, string explanation) =>
        new(code, WarningRank.MayChangePrice, AfterTheGrave, explanation);

    /// <summary>A technical note.</summary>
    internal static WarningEntry Note(string code, string explanation) =>
        new(code, WarningRank.TechnicalNote, AfterTheGrave, explanation);
}
