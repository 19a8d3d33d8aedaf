using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class PublishingWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Publishing",
            [
                Doubt(
                    "inputs_changed",
                    "The new version needs other inputs than the one before it, so programs that quote by this "
                        + "name may be refused."
                ),
                Doubt(
                    "currency_changed",
                    "The new version's prices are in another currency than those of the one before it."
                ),
                Doubt("tariff_unchanged", "The new version has the same tariff as the one before it."),
                Doubt(
                    "version_scheduled",
                    "Another version is still scheduled, and takes over later unless it is withdrawn."
                ),
                Doubt(
                    "tariff_missing",
                    "A version that is in force or scheduled cannot be quoted, since its tariff is missing or damaged. "
                        + "Restore the file, or publish the tariff again."
                ),
                Doubt(
                    "stale_catalogue",
                    "The server could not confirm which version is in force, and priced with the last that it knew. "
                        + "Quote again before relying on the price."
                ),
                Doubt(
                    "not_yet_served",
                    "The change is recorded, but the blob store did not take it. Quotes follow it once the store "
                        + "is back."
                ),
            ]
        );
}
