using Ratewright.Publishing.V1;

namespace Ratewright.Portfolios;

/// <summary>All that the blob store says of the published names.</summary>
/// <param name="Current">The catalogue that replicas follow; null if it is missing or damaged.</param>
/// <param name="Copies">By key; null for a damaged one.</param>
public sealed record StoredCatalogues(Catalogue? Current, IReadOnlyDictionary<string, Catalogue?> Copies)
{
    /// <summary>The whole ones: the current catalogue first, and then the copies from the highest revision.</summary>
    public IEnumerable<Catalogue> All =>
        Copies.Values.OrderByDescending(copy => copy?.Revision).Prepend(Current).OfType<Catalogue>();

    /// <summary>Whether a catalogue could replace all of these, and lose nothing.</summary>
    public bool AreFollowedBy(Catalogue catalogue) => All.All(catalogue.Follows);
}
