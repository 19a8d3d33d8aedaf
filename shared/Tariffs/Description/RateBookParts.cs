namespace Ratewright.Tariff.Engine;

/// <summary>What a rate book holds beside the tables that give its premium.</summary>
public sealed record RateBookParts
{
    /// <summary>
    /// The fitted model, with factors and bands of its own. It gives the pure premium and the expected claims, and
    /// moves no price. Null for a book with no model behind it.
    /// </summary>
    public Rating? Model { get; init; }

    /// <summary>For each peril of the model, in its order.</summary>
    public IReadOnlyList<PerilLoadings> ModelLoadings { get; init; } = [];

    public IReadOnlyList<CellRule> Rules { get; init; } = [];

    /// <summary>The levels taken for a portfolio that lacks their columns. A quote must still give them.</summary>
    public IReadOnlyList<AssumedLevel> Assumed { get; init; } = [];
}

/// <summary>The level of a new factor, such as a discount, at which a portfolio without its column is priced.</summary>
public sealed record AssumedLevel(string Column, string Level);

/// <summary>What becomes of a policy in a marked cell.</summary>
public enum RuleAction
{
    /// <summary>It is priced, with a warning that an underwriter must see it.</summary>
    Refer = 1,

    /// <summary>It has no price.</summary>
    Decline,

    /// <summary>It has no price, since the book's tables have no rate for it.</summary>
    Unrated,
}

/// <summary>A cell of a rate book that is not sold in the ordinary way.</summary>
/// <param name="Sides">A policy is in the cell if it meets them all.</param>
public sealed record CellRule(RuleAction Action, IReadOnlyList<RuleSide> Sides)
{
    /// <summary>The rule holds only for policies with this peril. Empty: for all.</summary>
    public string Peril { get; init; } = "";

    public string Reason { get; init; } = "";
}

/// <summary>Some levels or bands of one of the book's factors, or a range of its number.</summary>
public sealed record RuleSide(string Column)
{
    /// <summary>For a number, <c>(missing)</c> is a policy without one.</summary>
    public IReadOnlyList<string> Levels { get; init; } = [];

    /// <summary>The lowest number in the range.</summary>
    public double? From { get; init; }

    /// <summary>The lowest number above it.</summary>
    public double? Below { get; init; }
}
