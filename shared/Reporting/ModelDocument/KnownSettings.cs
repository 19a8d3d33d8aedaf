namespace Ratewright.Reporting;

/// <summary>A setting that moves a price, in an actuary's words.</summary>
/// <param name="Path">In the study file.</param>
/// <param name="Role">
/// Why a tariff needs such an assumption. Why it has this value is for the study's author to say.
/// </param>
internal sealed record KnownSetting(string Path, string Title, string Role)
{
    /// <summary>Present if leaving the setting out is itself an assumption that a reader must see.</summary>
    public string? IfUnset { get; init; }

    /// <summary>It is shown in per cent.</summary>
    public bool IsShare { get; init; }
}

/// <summary>The settings that the model document explains. It lists any other under its path.</summary>
internal static class KnownSettings
{
    public static IReadOnlyList<KnownSetting> All { get; } =
    [
        new(
            "portfolio.valuation_date",
            "Valuation date",
            "Claims are valued at this date, and exposure is earned up to it."
        ),
        new(
            "portfolio.basis",
            "Accident or underwriting year",
            "It decides whether a claim belongs to the period in which it occurred, "
                + "or to the one in which its policy started."
        ),
        new(
            "portfolio.observed_from",
            "Start of the experience period",
            "Exposure and claims are counted from this date."
        ),
        new("portfolio.missing_numbers", "Missing numbers", "It says what becomes of a row that lacks a number."),
        new(
            "portfolio.policies.where",
            "Policies selected",
            "Only these policies are taken to represent the business to be priced."
        ),
        new(
            "portfolio.policies.covers",
            "Optional covers",
            "A cover's losses are charged only to the policies that hold it."
        ),
        new("portfolio.claims.where", "Claims selected", "Only these claims are paid for by this tariff."),
        new(
            "portfolio.claims.recoveries",
            "Recoveries",
            "Losses are priced either gross or net of the recoveries that match no claim."
        ),
        new("projection.to", "Year priced", "Trends run up to the middle of this year."),
        new("projection.from", "Year of the experience", "Trends run from the middle of this year."),
        new(
            "projection.effective",
            "Effective date of the new rates",
            "Trends run up to the average accident date under these rates."
        ),
        new(
            "projection.rates_months",
            "Months for which the rates apply",
            "It affects the average accident date under the new rates."
        ),
        new(
            "projection.policy_months",
            "Policy term, in months",
            "It affects the average accident date under the new rates."
        ),
        new("projection.development", "Development factors", "Recent claims are not yet all reported or settled."),
        new(
            "projection.triangle",
            "Development triangle",
            "Recent periods are taken to develop as the earlier ones did."
        ),
        new(
            "projection.severity_trend",
            "Annual severity trend",
            "Past losses are brought to the cost level of the period priced."
        )
        {
            IfUnset = "none",
            IsShare = true,
        },
        new(
            "projection.frequency_trend",
            "Annual frequency trend",
            "Past claim counts are brought to the frequency of the period priced."
        )
        {
            IfUnset = "none",
            IsShare = true,
        },
        new("projection.premium_levels", "On-level factors", "Earned premiums are restated at the current rate level."),
        new("projection.rate_changes", "Past rate changes", "Earned premiums are restated at the current rate level."),
        new(
            "projection.perils",
            "Development and trend by peril",
            "These perils develop or trend differently from the others."
        ),
        new(
            "large_losses.cap",
            "Large-loss cap",
            "A few large claims would otherwise decide the relativities. The excess is spread back as a load."
        )
        {
            IfUnset = "none",
        },
        new(
            "large_losses.inliers",
            "Losses large for their class",
            "A loss may be too large for a small class without being large for the portfolio."
        ),
        new("large_losses.perils", "Large losses by peril", "What counts as large differs by peril."),
        new(
            "tariff.coefficient",
            "Bonus-malus coefficient",
            "Premiums are multiplied by it, so the tariff is balanced with it."
        ),
        new(
            "tariff.reinsurance_margin",
            "Annual reinsurers' margin",
            "Reinsurers charge more than the losses that they pay."
        ),
        new(
            "tariff.loadings.balance",
            "Off-balance correction",
            "A model's predictions may not add up to the observed losses."
        ),
        new("tariff.loadings.safety", "Safety loading", "A year's claims may exceed their expected cost."),
        new(
            "tariff.loadings.investment_income",
            "Investment income, as a share of the pure premium",
            "Premiums earn interest before claims are paid."
        )
        {
            IsShare = true,
        },
        new(
            "tariff.loadings.expenses",
            "Expenses, as a share of the pure premium",
            "These expenses are taken to grow with the cost of claims."
        )
        {
            IsShare = true,
        },
        new(
            "tariff.loadings.fixed_expense",
            "Fixed expense per policy-year",
            "These expenses are the same for every policy."
        ),
        new(
            "tariff.loadings.commission",
            "Commission, as a share of the premium",
            "It is paid out of the premium before tax."
        )
        {
            IsShare = true,
        },
        new(
            "tariff.loadings.variable_expense",
            "Variable expense, as a share of the premium",
            "These expenses are taken to grow with the premium."
        )
        {
            IsShare = true,
        },
        new(
            "tariff.loadings.profit",
            "Profit, as a share of the premium",
            "It is the return wanted on the capital at risk."
        )
        {
            IsShare = true,
        },
        new(
            "tariff.loadings.minimum_premium",
            "Minimum annual premium",
            "No policy is sold for less, whatever its risk."
        ),
        new("tariff.loadings.tax", "Tax", "It is collected on top of the premium.") { IsShare = true },
        new("tariff.loadings.peril_taxes", "Tax by peril", "These perils are taxed at other rates."),
        new("tariff.loadings.perils", "Loadings by peril", "These perils have loadings of their own."),
        new(
            "tariff.review.max_increase",
            "Largest increase at renewal",
            "Large changes are phased in over several renewals."
        )
        {
            IsShare = true,
        },
        new(
            "tariff.review.max_decrease",
            "Largest decrease at renewal",
            "Large changes are phased in over several renewals."
        )
        {
            IsShare = true,
        },
        new(
            "tariff.review.restore",
            "Rebalancing after renewal caps",
            "Caps move the total off its target, unless other premiums are scaled."
        ),
        new(
            "tariff.review.new_business_ceiling",
            "No renewal above new business",
            "A loyal customer pays no more than a new one with the same risk."
        ),
        new(
            "tariff.review.against",
            "Basis of the renewal caps",
            "A change is measured from either the premium charged or the on-level premium."
        ),
        new("tariff.review.rows", "Policies reviewed", "The change in premium is measured on them."),
        new(
            "rate_book.move",
            "Move towards the indicated relativities",
            "The rest of the way is left for later reviews."
        )
        {
            IsShare = true,
        },
        new(
            "rate_book.change",
            "Selected rate change",
            "The base rates meet this change, in place of the technical premium."
        )
        {
            IsShare = true,
        },
        new("rate_book.round", "Rounding", "The tables are published in round figures."),
        new(
            "protected",
            "Protected columns",
            "They may not be rating factors. The validation shows how premiums nonetheless differ by them."
        ),
    ];
}
