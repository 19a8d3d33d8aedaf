using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Orchestrator;

/// <summary>
/// One name's versions as they stand at one moment, and the rules for changing them. It stores nothing.
/// </summary>
internal sealed class History
{
    /// <summary>A publisher's "now" may be this far behind ours, for its clock and its call.</summary>
    private static readonly TimeSpan ClockTolerance = TimeSpan.FromMinutes(1);

    private readonly IReadOnlyList<TariffVersion> _versions;
    private readonly Timeline _timeline;

    /// <param name="versions">From version 1 on; none for a new name.</param>
    public History(string name, IReadOnlyList<TariffVersion> versions, DateTime clock)
    {
        Name = name;
        _versions = versions;
        _timeline = new Timeline(versions);

        // Orchestrators' clocks differ, and a later publication must never come into force before an earlier one.
        var lastPublished = versions.Select(version => version.Published.Time.ToDateTime()).DefaultIfEmpty().Max();
        Now = clock > lastPublished ? clock : lastPublished.AddTicks(1);
    }

    public string Name { get; }

    public DateTime Now { get; }

    public int Count => _versions.Count;

    public TariffVersion? InForce => _timeline.InForceAt(Now);

    public TariffVersion[] Scheduled => _timeline.After(Now);

    public IReadOnlyList<TariffVersion> Versions => _versions;

    /// <summary>The histories that some entries make up, in alphabetical order.</summary>
    public static IEnumerable<History> AllOf(IEnumerable<TariffVersion> entries) =>
        entries
            .GroupBy(entry => entry.Name)
            .OrderBy(name => name.Key, StringComparer.Ordinal)
            .Select(name => new History(name.Key, [.. name.OrderBy(entry => entry.Version)], DateTime.UtcNow));

    public static string Format(Timestamp time) => $"{time.ToDateTime():yyyy-MM-dd HH:mm:ss} UTC";

    /// <exception cref="NotFoundException">The name has no version.</exception>
    public History Existing() =>
        Count > 0 ? this : throw new NotFoundException("name", $"no tariff is published as '{Name}'");

    /// <exception cref="NotFoundException">There is no such version.</exception>
    public TariffVersion Find(int version, string field) =>
        version >= 1 && version <= Count
            ? _versions[version - 1]
            : throw new NotFoundException(field, $"'{Name}' has no version {version}: its last is {Count}");

    /// <exception cref="RefusalException">No version is in force yet.</exception>
    public TariffVersion RequireInForce() => InForce ?? throw Refuse($"no version of '{Name}' is in force yet");

    /// <summary>A version with the state that it has now.</summary>
    public TariffVersion Described(TariffVersion version) =>
        new(version) { State = StateOf(version), ReplacedVersion = ReplacedBy(version) };

    /// <summary>The version that a later one takes over from; null for the first to come into force.</summary>
    public TariffVersion? Before(TariffVersion version) =>
        _timeline.InForceAt(version.EffectiveTime.ToDateTime().AddTicks(-1));

    /// <param name="from">Null for at once.</param>
    public TariffVersion Publish(string tariffId, DateTime? from, Signature signature)
    {
        Require.That(
            from is null || from >= Now - ClockTolerance,
            "effective_time",
            "is in the past, and the prices given since then cannot be changed: leave it out to publish at once"
        );
        return new TariffVersion
        {
            Name = Name,
            Version = Count + 1,
            TariffId = tariffId,
            EffectiveTime = (from > Now ? from.Value : Now).ToTimestamp(),
            Published = Dated(signature),
        };
    }

    /// <summary>A planned version as the next one.</summary>
    /// <param name="planned">Without a number, and without a time if it is to be in force at once.</param>
    /// <exception cref="RefusalException">It was compared with a version that is no longer in force.</exception>
    public TariffVersion Publish(TariffVersion planned)
    {
        if (planned.Review is { AgainstVersion: var compared } && compared != (InForce?.Version ?? 0))
        {
            string now = InForce is { } current ? $"version {current.Version} is" : "no version is";
            string then = compared > 0 ? $"was compared with version {compared}" : "was to be the first in force";
            throw Refuse($"this tariff {then}, but {now} in force for '{Name}' now: compare them again");
        }

        var version = Publish(planned.TariffId, planned.EffectiveTime?.ToDateTime(), planned.Published);
        version.StudyId = planned.StudyId;
        version.StudyName = planned.StudyName;
        version.Review = planned.Review;
        version.RestoredVersion = planned.RestoredVersion;
        return version;
    }

    /// <summary>A proposed change, as it is made now.</summary>
    /// <exception cref="RefusalException">The approver proposed it, or it can no longer be made.</exception>
    public Change Approve(Proposal proposal, Signature approver)
    {
        var proposed = proposal.Version;
        var proposer = proposal.Withdrawal is null ? proposed.Published : proposed.Withdrawn;
        if (approver.Caller == proposer.Caller)
            throw Refuse($"{approver.Caller} made this proposal, so another person must approve it");
        if (proposal.Withdrawal is { } withdrawal)
            return Withdraw(withdrawal, proposer, approver);

        if (proposed.EffectiveTime is { } time && time.ToDateTime() < Now - ClockTolerance)
            throw Refuse($"this proposal was to come into force at {Format(time)}, which has passed: propose it again");
        var version = Publish(proposed);
        version.Approved = Dated(approver);
        return new Change(version);
    }

