using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>A tariff as a few tables, from which every price can be worked out by hand.</summary>
internal static class TariffTables
{
    public static Sheet[] Of(Tariff.V1.Tariff message)
    {
        var tariff = new ResolvedTariff(message.ToDomain());
        return
        [
            FactorSheet.Of(tariff.Stated),
            RateSheet.Of(tariff.Charged),
            LoadingSheet.Of(tariff),
            .. RuleSheets.Of(tariff),
        ];
    }

    /// <summary>The workbook's first sheet.</summary>
    public static Sheet Guide(Tariff.V1.Tariff message) => Guide(message.Id, message.Currency, message.ToDomain());

    private static Sheet Guide(string id, string currency, LoadedTariff tariff) =>
        new(
            "guide",
            ["item", "value"],
            [
                ["tariff id", id],
                ["model", tariff.Rating.Model],
                ["currency", currency],
                [
                    "1. factors",
                    "Find the policy's level of each factor, or its number x (the natural logarithm "
                        + "where kind is log).",
                ],
                [
                    "2. rates",
                    "For each peril and component, add up the base coefficient and the policy's coefficient in each "
                        + "term. A coefficient with a level or band is added as it is. "
                        + "One without is a slope, and is first multiplied by x.",
                ],
                [
                    "3. link",
                    "The component's rate is exp(sum), which is the product of the relativities. "
                        + "Where the link is log_one_plus, it is max(exp(sum) - 1, floor).",
                ],
                [
                    "4. loadings",
                    "Multiply together the rates of a peril's components. "
                        + "Then add each loading in order: its rate times the amount named in applies_to.",
                ],
                ["5. total", Total(tariff)],
                .. NewPlaces(tariff.Rating),
                .. Rules(tariff),
            ]
        );

    private static IEnumerable<object?[]> Rules(LoadedTariff tariff)
    {
        if (tariff.Covers.Count > 0)
            yield return
            [
                "covers",
                "Take only the perils that the policy holds. Each one's last amount is the price of that cover, "
                    + "and the premium is their sum. A policy with no cover has no price.",
            ];
        if (tariff.RateBook is { Rules.Count: > 0 })
            yield return
            [
                "rules",
                "A policy in a referred cell is priced, and must go to an underwriter. "
                    + "A policy in a declined or unrated cell has no price.",
            ];
    }

    private static string Total(LoadedTariff tariff)
    {
        if (tariff.TaxComesLast)
            return $"The {LoadingSheet.WholePolicy} rows of the loadings apply to the sum of the perils before tax. "
                + "Allocate the result to the perils in proportion to those amounts, add each peril's tax, "
                + "and multiply by the years of cover.";
        return tariff.Coefficient is { } coefficient
            ? $"Add the perils, and multiply by {coefficient.Column} / {coefficient.Base ?? 1} and by "
                + "the years of cover."
            : "Add the perils, and multiply by the years of cover.";
    }

    private static IEnumerable<object?[]> NewPlaces(Rating rating)
    {
        foreach (
            var factor in rating.Factors.Select(rated => rated.Factor).Where(factor => factor.Location is not null)
        )
            yield return
            [
                $"a new {factor.Column}",
                $"Take the row of rates for its {factor.Location!.Latitude} and {factor.Location.Longitude}, "
                    + $"marked new_level_of. A listed {factor.Column} takes no such row.",
            ];
    }
}
