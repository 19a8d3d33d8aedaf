namespace Ratewright.Tariff.Engine;

/// <summary>How a numeric factor enters a model.</summary>
public enum Transform
{
    Unspecified,
    Linear,
    Log,
}

public sealed record LevelGroup(string Name, IReadOnlyList<string> Levels);

/// <param name="Relativity">Against the base level.</param>
public sealed record FixedRelativity(string Level, double Relativity);

/// <summary>A rating factor. With neither breaks nor a transform it is categorical.</summary>
public sealed record Factor(string Column)
{
    public IReadOnlyList<double> Breaks { get; init; } = [];

    public Transform Transform { get; init; }

    /// <summary>The level whose relativity is 1. Empty: most exposure among the levels with claims.</summary>
    public string Base { get; init; } = "";

    public IReadOnlyList<LevelGroup> Groups { get; init; } = [];

    public IReadOnlyList<FixedRelativity> Fixed { get; init; } = [];

    /// <summary>The level at which to quote one that the fit never saw. Empty: refuse.</summary>
    public string Fallback { get; init; } = "";

    internal bool IsNumeric => Transform != Transform.Unspecified;

    /// <summary>A numeric factor's value as the model sees it.</summary>
    internal double Transformed(double value) =>
        Transform != Transform.Log ? value
        : value > 0 ? Math.Log(value)
        : throw new InputException("", $"'{Column}' has the value {value}, which has no logarithm");
}