    /// <param name="toVersion">0 for one step back.</param>
    public TariffVersion RollBack(int toVersion, Signature signature)
    {
        var current = RequireInForce();
        var target = toVersion == 0 ? OneStepBack(current) : Find(toVersion, "to_version");
        if (!_timeline.Until(Now).Contains(target))
            throw Refuse($"version {target.Version} of '{Name}' has never been in force: publish its tariff instead");
        if (target.TariffId == current.TariffId)
            throw Refuse($"the tariff of version {target.Version} of '{Name}' is already in force");
        var restored = Publish(target.TariffId, null, signature);
        restored.RestoredVersion = target.Version;
        restored.StudyId = target.StudyId;
        restored.StudyName = target.StudyName;
        return restored;
    }

    /// <summary>Calls off a version. One that is already withdrawn comes back as it is.</summary>
    /// <param name="approver">Null unless the withdrawal was proposed.</param>
    /// <exception cref="RefusalException">
    /// Its time has come, or a version that it replaced would come into force without having been asked for.
    /// </exception>
    public Change Withdraw(WithdrawTariffVersionRequest request, Signature signature, Signature? approver = null)
    {
        var target = Find(request.Version, "version");
        if (target.Withdrawn is not null)
            return new Change(target);
        if (target.EffectiveTime.ToDateTime() <= Now)
            throw Refuse(
                $"the time of version {target.Version} of '{Name}' has come, so it cannot be withdrawn: roll back"
            );

        TariffVersion Withdrawn(TariffVersion version) =>
            new(version)
            {
                Withdrawn = Dated(signature),
                WithdrawalApproved = approver is null ? null : Dated(approver),
            };

        if (request.WithdrawReplaced)
            return new Change(Withdrawn(target)) { AlsoWithdrawn = [.. EarlierForSameTime(target).Select(Withdrawn)] };

        int returning = ReplacedBy(target);
        if (request.ReinstateVersion != returning)
            throw Refuse(UnmeantReturn(target, returning, request.ReinstateVersion));
        return new Change(Withdrawn(target)) { ReinstatedVersion = returning };
    }

    private static RefusalException Refuse(string reason) => new(StatusCode.FailedPrecondition, reason);

    private Signature Dated(Signature signature) => new(signature) { Time = Now.ToTimestamp() };

    /// <param name="returning">The version that the withdrawal would bring back; 0 for none.</param>
    /// <param name="asked">The version that the caller wanted back; 0 for none.</param>
    private string UnmeantReturn(TariffVersion target, int returning, int asked)
    {
        string withdrawing = $"withdrawing version {target.Version} of '{Name}'";
        if (returning == 0)
            return $"{withdrawing} would not bring back version {asked}, or any other";
        return $"{withdrawing} would put version {returning}, which it replaced, into force at "
            + $"{Format(target.EffectiveTime)}. Either withdraw that version too (withdraw_replaced, or "
            + $"--withdraw-replaced), or confirm that it is wanted (reinstate_version, or --reinstate {returning})";
    }

    /// <summary>The version that would come into force in a scheduled one's place; 0 if there is none.</summary>
    private int ReplacedBy(TariffVersion version) =>
        StateOf(version) == VersionState.Scheduled ? EarlierForSameTime(version).LastOrDefault()?.Version ?? 0 : 0;

    private IEnumerable<TariffVersion> EarlierForSameTime(TariffVersion version) =>
        _versions
            .Take(version.Version - 1)
            .Where(earlier => earlier.Withdrawn is null && earlier.EffectiveTime.Equals(version.EffectiveTime));

    private VersionState StateOf(TariffVersion version)
    {
        if (version.Withdrawn is not null)
            return VersionState.Withdrawn;
        if (version.Version == InForce?.Version)
            return VersionState.InForce;
        bool isToCome = Scheduled.Any(scheduled => scheduled.Version == version.Version);
        return isToCome ? VersionState.Scheduled : VersionState.Superseded;
    }

    // A rollback stands for the version that it restored, so a second one goes further back and does not undo the
    // first.
    private TariffVersion OneStepBack(TariffVersion current)
    {
        var origin = current;
        while (origin.RestoredVersion > 0)
            origin = _versions[origin.RestoredVersion - 1];
        var earlier = _timeline.Until(origin.EffectiveTime.ToDateTime());
        if (earlier.LastOrDefault(version => version.TariffId != current.TariffId) is { } previous)
            return previous;
        string hint = Scheduled is [var next, ..] ? $"; to call off version {next.Version}, withdraw it" : "";
        throw Refuse($"'{Name}' had no other tariff before that of version {origin.Version}{hint}");
    }
}
