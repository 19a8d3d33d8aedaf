using static Ratewright.WebConsole.FieldKind;

namespace Ratewright.WebConsole;

/// <summary>The keys that a rate review needs, as forms. All others are set in the study file.</summary>
internal static class SetupForm
{
    private const string Money = FormField.Money;

    public static IReadOnlyList<FormSection> Sections { get; } =
    [
        Study(),
        Factors(),
        Covers(),
        Projection(),
        LargeLosses(),
        Expenses(),
        RenewalCaps(),
        RateBook(),
        Treaty(),
        Scales(),
    ];

    private static FormField Amount(string key, string label, string help, string unit = Money) =>
        new(key, label, Number, help) { Unit = unit };

    private static FormField OneOf(string key, string label, string help, params (string, string)[] choices) =>
        new(key, label, Choice, help) { Choices = choices };

    private static FormSection Study() =>
        new(
            "Study and data",
            "What the study is called, and how its tables are read.",
            [
                new("name", "Name of the study", Text, "It titles the report and names the downloads."),
                new("currency", "Currency", Text, "A label for amounts, such as EUR."),
                OneOf(
                    "portfolio.policies.exposure_unit",
                    "Unit of the exposure",
                    "What 1 means in the exposure's column.",
                    ("", "Years, by default"),
                    ("years", "Years"),
                    ("months", "Months"),
                    ("days", "Days")
                ),
                new("portfolio.valuation_date", "Valuation date", Text, "The last day of known claims, as 2024-12-31."),
                OneOf(
                    "portfolio.missing_numbers",
                    "Rows with a missing number",
                    "The report counts any row that is left out.",
                    ("", "Stop, and list them"),
                    ("leave_out", "Leave them out"),
                    ("no_claims", "A blank count or cost is no claim")
                ),
            ]
        );

    private static FormSection Factors() =>
        new(
            "Factors",
            "What the price depends on. Use only what is known when a policy is priced.",
            [],
            new FormList(
                "factors",
                "Factor",
                [
                    new("column", "Column", FieldKind.Column, "A column of the policies."),
                    OneOf(
                        "transform",
                        "Rated as",
                        "A curve is shaped by the data.",
                        ("", "Levels, or bands"),
                        ("smooth", "A smooth curve"),
                        ("linear", "One slope"),
                        ("log", "One slope of its logarithm")
                    ),
                    new("breaks", "Bands start at", Numbers, "Rising numbers, such as 26, 70."),
                    new("base", "Base level", Text, "Its relativity is 1. By default, the largest level."),
                    OneOf(
                        "missing",
                        "A missing number",
                        "For a number or bands.",
                        ("", "Is an error"),
                        ("own_level", "Is a level of its own")
                    ),
                ]
            )
        );

    private static FormSection Covers() =>
        new(
            "Covers",
            "Which policies are covered for each peril. A peril that is not listed is covered on every policy.",
            [],
            new FormList(
                "portfolio.policies.covers",
                "Cover",
                [
                    new("peril", "Peril", Text, "As the claims name it."),
                    new("premium", "Premium columns", Names, "By default, a policy that pays a premium has the cover."),
                    new("where[0].column", "Cover column", FieldKind.Column, "It says which policies have the cover."),
                    new("where[0].levels", "Values if covered", Names, "Such as yes."),
                    new("where[0].except", "Or values if not covered", Names, "Such as none."),
                ]
            )
        );

    private static FormSection Projection() =>
        new(
            "Development and trend",
            "These develop losses to ultimate, trend them to the year being priced, and put premiums on-level.",
            [
                new(
                    "projection.to",
                    "Year being priced",
                    Number,
                    "Such as 2027. A trend needs this, or the effective date."
                ),
                new("projection.effective", "Or effective date of the new rates", Text, "As 2027-04-01."),
                new("projection.from", "Year of the experience", Number, "Only for policies without periods or dates."),
                new("projection.severity_trend", "Severity trend", Percent, "The change in the average claim amount.")
                {
                    Unit = "% a year",
                },
                new("projection.frequency_trend", "Frequency trend", Percent, "The change in the claim frequency.")
                {
                    Unit = "% a year",
                },
            ],
            new FormList(
                "projection.development",
                "Development factor",
                [
                    new("period", "Period", Text, "Such as 2024. One that is not listed is at ultimate."),
                    new("factor", "Severity factor", Number, "On each claim, to ultimate, such as 1.08."),
                    new("count_factor", "Claim count factor", Number, "For IBNR claims, such as 1.03."),
                ]
            ),
            new FormList(
                "projection.rate_changes",
                "Past rate change",
                [
                    new("date", "Effective date", Text, "For policies that start from this day, as 2024-07-01."),
                    new("change", "Change", Percent, "Negative for a cut."),
                ]
            )
        );

    private static FormSection LargeLosses() =>
        new(
            "Large losses",
            "Capping keeps a few claims from setting the relativities. The excess is spread back over all policies.",
            [
                Amount("large_losses.cap", "Cap on a claim", "The most that one claim counts for in the model."),
                Amount(
                    "large_losses.tail.threshold",
                    "Tail threshold",
                    "A generalised Pareto distribution is fitted above it."
                ),
            ]
        );

