namespace Ratewright.Tariff.Engine;

/// <summary>How a level got its relativity.</summary>
public enum LevelStatus
{
    Estimated = 1,
    Base,
    Fixed,

    /// <summary>It has no claim, so it is rated as the base.</summary>
    Merged,

    /// <summary>Other terms already determine it.</summary>
    Aliased,

    /// <summary>It has no claim where many were expected, so it is rated as if it had half of one.</summary>
    Credited,
}
