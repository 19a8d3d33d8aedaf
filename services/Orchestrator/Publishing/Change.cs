using Ratewright.Publishing.V1;

namespace Ratewright.Orchestrator;

/// <summary>What one publication, rollback or withdrawal does to a name's history.</summary>
/// <param name="Version">The version that it adds or withdraws.</param>
internal sealed record Change(TariffVersion Version)
{
    /// <summary>The earlier versions for the same time that are withdrawn with it.</summary>
    public IReadOnlyList<TariffVersion> AlsoWithdrawn { get; init; } = [];

    /// <summary>The earlier version for the same time that is scheduled again; 0 if none is.</summary>
    public int ReinstatedVersion { get; init; }
}
