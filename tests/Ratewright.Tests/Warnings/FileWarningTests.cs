using System.Text;
using ClosedXML.Excel;
using static Ratewright.Tests.StudyBench;

namespace Ratewright.Tests;

/// <summary>The warnings of reading files, each from the smallest input that deserves it.</summary>
public class FileWarningTests(StudyBench bench) : IClassFixture<StudyBench>
{
    private const string Rows = "zone,years,claims,cost|A,1,1,500|A,0.5,0,0|B,1,2,900|B,0.25,0,0";

    [Fact]
    public async Task What_stands_below_or_between_the_rows_is_left_out()
    {
        var totalled = await bench.Run(Policies, $"{Rows}|Total,2.75,3,1400");
        totalled.Warned("totals_row");
        Assert.Equal(3, totalled.DataQuality.ClaimCount);

        (await bench.Run(Policies, $"{Rows}|Total,2.75,3,1900")).Warned("totals_differ");

        var noted = await bench.Run(Policies, $"{Rows}||Source: the ledger");
        Assert.Contains("the ledger", noted.Warned("footer_left_out").Examples.Single());

        const string Parted =
            "zone,years,claims,cost|A,1,1,500|A,0.5,0,0|A Total,1.5,1,500|B,1,2,900|B,0.25,0,0|B Total,1.25,2,900";
        Assert.Equal(2, (await bench.Run(Policies + "factors: [zone]", Parted)).Warned("subtotal_rows").Count);
    }

    [Fact]
    public async Task Equal_claims_among_rows_without_any_are_no_subtotals()
    {
        var rows = Enumerable.Range(0, 16).Select(row => $"|{row},{row % 2},{row % 2 * 200}");

        var result = await bench.Run(
            "portfolio: {policies: {file: policies.csv, id: id, claim_count: claims, claim_amount: cost}}\n"
                + "tariff: {folds: 0}",
            "id,claims,cost" + string.Concat(rows)
        );

        Assert.Equal((16, 8), (result.DataQuality.Exposure, result.DataQuality.ClaimCount));
    }

    [Fact]
    public async Task A_copy_of_a_file_and_a_western_encoding_are_noticed()
    {
        using var folder = new Scratch();
        byte[] western = Encoding.Latin1.GetBytes(Rows.Replace('|', '\n').Replace("A,", "Orléans,"));
        File.WriteAllBytes(folder["a.csv"], western);
        File.WriteAllBytes(folder["b.csv"], western);
        var result = await bench.Run(Policies.Replace("policies.csv", "[a.csv, b.csv]"), folder);
        Assert.Equal("a.csv = b.csv", result.Warned("identical_files").Examples.Single());
        Assert.Contains("Windows-1252", result.Warned("encoding_assumed").Message);
    }

    [Fact]
    public async Task A_failed_lookup_in_a_workbook_is_noticed_and_in_the_old_format_said_to_be_unseen()
    {
        using var folder = new Scratch();
        using (var workbook = new XLWorkbook())
        {
            var sheet = workbook.AddWorksheet();
            sheet
                .Cell("A1")
                .InsertData(new object[][] { ["zone", "years", "claims", "cost"], ["A", 1, 1, 500], ["B", 1, 1, 700] });
            sheet.Cell("A3").Value = XLError.NoValueAvailable;
            workbook.SaveAs(folder["book.xlsx"]);
        }

        Task<Studies.V1.StudyResult> Read(string file) =>
            bench.Run(Policies.Replace("policies.csv", file) + "factors: [zone]", folder);
        Assert.Contains("'zone'", (await Read("book.xlsx")).Warned("cells_not_available").Message);

        string profile = $"-env:UserInstallation={new Uri(folder["profile"]).AbsoluteUri}";
        Repo.Run(
                [Repo.Tool("soffice"), profile, "--headless", "--convert-to", "xls", "book.xlsx"],
                folder: folder.Folder
            )
            .Succeeded();
        Assert.Contains("'zone'", (await Read("book.xls")).Warned("error_cells_unseen").Message);
    }
}
