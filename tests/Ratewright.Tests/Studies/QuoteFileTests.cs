using System.Xml;
using ClosedXML.Excel;

namespace Ratewright.Tests;

/// <summary>Quote files that are not written quite as the study's own tables were.</summary>
public sealed class QuoteFileTests(QuoteFileTests.Study study) : IClassFixture<QuoteFileTests.Study>
{
    [Fact]
    public void A_cell_is_matched_only_if_it_can_mean_one_level()
    {
        string[] zones = ["1", "1.0", "01", "1,00", "b 2", "007", "7", "07"];
        var ran = Quote("Start;End;Zone\n" + string.Join('\n', zones.Select(zone => $"2024-01-01;2024-12-30;{zone}")));
        Assert.Equal([100, 100, 100, 100, 200, 300, 400, null], Column(ran, "pure_premium"));
        Assert.Equal(2, ran.Code);
        ran.Warned("levels_matched");
        Assert.Contains("line 9", ran.Error);
    }

    [Theory]
    [InlineData("renewals")]
    [InlineData("renewals/*/part-*.csv")]
    public void A_folder_or_a_pattern_is_quoted_as_one_table_with_its_partitions(string name)
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch["renewals/Zone=1"]);
        Directory.CreateDirectory(scratch["renewals/Zone=B2"]);
        scratch.Write("renewals/Zone=1/part-0.csv", "Start,End\n2025-01-01,2025-12-31");
        scratch.Write("renewals/Zone=B2/part-0.csv", "End;Start\n2025-03-14;2025-01-01\n2025-12-31;2025-01-01");

        var ran = Repo.Cli("quote", study.Scratch["out"], scratch[name]).Succeeded();
        Assert.Equal([100, 40, 200], Column(ran, "pure_premium"));
    }

    [Fact]
    public void A_cover_without_an_end_is_refused_alone_and_a_far_end_is_warned_of()
    {
        var ran = Quote("Start,End,Zone\n2025-01-01,9999-12-31,1\n2025-01-01,,1\n2025-01-01,2025-12-31,1");
        Assert.Equal([100, null, 100], Column(ran, "annual_pure_premium"));
        Assert.Matches(" 1 covers .* line 2", ran.Warned("far_end_dates"));
        Assert.Equal(2, ran.Code);
    }

    [Fact]
    public void A_missing_column_of_exposure_is_named()
    {
        var ran = Quote("Start,Finish,Zone\n2024-01-01,2024-03-01,1").Succeeded();
        Assert.Contains("'End'", ran.Warned("exposure_not_given"));
        Assert.Equal([100], Column(ran, "pure_premium"));
    }

    [Theory]
    [InlineData(", breaks: [30]")]
    [InlineData(", transform: linear")]
    public void An_age_is_quoted_from_its_date_or_as_given(string bands)
    {
        using var scratch = new Scratch();
        scratch.Write(
            "book.csv",
            "Start,End,Born,Claims,Cost\n2023-01-01,2023-12-31,1993-06-01,1,290\n"
                + "2023-01-01,2023-12-31,1993-06-01,1,310\n"
                + "2023-01-01,2023-12-31,1992-06-01,1,90\n2023-01-01,2023-12-31,1992-06-01,1,110"
        );
        string text = $$"""
            portfolio:
              policies: {file: book.csv, start_date: Start, end_date: End, claim_count: Claims, claim_amount: Cost}
            factors: [{column: Born, age: true{{bands}}}]
            tariff: {}
            """;
        scratch.RunStudy(text).Succeeded();
        Ran Quoted(string table) => Repo.Cli("quote", scratch["out"], scratch.Write("quote.csv", table));

        var byDate = Quoted("Start,End,Born\n2025-03-01,2026-02-28,1995-03-02\n2025-03-01,2026-02-28,1995-03-01");
        Assert.Equal([300, 100], Column(byDate.Succeeded(), "pure_premium"));
        Assert.Equal([300, 100], Column(Quoted("Born\n29\n30").Succeeded(), "pure_premium"));
        Assert.Contains("does not say when cover starts", Quoted("Born\n1995-03-02").Error);
        Assert.Contains("line 3, column 'Born': '1985' is no age", Quoted("Born\n29\n1985").Error);

        // Naming the years of cover moves no birthday.
        string withYears = scratch.Write(
            "years.csv",
            "Start,Years,Born\n2025-03-01,0.5,1995-03-02\n2025-03-01,0.5,1995-03-01"
        );
        var byYears = Repo.Cli("quote", scratch["out"], withYears, "--exposure", "Years");
        Assert.Equal([150, 50], Column(byYears.Succeeded(), "pure_premium"));
    }

    [Fact]
    public void The_workbook_keeps_a_level_that_looks_like_a_character_code()
    {
        using var workbook = new XLWorkbook(study.Scratch["out/tariff.xlsx"]);
        // ClosedXML leaves the codes of inline strings as they are, where a spreadsheet decodes them.
        var cells = workbook.Worksheet("rates").CellsUsed();
        Assert.Contains("_x0041_", cells.Select(cell => XmlConvert.DecodeName(cell.GetString())));
    }

    private static IEnumerable<double?> Column(Ran ran, string name) =>
        new PriceTable(ran.Output)
            .Numbers(name)
            .Select(figure => figure is null ? figure : Math.Round(figure.Value, 4));

    private Ran Quote(string table) => Repo.Cli("quote", study.Scratch["out"], study.Scratch.Write("quote.csv", table));

    /// <summary>One claim a year in each zone, of 100, 200 and so on.</summary>
    public sealed class Study : IDisposable
    {
        public Study()
        {
            string[] zones = ["1", "B2", "007", "7", "_x0041_"];
            int[] spreads = [-10, 10];
            var rows =
                from zone in zones.Index()
                from spread in spreads
                select $"2023-01-01,2023-12-31,{zone.Item},1,{100 * (zone.Index + 1) + spread}";
            Scratch.Write("book.csv", string.Join('\n', rows.Prepend("Start,End,Zone,Claims,Cost")));
            const string Text = """
                portfolio:
                  policies: {file: book.csv, start_date: Start, end_date: End, claim_count: Claims, claim_amount: Cost}
                factors: [Zone]
                tariff: {}
                """;
            Scratch.RunStudy(Text).Succeeded();
        }

        public Scratch Scratch { get; } = new();

        public void Dispose() => Scratch.Dispose();
    }
}
