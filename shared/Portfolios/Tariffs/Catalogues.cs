using Ratewright.Publishing.V1;

namespace Ratewright.Portfolios;

/// <summary>
/// The order among catalogues. A revision alone cannot give it, since a restored database counts again.
/// </summary>
public static class Catalogues
{
    /// <summary>Every version that a catalogue lists, withdrawn or not.</summary>
    public static IEnumerable<TariffVersion> Entries(this Catalogue catalogue) =>
        catalogue.Versions.Concat(catalogue.Withdrawn);

    /// <summary>Whether two entries put the same tariff into force at the same time.</summary>
    public static bool IsSamePublication(this TariffVersion one, TariffVersion other) =>
        one.TariffId == other.TariffId && one.EffectiveTime.Equals(other.EffectiveTime);

    /// <summary>Release 1.1 writes no signatures, and tells of a withdrawal only by leaving the version out.</summary>
    public static bool OmitsWithdrawals(this Catalogue catalogue) =>
        catalogue is { Revision: > 0, ReconciledRevision: 0, Withdrawn.Count: 0 }
        && catalogue.Versions.All(version => version.Published is null);

    /// <summary>
    /// Whether a catalogue may take another's place: it forgets no version and no withdrawal, and gives no version's
    /// number a new meaning. A catalogue follows itself.
    /// </summary>
    public static bool Follows(this Catalogue later, Catalogue earlier)
    {
        if (later.Revision < earlier.Revision)
            return false;
        if (later.ReconciledRevision > earlier.Revision)
            return true;

        bool omitsWithdrawals = later.OmitsWithdrawals();
        var entries = later.Entries().ToDictionary(entry => (entry.Name, entry.Version));
        bool IsKept(TariffVersion old)
        {
            bool wasWithdrawn = old.Withdrawn is not null;
            if (!entries.TryGetValue((old.Name, old.Version), out var entry))
                return omitsWithdrawals && (wasWithdrawn || later.Revision > earlier.Revision);
            bool isRevived = wasWithdrawn && entry.Withdrawn is null;
            return entry.IsSamePublication(old) && !isRevived;
        }

        return earlier.Entries().All(IsKept);
    }
}
