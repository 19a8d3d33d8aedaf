namespace Ratewright.Numerics;

/// <summary>A reason to doubt a result.</summary>
/// <param name="Code">A stable identifier in snake case.</param>
/// <param name="Count">How many rows, levels or fits are affected.</param>
public sealed record Warning(string Code, string Message, int Count, IReadOnlyList<string> Examples);
