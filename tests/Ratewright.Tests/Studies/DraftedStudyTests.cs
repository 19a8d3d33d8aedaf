using System.Text.RegularExpressions;
using ClosedXML.Excel;

namespace Ratewright.Tests;

/// <summary>Drafts and triangles, from the command line to the report.</summary>
public sealed class DraftedStudyTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void An_excluded_link_ratio_is_shown_in_brackets_with_its_residual()
    {
        Repo.Cli("study", "run", Repo.At("docs/examples/triangle.yaml"), "--out", _scratch["out"]).Succeeded();

        string report = Regex.Replace(File.ReadAllText(_scratch["out/report.html"]), "</td><td[^>]*>", " | ");
        Assert.Contains("2023 | (2.331)", report);
        Assert.Contains("2023 | 5.0", report);
    }

    [Fact]
    public void A_grave_doubt_opens_the_report_until_its_comment_is_deleted()
    {
        var claims = Enumerable.Range(1, 200).Select(claim => $"{Math.Round(1e5 / claim, 2)}");
        string table = _scratch.Write("claims.csv", string.Join('\n', claims.Prepend("Loss")));
        Repo.Cli("study", "init", table, "--out", _scratch["draft.yaml"]).Succeeded();
        string settled = Regex.Replace(File.ReadAllText(_scratch["draft.yaml"]), "# UNSURE:.*", "");

        var unsure = Repo.Cli("study", "run", _scratch["draft.yaml"], "--out", _scratch["unsure"]).Succeeded();
        var sure = Repo.Cli("study", "run", _scratch.Write("settled.yaml", settled), "--out", _scratch["sure"])
            .Succeeded();

        Assert.Contains("the claims are one year's", unsure.Warned("draft_unsettled"));
        Assert.StartsWith("  Do not rely on these figures yet", unsure.Output.Split('\n')[1]);
        Assert.Contains(
            "<main><div class=\"failures\"><p>Do not rely",
            File.ReadAllText(_scratch["unsure/report.html"])
        );
        Assert.DoesNotContain("Do not rely", sure.Output + sure.Error + File.ReadAllText(_scratch["sure/report.html"]));
    }

    [Theory]
    [InlineData("book")]
    [InlineData("book/part-*.csv")]
    public void A_folder_or_a_pattern_is_drafted_as_the_one_table_that_it_holds(string name)
    {
        string[] lines = Books.Synthetic(2_000).Split('\n');
        Directory.CreateDirectory(_scratch["book"]);
        _scratch.Write("book/part-1.csv", string.Join('\n', lines[..700]));
        _scratch.Write("book/part-2.csv", string.Join('\n', [lines[0], .. lines[700..]]));
        _scratch.Write("book.csv", string.Join('\n', lines));

        // The lines before the exposure name the table.
        string RolesOf(string table)
        {
            string draft = Repo.Cli("study", "init", _scratch[table]).Succeeded().Output;
            return draft[draft.IndexOf("    exposure: years", StringComparison.Ordinal)..].Split("# Left out of")[0];
        }

        Assert.Equal(RolesOf("book.csv"), RolesOf(name));
    }

    [Fact]
    public void A_draft_takes_two_sheets_the_incurred_cost_and_the_date_of_loss()
    {
        var policies = Enumerable
            .Range(0, 60)
            .Select(row => new
            {
                PolicyId = row / 2,
                Start = new DateTime(2021 + row % 2, 1, 1),
                End = new DateTime(2021 + row % 2, 12, 31),
            });
        var claims = Enumerable
            .Range(0, 20)
            .Select(row => new
            {
                PolicyId = row,
                LossDate = new DateTime(2021 + row % 2, 5, 20),
                Reserve = 1,
                Paid = 99 + row,
                Incurred = 100 + row,
            });
        using var workbook = new XLWorkbook();
        workbook.AddWorksheet("Policies").FirstCell().InsertTable(policies);
        workbook.AddWorksheet("Claims").FirstCell().InsertTable(claims);
        workbook.SaveAs(_scratch["book.xlsx"]);
        Assert.Contains("--sheet", Repo.Cli("study", "init", _scratch["book.xlsx"]).Error);
        var draft = Repo.Cli("study", "init", _scratch["book.xlsx"], "--sheet", "Policies", "--claims-sheet", "Claims");
        var quality = _scratch.ResultOf(draft.Succeeded().Output).DataQuality;
        Assert.Equal((60, 2_190, 2), (quality.Exposure, quality.ClaimCost, quality.Years));
    }
}
