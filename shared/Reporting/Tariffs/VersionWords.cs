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
        if (version.Approved is { } approved)
            parts.Add(WithReason($"Approved by {Who(approved)}", approved));
        if (version.Withdrawn is { } withdrawn)
            parts.Add(WithReason($"Withdrawn by {Who(withdrawn)} at {Time(withdrawn.Time)}", withdrawn));
        return string.Join(" · ", parts);
    }

    /// <summary>What a publication, a rollback or a withdrawal has come to.</summary>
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
