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
        if (ChangeOfCovers(TariffInputs.Covers(before), TariffInputs.Covers(after)) is { } change)
            yield return Of("inputs_changed", change);
        if (after.Limits is { } limits && before.Limits is { } former && limits.AgainstCharged != former.AgainstCharged)
        {
            string basis = limits.AgainstCharged ? "as it was paid" : "at today's rates";
            yield return Of("inputs_changed", $"Quotes must now give the current premium {basis}.");
        }

        if (before.Currency != after.Currency)
            yield return Of(
                "currency_changed",
                $"Prices were in '{before.Currency}', and are now in '{after.Currency}'."
            );
    }

    /// <returns>Null if every quote that named its covers rightly still does.</returns>
    private static string? ChangeOfCovers(IReadOnlyList<string> before, IReadOnlyList<string> after)
    {
        string[] gone = [.. before.Except(after, Level.Equality)];
        return (before.Count, after.Count) switch
        {
            (0, > 0) => $"Quotes must now name their covers, among {string.Join(", ", after)}.",
            (> 0, 0) => "Quotes that name their covers are now refused.",
            _ when gone.Length > 0 => $"Quotes that name the cover {string.Join(" or ", gone)} are now refused.",
            _ => null,
        };
    }

    private static Warning Of(string code, string message) =>
        new()
        {
            Code = code,
            Message = message,
            Count = 1,
        };
}
