using Google.Protobuf.WellKnownTypes;
using Ratewright.Publishing.V1;

namespace Ratewright.Reporting;

/// <summary>A published version in words, the same on the command line and in the console.</summary>
public static class VersionWords
{
    /// <summary>In UTC.</summary>
    public static string Time(Timestamp time) => $"{time.ToDateTime():yyyy-MM-dd HH:mm:ss}";

    public static string State(TariffVersion version) =>
        version.State switch
        {
            VersionState.Scheduled => "scheduled",
            VersionState.InForce => "in force",
            VersionState.Withdrawn => "withdrawn",
            _ => "superseded",
        };

    /// <summary>The author whom the caller named, and then the caller whom the server knew.</summary>
    public static string Who(Signature signature) =>
        signature.Author.Length > 0 ? $"{signature.Author} ({signature.Caller})" : signature.Caller;

    public static string Why(TariffVersion version)
    {
        List<string> parts = [];
        if (version.RestoredVersion > 0)
            parts.Add(WithReason($"Rollback to version {version.RestoredVersion}", version.Published));
        else if (version.Published.Reason.Length > 0)
            parts.Add(version.Published.Reason);
        if (version.ReplacedVersion > 0)
            parts.Add($"Replaces version {version.ReplacedVersion}");
        if (version.Approved is { } approved)
            parts.Add(WithReason($"Approved by {Who(approved)}", approved));
        if (version.Withdrawn is { } withdrawn)
            parts.Add(WithReason($"Withdrawn by {Who(withdrawn)} at {Time(withdrawn.Time)}", withdrawn));
        if (version.WithdrawalApproved is { } second)
            parts.Add(WithReason($"Withdrawal approved by {Who(second)}", second));
        return string.Join(" · ", parts);
    }

    public static Signature Proposer(Proposal proposal) =>
        proposal.Withdrawal is null ? proposal.Version.Published : proposal.Version.Withdrawn;

    /// <summary>What a proposal asks for, as in "roll back to version 2".</summary>
    public static string Request(Proposal proposal) =>
        proposal switch
        {
            { Withdrawal: { WithdrawReplaced: true } asked } =>
                $"withdraw version {asked.Version} and any that it replaced",
            { Withdrawal: { ReinstateVersion: > 0 } asked } =>
                $"withdraw version {asked.Version} and reinstate version {asked.ReinstateVersion}",
            { Withdrawal: { } asked } => $"withdraw version {asked.Version}",
            { Version.RestoredVersion: > 0 and var restored } => $"roll back to version {restored}",
            _ => "publish a tariff",
        };

    /// <summary>What a publication, a rollback or a withdrawal has come to.</summary>
    public static string Outcome(Publication publication) =>
        string.Join(' ', publication.ReplacedVersions.Prepend(publication.Version).Select(Outcome));

    /// <summary>Where a version stands, as a sentence.</summary>
    public static string Outcome(TariffVersion version)
    {
        string restored = version.RestoredVersion > 0 ? $", with the tariff of version {version.RestoredVersion}" : "";
        return version.State == VersionState.Scheduled
            ? $"Version {version.Version} of {version.Name} comes into force at {Time(version.EffectiveTime)} UTC."
            : $"Version {version.Version} of {version.Name} is {State(version)}{restored}.";
    }

    private static string WithReason(string deed, Signature signature) =>
        signature.Reason.Length > 0 ? $"{deed}: {signature.Reason}" : deed;
}
