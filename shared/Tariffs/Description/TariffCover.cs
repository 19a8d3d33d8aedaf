namespace Ratewright.Tariff.Engine;

/// <summary>
/// Who holds one peril: the policies that meet every condition, or without any, those with a premium above 0 for it.
/// </summary>
/// <remarks>A peril of the tariff that has no such entry is held by all.</remarks>
public sealed record TariffCover(string Peril)
{
    public IReadOnlyList<CoverCondition> Where { get; init; } = [];

    /// <summary>The columns whose sum is the cover's premium in force.</summary>
    public IReadOnlyList<string> Premium { get; init; } = [];
}

/// <summary>A condition on one column of the policies, as a study's <c>where</c> gives it.</summary>
public sealed record CoverCondition(string Column)
{
    public IReadOnlyList<string> Levels { get; init; } = [];

    public IReadOnlyList<string> Except { get; init; } = [];

    /// <summary>The least number, date or period. Empty: none.</summary>
    public string Min { get; init; } = "";

    /// <summary>The greatest. Empty: none.</summary>
    public string Max { get; init; } = "";
}
