using Ratewright.Portfolios;
using Ratewright.Publishing.V1;
using TariffMessage = Ratewright.Tariff.V1.Tariff;
using Warning = Ratewright.Common.V1.Warning;

namespace Ratewright.Orchestrator;

/// <summary>What a publisher should know about a new version.</summary>
internal static class PublicationWarnings
{
    public static Warning NotYetServed =>
        Of(
            "not_yet_served",
            "The change is recorded, but the blob store did not take the new catalogue. "
                + "Quotes follow it once the store is back."
        );

    public static IEnumerable<Warning> OfSchedule(TariffVersion version, History history) =>
        history
            .Scheduled.Where(later => later.EffectiveTime > version.EffectiveTime)
            .Select(later =>
                Of(
                    "version_scheduled",
                    $"Version {later.Version} is still scheduled, "
                        + $"and takes over at {History.Format(later.EffectiveTime)} unless it is withdrawn."
                )
            );

    /// <summary>A version that the withdrawn one had replaced for the same time is due again.</summary>
    public static IEnumerable<Warning> OfWithdrawal(TariffVersion withdrawn, History history) =>
        history
            .Scheduled.Where(due =>
                due.EffectiveTime.Equals(withdrawn.EffectiveTime) && due.Version < withdrawn.Version
            )
            .Select(due =>
                Of(
                    "version_revived",
                    $"Version {withdrawn.Version} had replaced version {due.Version}, which is now scheduled again "
                        + $"and takes over at {History.Format(due.EffectiveTime)}. Withdraw it too if it should not."
                )
            );

    public static Warning TariffMissing(TariffVersion version) =>
        Of(
            "tariff_missing",
            $"Version {version.Version} of {version.Name} cannot be quoted, since its tariff {version.TariffId} is "
                + "missing or damaged. Restore that file, or publish the tariff again."
        );

    /// <summary>The changes that programs which quote by this name would meet.</summary>
    public static IEnumerable<Warning> OfChange(TariffMessage before, TariffMessage after)
    {
        if (before.Id == after.Id)
            yield return Of("tariff_unchanged", "This version has the same tariff as the one before it.");

        var added = TariffInputs
            .Of(after)
            .Where(input => !input.IsCoordinate && !TariffInputs.Of(before).Any(input.IsAnsweredLike))
            .ToArray();
        if (added.Length > 0)
        {
            var described = added.Select(input => $"'{input.Column}' as a {(input.IsNumber ? "number" : "level")}");
            yield return Of("inputs_changed", $"Quotes must now give {string.Join(", ", described)}.");
        }

        if (before.Coefficient is null && after.Coefficient is not null)
            yield return Of("inputs_changed", "Quotes must now give a bonus-malus coefficient.");
        if (before.Coefficient is not null && after.Coefficient is null)
            yield return Of("inputs_changed", "Quotes that give a bonus-malus coefficient are now refused.");
        if (before.Currency != after.Currency)
            yield return Of(
                "currency_changed",
                $"Prices were in '{before.Currency}', and are now in '{after.Currency}'."
            );
    }

    private static Warning Of(string code, string message) =>
        new()
        {
            Code = code,
            Message = message,
            Count = 1,
        };
}
