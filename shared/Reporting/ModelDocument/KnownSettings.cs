namespace Ratewright.Reporting;

/// <summary>A setting that moves a price, in an actuary's words.</summary>
/// <param name="Path">In the study file.</param>
/// <param name="Role">Why a tariff needs such an assumption. Why it has this value is for the study's author to say.</param>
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
            "Claims are known up to this day, so exposure after it is not counted."
        ),
        new(
            "portfolio.basis",
            "Basis of the periods",
            "It decides whether a claim belongs to the period of its loss or of its policy."
        ),
        new("portfolio.observed_from", "Start of the experience", "Time without a claim counts as experience too."),
        new("portfolio.missing_numbers", "Missing numbers", "It says what becomes of a row that lacks a number."),
        new(
            "portfolio.policies.where",
            "Policies selected",
            "Only these policies are taken to be like those that the tariff will price."
        ),
        new(
            "portfolio.policies.covers",
            "Who holds each cover",
            "A cover's cost is charged only to those who can claim under it."
        ),
        new("portfolio.claims.where", "Claims selected", "Only these claims are paid for by this tariff."),
        new(
            "portfolio.claims.recoveries",
            "Recoveries",
            "Net of recoveries, the premium meets what claims finally cost."
        ),
        new("projection.to", "Year priced", "Trends run up to the middle of this year."),
        new("projection.from", "Year of the experience", "Trends run from the middle of this year."),
        new(
            "projection.effective",
            "Start of the new rates",
            "Trends run up to the mean date of loss under these rates."
        ),
        new(
            "projection.rates_months",
            "Months that the rates last",
            "It moves the mean date of loss under the new rates."
        ),
        new(
            "projection.policy_months",
            "Term of a policy, in months",
            "It moves the mean date of loss under the new rates."
        ),
        new("projection.development", "Development factors", "Recent claims are not yet all reported or settled."),
        new(
            "projection.triangle",
            "Development by triangle",
            "Recent periods are taken to develop as the earlier ones did."
        ),
        new(
            "projection.severity_trend",
            "Trend in the cost of a claim, a year",
            "The tariff pays for future claims, at future prices."
        )
        {
            IfUnset = "none",
            IsShare = true,
        },
        new(
            "projection.frequency_trend",
            "Trend in claim frequency, a year",
            "The tariff pays for the number of claims to come."
        )
        {
            IfUnset = "none",
            IsShare = true,
        },
        new("projection.premium_levels", "On-level factors", "Past premiums are compared at today's rates."),
        new("projection.rate_changes", "Past rate changes", "Past premiums are compared at today's rates."),
        new(
            "projection.perils",
            "Projection of some perils",
            "These perils develop or trend differently from the others."
        ),
        new(
            "large_losses.cap",
            "Cap on a claim in the fit",
            "A few large claims would otherwise decide the relativities. Their excess is spread back."
        )
        {
            IfUnset = "none",
        },
        new(
            "large_losses.inliers",
            "Losses large for their class",
            "A loss may be too large for a small class without being large for the portfolio."
        ),
        new("large_losses.perils", "Large losses of some perils", "What counts as large differs by peril."),
        new(
            "tariff.coefficient",
            "Bonus-malus coefficient",
            "Premiums are multiplied by it, so the tariff is balanced with it."
        ),
        new(
            "tariff.reinsurance_margin",
            "Reinsurers' margin, a year",
            "Reinsurers charge more than the losses that they pay."
        ),
        new(
            "tariff.loadings.balance",
            "Balance to the portfolio's cost",
            "A model's total may miss the cost that it was fitted on."
        ),
        new("tariff.loadings.safety", "Safety loading", "A year's claims may exceed their expected cost."),
        new(
            "tariff.loadings.investment_income",
            "Investment income, on the pure premium",
            "Premiums earn interest before claims are paid."
        )
        {
            IsShare = true,
        },
        new(
            "tariff.loadings.expenses",
            "Expenses, on the pure premium",
            "These expenses are taken to grow with the cost of claims."
        )
        {
            IsShare = true,
        },
        new(
            "tariff.loadings.fixed_expense",
            "Fixed expense, a policy-year",
            "These expenses are the same for every policy."
        ),
        new("tariff.loadings.commission", "Commission, of the premium", "It is paid out of the premium before tax.")
        {
            IsShare = true,
        },
        new(
            "tariff.loadings.variable_expense",
            "Variable expense, of the premium",
            "These expenses are taken to grow with the premium."
        )
        {
            IsShare = true,
        },
        new("tariff.loadings.profit", "Profit, of the premium", "It is the return wanted on the capital at risk.")
        {
            IsShare = true,
        },
        new(
            "tariff.loadings.minimum_premium",
            "Minimum premium, a year",
            "No policy is sold for less, whatever its risk."
        ),
        new("tariff.loadings.tax", "Tax", "It is collected on top of the premium.") { IsShare = true },
        new("tariff.loadings.peril_taxes", "Tax on some perils", "These perils are taxed at other rates."),
        new("tariff.loadings.perils", "Loadings of some perils", "These perils bear other loadings than the rest."),
        new("tariff.review.max_increase", "Largest rise at a renewal", "A customer reaches the new premium in steps.")
        {
            IsShare = true,
        },
        new("tariff.review.max_decrease", "Largest cut at a renewal", "A customer reaches the new premium in steps.")
        {
            IsShare = true,
        },
        new(
            "tariff.review.restore",
            "Who makes up for the limits",
            "The limits change the total premium unless a scale restores it."
        ),
        new(
            "tariff.review.new_business_ceiling",
            "No renewal above new business",
            "A loyal customer pays no more than a new one with the same risk."
        ),
        new(
            "tariff.review.against",
            "Premium that the limits are on",
            "It is either the premium paid, or that premium at today's rates."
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
            "Overall change chosen",
            "The base rates meet this change, in place of the technical total."
        )
        {
            IsShare = true,
        },
        new("rate_book.round", "Rounding", "The tables are published in round figures."),
        new(
            "protected",
            "Protected columns",
            "No price may use them. The validation shows how premiums differ by them all the same."
        ),
    ];
}
