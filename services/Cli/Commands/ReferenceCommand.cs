using System.CommandLine;
using System.Text;

namespace Ratewright.Cli;

/// <summary><c>ratewright reference</c>: the reference pages, written from the program's own definitions.</summary>
internal static class ReferenceCommand
{
    public static Command Create()
    {
        var page = new Argument<string>("PAGE")
        {
            Description = "The keys of a study file or the warnings, in Markdown, or the study file's JSON Schema.",
        };
        page.AcceptOnlyFromAmong("keys", "warnings", "schema");
        var command = new Command("reference", "Print a reference page of this release.") { page };
        return command.Does(
            ["reference warnings", "reference schema > study.schema.json"],
            async (parsed, _, cancellation) =>
            {
                string text = parsed.GetRequiredValue(page) switch
                {
                    "keys" => Keys(),
                    "warnings" => Warnings(),
                    _ => StudySchema.Text(),
                };
                await using var output = Console.OpenStandardOutput();
                await output.WriteAsync(Encoding.UTF8.GetBytes(text), cancellation);
                return 0;
            }
        );
    }

    private static string Keys()
    {
        List<string> lines =
        [
            "# Keys of the study file",
            "",
            "`ratewright reference keys` writes this page from the contracts. "
                + "A section that several keys share stands once.",
        ];
        foreach (var section in KeyReference.Sections)
        {
            string title = section.Path.Length > 0 ? $"`{section.Path}`" : "The top level";
            lines.AddRange(["", $"## {title}", "", section.Meaning, "", "| Key | Takes | Meaning |", "|---|---|---|"]);
            lines.AddRange(section.Keys.Select(RowOf));
        }

        return Page(lines);
    }

    private static string RowOf(StudyKey key)
    {
        // A heading's anchor is its text without punctuation.
        string takes = key.Section is { } below ? $"[{key.Takes}](#{below.Replace(".", "")})" : key.Takes;
        var choices = key.Choices.Select(choice => $"`{choice.Word}`: {choice.Meaning}");
        return Row($"`{key.Name}`", takes, string.Join("<br>", choices.Prepend(key.Meaning)));
    }

    private static string Warnings()
    {
        List<string> lines =
        [
            "# Warnings",
            "",
            "`ratewright reference warnings` writes this page from the catalogue of warnings. "
                + "A grave warning can move every",
            "price at once. A technical note tells how a figure was reached, or concerns one on which no price rests.",
        ];
        foreach (var area in WarningCatalogue.Areas)
        {
            lines.AddRange(["", $"## {area.Title}", "", "| Code | Rank | Meaning |", "|---|---|---|"]);
            lines.AddRange(area.Entries.Select(entry => Row($"`{entry.Code}`", RankOf(entry), entry.Explanation)));
        }

        return Page(lines);
    }

    private static string RankOf(WarningEntry entry) =>
        entry switch
        {
            { IsGrave: true } => "Grave",
            { Rank: WarningRank.MayChangePrice } => "May change a price",
            _ => "Technical note",
        };

    private static string Row(params string[] cells) =>
        $"| {string.Join(" | ", cells.Select(cell => cell.Replace("|", "\\|")))} |";

    private static string Page(List<string> lines) => string.Join('\n', lines) + "\n";
}
