using static Ratewright.Reporting.WarningEntry;

namespace Ratewright.Reporting;

internal static class FileWarnings
{
    public static WarningArea Area { get; } =
        new(
            "Reading files",
            [
                Grave(
                    "files_left_out",
                    place: 160,
                    "Some files of a folder or an archive lack a column of the table, and are left out. "
                        + "If they belong to it, exposure or claims are missing."
                ),
                Grave(
                    "totals_differ",
                    place: 140,
                    "The totals at the foot of a table are not the sums of its rows. Rows may be missing or duplicated."
                ),
                Grave(
                    "row_count_differs",
                    place: 150,
                    "A file says how many rows it holds, and has another number of them. It may be truncated."
                ),
                Doubt(
                    "identical_files",
                    "Two files of one table have the same content. If one is a copy, its rows count twice."
                ),
                Doubt(
                    "file_not_used",
                    "A file was chosen in the console, but the study does not name it, so it has no part in the result."
                ),
                Doubt(
                    "cells_not_available",
                    "A workbook has cells with the error #N/A, which are read as empty. A lookup may have failed."
                ),
                Doubt(
                    "error_cells_unseen",
                    "An xls or xlsb workbook has empty cells, and in those formats an error such as #REF! reads as "
                        + "empty. Save it as xlsx to have the cells checked."
                ),
                Doubt(
                    "time_zone_assumed",
                    "Timestamps in UTC fall just before midnight, so each date may be a day early. "
                        + "Set `format.time_zone`."
                ),
                Doubt(
                    "levels_similar",
                    "Some levels look alike and are kept apart. If they are one level, "
                        + "list them in the factor's `groups`."
                ),
                Note(
                    "levels_merged",
                    "Spellings that differ only by case or by surrounding spaces are taken as one level."
                ),
                Note(
                    "encoding_assumed",
                    "A file is not UTF-8, and is read as Windows-1252. Set `format.encoding` if "
                        + "accented names look wrong."
                ),
                Doubt(
                    "joined_rows_left_out",
                    "Some rows of the joined table match no policy, and are left out with any claims that they hold."
                ),
                Doubt(
                    "joined_rows_shared",
                    "A few policies' rows share one row of the joined table. Its counts and amounts go to the first."
                ),
                Note("footer_left_out", "Text below a table is left out."),
                Note(
                    "subtotal_rows",
                    "Rows that hold sums of other rows are left out. Set `format.totals_row` to false if they are data."
                ),
                Note(
                    "totals_row",
                    "The last row holds totals, and is left out. Set `format.totals_row` to false if it is data."
                ),
            ]
        );
}
