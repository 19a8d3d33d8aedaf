using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>The levels that a fitted factor prices, each with its place among the factor's own.</summary>
internal sealed class KnownLevels
{
    private readonly Dictionary<string, int> _places = new(Level.Equality);

    public KnownLevels(RatingFactor rated)
    {
        foreach (var (place, level) in rated.Levels.Index().Where(entry => !rated.EmptyLevels.Contains(entry.Item)))
            _places[level] = place;

        // A member may bear another group's name, so all groups are looked up before any member is entered.
        var groups = rated.Factor.Groups.Select(group => (group.Levels, Place: PlaceOf(group.Name))).ToArray();
        foreach (var (members, place) in groups.Where(group => group.Place is not null))
        {
            foreach (string member in members)
                _places[Level.Of(member)] = place!.Value;
        }

        Fallback = rated.Factor.Fallback.Length > 0 ? PlaceOf(rated.Factor.Fallback) : null;
    }

    public IReadOnlyDictionary<string, int> Places => _places;

    /// <summary>The place at which any other level is priced; null if it is refused.</summary>
    public int? Fallback { get; }

    public int? PlaceOf(string level) => _places.TryGetValue(Level.Of(level), out int place) ? place : null;
}
