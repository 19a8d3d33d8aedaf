using ClosedXML.Excel;

namespace Ratewright.Tests;

/// <summary>A study's rate book, edited as a user would edit it, and read back on the command line.</summary>
public sealed class RoundTripTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public RoundTripTests()
    {
        _scratch.Write(
            "cells.csv",
            "Zone,Band,Years,N,Cost\n=A,18-25,100,10,20000\nB/C,18-25,100,20,40000\n"
                + "=A,26+,300,15,30000\nB/C,26+,100,10,20000\n"
        );
        const string Study = """
            portfolio:
              policies: {file: cells.csv, rows: cells, exposure: Years, claim_count: N, claim_amount: Cost}
            factors: [Zone, Band]
            tariff: {loadings: {fixed_expense: 10, tax: 0.5}}
            """;
        _scratch.RunStudy(Study, "fitted").Succeeded();
        _scratch.Write("quote.csv", "Zone,Band\n=A,26+\nB/C,18-25\n");
    }

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void An_edited_workbook_gives_the_edited_prices_once_it_is_read_back()
    {
        using (var workbook = new XLWorkbook(_scratch["fitted/rate-book.xlsx"]))
        {
            workbook.Worksheet("Band").Rows().Single(row => row.Cell(2).GetString() == "18-25").Cell(3).Value = 1.5;
            workbook.Save();
        }

        var ignored = Repo.Cli("quote", _scratch["fitted"], _scratch["quote.csv"]).Succeeded();
        Assert.Contains("rate-book.xlsx changed", ignored.Warned("edits_ignored"));
        Expect.Close([1.5 * 110, 1.5 * 410], Premiums(ignored), 1e-7);
        Expect.Close([1.5 * 110, 1.5 * 310], Premiums(ReadBack("fitted/rate-book.xlsx")), 1e-7);
    }

    [Fact]
    public void The_plain_table_gives_the_same_prices_and_is_never_written_over_by_the_study_that_reads_it()
    {
        var ran = ReadBack("fitted/rate-book.csv");
        Expect.Close([1.5 * 110, 1.5 * 410], Premiums(ran), 1e-7);
        Assert.DoesNotContain("edits_ignored", ran.Error);
        Assert.Contains(
            "would replace",
            Repo.Cli("study", "run", _scratch["read.yaml"], "--out", _scratch["fitted"]).Error
        );
    }

    private static double[] Premiums(Ran quoted) => new PriceTable(quoted.Output).Figures("premium");

    private Ran ReadBack(string file)
    {
        string study = _scratch.Write("read.yaml", $"rate_book: {{current: {file}}}");
        Repo.Cli("study", "run", study, "--out", _scratch["read"]).Succeeded();
        return Repo.Cli("quote", _scratch["read"], _scratch["quote.csv"]).Succeeded();
    }
}
