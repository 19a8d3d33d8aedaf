using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class RateBookWarnings
{
    public static WarningArea Area { get; } =
        new(
            "The rate book",
            [
                Doubt(
                    "book_misses_premiums",
                    "The current rate book differs from the policies' premiums by over 1% on average. "
                        + "It may lack a table or a discount, or the premiums may not be on-level."
                ),
                Doubt(
                    "implausible_relativity",
                    "A relativity of the current book is 20 or more, or under a twentieth. "
                        + "It was probably typed as an index or as a loading."
                ),
                Doubt(
                    "sheets_left_out",
                    "Some sheets of a rate book's workbook are hidden or hold no table, and are ignored."
                ),
                Doubt(
                    "marked_level_unseen",
                    "A selection refers or declines a level that no policy and no table has. It may be misspelt."
                ),
                Doubt(
                    "book_keeps_its_minimum",
                    "The current rate book and the loadings have different minimum premiums, "
                        + "and the new book keeps the current one. Set `rate_book.minimum` to choose."
                ),
                Doubt(
                    "level_assumed",
                    "The current rate book says that the policies lack one of its columns, "
                        + "so all are priced at one level of it."
                ),
                Doubt(
                    "book_without_map",
                    "The model prices a new place from its coordinates. The rate book has only the places that it "
                        + "lists, and refuses a new one unless the factor has a fallback."
                ),
                Doubt(
                    "monitored_against_premium",
                    "The rate book that is monitored has no model, so the losses are compared with its premiums. "
                        + "The ratios of actual to expected are then loss ratios."
                ),
                Doubt(
                    "edits_ignored",
                    "The tables in an output folder were edited after the study ran. Prices come from result.json, "
                        + "so the edits have no effect until a study reads them as its current rate book."
                ),
            ]
        );
}