    private static FormSection Expenses() =>
        new(
            "Expenses and tax",
            "Without these the tariff only covers the losses, and no rate change can be indicated.",
            [
                new("tariff.loadings.expenses", "Loss expenses", Percent, "Such as the cost of handling claims.")
                {
                    Unit = "% of the pure premium",
                },
                Amount(
                    "tariff.loadings.fixed_expense",
                    "Fixed expense",
                    "The same for every policy.",
                    $"{Money} a year"
                ),
                Share("commission", "Commission", "What intermediaries are paid."),
                Share("variable_expense", "Variable expense", "Other costs that grow with the premium."),
                Share("profit", "Profit", "The margin wanted."),
                new("tariff.loadings.investment_income", "Investment income", Percent, "It is deducted.")
                {
                    Unit = "% of the pure premium",
                },
                Amount("tariff.loadings.minimum_premium", "Minimum premium", "Before tax.", $"{Money} a year"),
                Share("tax", "Tax", "It is added last."),
            ]
        );

    private static FormField Share(string key, string label, string help) =>
        new($"tariff.loadings.{key}", label, Percent, help) { Unit = "% of the premium before tax" };

    private static FormSection RenewalCaps() =>
        new(
            "Renewal caps",
            "How far a renewal may move from its current premium. They need the premium in force.",
            [
                new("tariff.review.max_increase", "Largest increase", Percent, "The cap. Empty for none."),
                new(
                    "tariff.review.max_decrease",
                    "Largest decrease",
                    Percent,
                    "The floor, without a sign. Empty for none."
                ),
                OneOf(
                    "tariff.review.restore",
                    "Rebalance on",
                    "Who makes up the premium that the caps give away.",
                    ("", "The other renewals"),
                    ("everyone", "Renewals and new business"),
                    ("none", "Nobody")
                ),
                OneOf(
                    "tariff.review.new_business_ceiling",
                    "Against new business",
                    "Some markets forbid charging a renewal more.",
                    ("", "A renewal may pay more"),
                    ("true", "A renewal never pays more")
                ),
                OneOf(
                    "tariff.review.against",
                    "Measured from",
                    "The two differ after a rate change.",
                    ("", "The on-level premium"),
                    ("charged", "The premium that was paid")
                ),
            ]
        );

    private static FormSection RateBook() =>
        new(
            "Rate book",
            "The rate book in force, and how far to move it. Single relativities are edited once the study has run.",
            [
                new(
                    "rate_book.current.file",
                    "File of the rate book in force",
                    FieldKind.File,
                    "Choose it under “Other files” above, and then name it here."
                ),
                new("rate_book.move", "Move towards the indicated", Percent, "By default, all the way.")
                {
                    Unit = "% of the way",
                },
                new("rate_book.change", "Overall change", Percent, "By default, the one indicated."),
                new("rate_book.round.relativities", "Round relativities to", Number, "Such as 0.01."),
                Amount("rate_book.round.base", "Round base rates to", "Such as 0.1."),
            ]
        );

    private static FormSection Treaty() =>
        new(
            "Reinsurance",
            "Excess-of-loss layers. The reinsurers' margin goes into the tariff.",
            [
                new("reinsurance.loading.proportional", "Reinsurers' loading", Percent, "What they add to the cost.")
                {
                    Unit = "% of the expected loss",
                },
                Amount(
                    "reinsurance.loading.standard_deviations",
                    "Reinsurers' risk loading",
                    "Of a layer's yearly loss, such as 0.15.",
                    "standard deviations"
                ),
            ],
            new FormList(
                "reinsurance.layers",
                "Layer",
                [
                    new("name", "Name", Text, "For the report."),
                    Amount("attachment", "Attachment", "Your retention on each loss."),
                    Amount("limit", "Limit", "The most paid for one loss. Empty for no limit."),
                    new("share", "Share placed", Percent, "By default, all of it."),
                ]
            )
        );

    private static FormSection Scales() =>
        new(
            "Bonus-malus",
            "Scales to analyse on this portfolio: a built-in one, or your own classes.",
            [
                new(
                    "bonus_malus.hunger.interest",
                    "Drivers' discount rate",
                    Percent,
                    "With it, hunger for bonus is solved."
                )
                {
                    Unit = "% a year",
                },
            ],
            new FormList(
                "bonus_malus.systems",
                "Scale",
                [
                    OneOf(
                        "builtin",
                        "Built-in scale",
                        "Or leave this, and give the classes.",
                        ("", "None"),
                        ("france", "France"),
                        ("belgium-1971", "Belgium, 1971")
                    ),
                    new("name", "Name", Text, "For the report."),
                    new(
                        "levels",
                        "Levels of the classes",
                        Numbers,
                        "Ratios, from the best class, such as 0.6, 0.8, 1, 1.4."
                    ),
                    new("entry_class", "Entry class", Number, "Counted from the best, which is 1."),
                    new(
                        "up",
                        "Classes up for a claim",
                        Numbers,
                        "For the first claim of a year, the second and so on."
                    ),
                ]
            )
        );
}
