using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Orchestrator;

/// <summary>Makes one history of the database's and the blob store's. It stores nothing.</summary>
/// <remarks>
/// No publication is dropped, and no number is left free that either had used. A version that is overruled stays as
/// withdrawn, under a new number if its own belongs to another.
/// </remarks>
internal sealed class Merger
{
    /// <summary>Stands for the tariff of a withdrawn version that neither store describes any more.</summary>
    public static readonly string UnknownTariff = new('0', 64);

    private readonly Precedence _precedence;
    private readonly Signature _signature;
    private readonly Dictionary<string, SortedDictionary<int, TariffVersion>> _names = [];

    /// <exception cref="RefusalException">The stores contradict each other, and neither has precedence.</exception>
    public Merger(Catalogue recorded, StoredCatalogues stored, Precedence precedence, Signature signature)
    {
        _precedence = precedence;
        _signature = new Signature(signature) { Time = DateTime.UtcNow.ToTimestamp() };

        var unrecorded = stored.All.Where(other => !recorded.Follows(other)).Select(other => Whole(other, recorded));
        IEnumerable<TariffVersion>[] sources =
            precedence == Precedence.Catalogue
                ? [.. unrecorded, recorded.Entries()]
                : [recorded.Entries(), .. unrecorded];
        for (int rank = 0; rank < sources.Length; rank++)
        {
            bool isOverruled = precedence == Precedence.Database && rank > 0;
            foreach (var name in sources[rank].GroupBy(entry => entry.Name))
                Add(name.Key, [.. name.OrderBy(entry => entry.Version)], isOverruled);
        }

        foreach (var (name, versions) in _names)
            FillGaps(name, versions);
        Histories = [.. History.AllOf(_names.Values.SelectMany(versions => versions.Values))];
        Changed = [.. Histories.SelectMany(history => history.Versions).Except(recorded.Entries())];
    }

    public IReadOnlyList<History> Histories { get; }

    /// <summary>The entries that the database lacks, or holds otherwise.</summary>
    public IReadOnlyList<TariffVersion> Changed { get; }

    /// <summary>A catalogue's entries, with the signatures and withdrawals that release 1.1 leaves out.</summary>
    private IEnumerable<TariffVersion> Whole(Catalogue catalogue, Catalogue recorded)
    {
        if (!catalogue.OmitsWithdrawals())
            return catalogue.Entries();

        TariffVersion Signed(TariffVersion entry) =>
            recorded.Entries().FirstOrDefault(known => IsSameVersion(known, entry))
            ?? new TariffVersion(entry) { Published = _signature };

        bool isLater = catalogue.Revision > recorded.Revision;
        var withdrawnSince = recorded.Versions.Where(known =>
            isLater && !catalogue.Versions.Any(entry => entry.Name == known.Name && entry.Version == known.Version)
        );
        return [.. catalogue.Versions.Select(Signed), .. withdrawnSince.Select(SetAside)];
    }

    private static bool IsSameVersion(TariffVersion one, TariffVersion other) =>
        one.Name == other.Name && one.Version == other.Version && one.IsSamePublication(other);

    /// <summary>Adds one source's versions of a name to those of the sources that go before it.</summary>
    /// <param name="isOverruled">The source may only take up numbers.</param>
    private void Add(string name, TariffVersion[] entries, bool isOverruled)
    {
        if (!_names.TryGetValue(name, out var versions))
            _names[name] = versions = [];
        var contested = Array.FindAll(entries, entry =>
            versions.TryGetValue(entry.Version, out var kept) && !kept.IsSamePublication(entry)
        );
        if (contested is [var first, ..] && _precedence == Precedence.Unspecified)
            throw Contradiction(versions[first.Version], first);

        // What a source published after the histories parted was decided on a past that no longer counts.
        int partedAt = contested.Length > 0 ? contested[0].Version : int.MaxValue;
        foreach (var entry in entries.Except(contested))
        {
            bool counts = !isOverruled && entry.Version < partedAt;
            if (!versions.TryGetValue(entry.Version, out var kept))
                versions[entry.Version] = counts ? entry : SetAside(entry);
            else if (counts && kept.Withdrawn is null && entry.Withdrawn is not null)
                versions[entry.Version] = entry;
        }

        foreach (var entry in contested.Where(entry => !versions.Values.Any(entry.IsSamePublication)))
        {
            var renumbered = SetAside(entry);
            renumbered.Version = versions.Keys.Max() + 1;
            versions[renumbered.Version] = renumbered;
        }
    }

    private void FillGaps(string name, SortedDictionary<int, TariffVersion> versions)
    {
        foreach (int number in Enumerable.Range(1, versions.Keys.Max()).Except(versions.Keys).ToArray())
        {
            versions[number] = new TariffVersion
            {
                Name = name,
                Version = number,
                TariffId = UnknownTariff,
                EffectiveTime = _signature.Time,
                Published = _signature,
                Withdrawn = WithReason("its record was lost"),
            };
        }
    }

    private TariffVersion SetAside(TariffVersion entry) =>
        new(entry) { Withdrawn = entry.Withdrawn ?? WithReason($"version {entry.Version} of the other store") };

    private Signature WithReason(string what) =>
        new(_signature) { Reason = $"Set aside by a reconciliation ({what}). {_signature.Reason}".TrimEnd() };

    private static RefusalException Contradiction(TariffVersion one, TariffVersion other)
    {
        static string Meaning(TariffVersion entry) => $"{entry.TariffId} from {History.Format(entry.EffectiveTime)}";

        return new RefusalException(
            StatusCode.FailedPrecondition,
            $"version {one.Version} of '{one.Name}' is both {Meaning(one)} and {Meaning(other)}. "
                + "Say which store has precedence: --keep catalogue, or --keep database"
        );
    }
}
