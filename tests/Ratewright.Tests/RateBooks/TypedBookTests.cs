using ClosedXML.Excel;
using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Rating tables as people type them.</summary>
public sealed class TypedBookTests(ReviewServer server) : IClassFixture<ReviewServer>
{
    private const string Head = "factor,level,relativity|(base),,100|";
    private const string PairHead = "factor,level,factor2,level2,relativity|(base),,,,100|";

    [Theory]
    [InlineData("< 26;[26, 70);>= 70", 25.99, 26, 69.99, 70)]
    [InlineData("18-25;26-69;70+", 25.99, 26, 69.99, 70)]
    [InlineData("18 – 25 years;26 to 69;70 and over", 25.5, 26, 69.5, 70)]
    [InlineData("Under 26;26..69;70 or more", 25.5, 26, 69.5, 70)]
    [InlineData("≤ 25;26-69;≥ 70", 25.5, 26, 69.5, 70)]
    [InlineData("<= 25;(25, 69];> 69", 25, 25.001, 69, 69.001)]
    [InlineData("up to 25;26-69;over 69", 25, 26, 69, 69.5)]
    [InlineData("[18,26[;[26,70[;[70,inf[", 25.9, 26, 69.9, 70)]
    [InlineData("0-1.5;1.5-2.5;2.5+", 1.49, 1.5, 2.49, 2.5)]
    [InlineData("0-9.99;10-19.99;20+", 9.995, 10, 19.995, 20)]
    [InlineData("€0 - €9,999;10,000-19,999;20 000 +", 9999.5, 10000, 19999.5, 20000)]
    [InlineData("< 10k;10k - <20k;>= 20k", 9999, 10000, 19999, 20000)]
    [InlineData("0;1;2+", 0, 1, 1.5, 2)]
    [InlineData("< -5;[-5, 0);>= 0", -5.1, -5, -0.1, 0)]
    public async Task Bands_end_where_their_author_meant(
        string bands,
        double lastOfFirst,
        double firstOfSecond,
        double lastOfSecond,
        double firstOfThird
    )
    {
        var rows = bands.Split(';').Select((band, i) => $"x,\"{band}\",{i + 1}");
        var study = await server.RunBook("{}", Head + string.Join('|', rows.Reverse()));
        double[] numbers = [lastOfFirst, firstOfSecond, lastOfSecond, firstOfThird];
        Close([100, 200, 200, 300], await Task.WhenAll(numbers.Select(number => server.Premium(study, $"x={number}"))));
    }

    [Fact]
    public async Task A_file_with_decimal_commas_has_points_in_its_thousands()
    {
        const string Book = "Factor;Level;Relativity|Base rate;;1.250|value;0-9.999;0,9|;10.000+;1,125";
        var study = await server.RunBook("{}", Book);
        Close(1250 * 0.9, await server.Premium(study, "value=9999"));
        Close(1250 * 1.125, await server.Premium(study, "value=10000"));
        Assert.Equal(["[0, 10000)", ">= 10000"], study.Tariff.Loaded.RateBook.Rows.Skip(1).Select(row => row.Level));
        Refused("set format.decimal_mark", () => BookStudies.Typed("factor;level;relativity|(base);;1.250|a;b;1"));
    }

    [Fact]
    public async Task Slopes_pairs_other_levels_and_missing_numbers_multiply_as_the_formula_says()
    {
        const string Book =
            PairHead
            + "(fee),,,,35|(minimum),,,,110|(tax),,,,20%|(coefficient),bm,,,100|zone,A,,,-10%|zone,(other),,,+25%"
            + "|age,18-25,,,2|age,26+,,,1|age,unknown,,,1.5|value,(power),,,0.3|seats,(per unit),,,1.02"
            + "|zone,A,age,18-21,1.1|age,60+,zone,B,0.8|seats,(per unit),age,18-25,1.01";
        var study = await server.RunBook("{}", Book);
        static double Expected(double relativities, double value, double seats, double coefficient) =>
            1.2 * Math.Max(110, 100 * relativities * Math.Pow(value, 0.3) * Math.Pow(1.02, seats) * coefficient + 35);

        Close(
            Expected(0.9 * 2 * 1.1 * Math.Pow(1.01, 4), 3, 4, 0.8),
            await server.Premium(study, "zone=A age=21 value=3 seats=4", 0.8)
        );
        Close(Expected(0.9 * 2 * 1.01, 3, 1, 1), await server.Premium(study, "zone=A age=22 value=3 seats=1", 1));
        Close(Expected(1.25 * 0.8, 9, 2, 1), await server.Premium(study, "zone=B age=60 value=9 seats=2", 1));
        Close(Expected(1.25 * 1.5, 9, 2, 1), await server.Premium(study, "zone=Z age=NaN value=9 seats=2", 1));
        Close(1.2 * 110, await server.Premium(study, "zone=A age=40 value=1 seats=0", 0.5));
        await ReviewServer.Refused("no rate for age < 18", () =>
            server.Quote(study, "zone=A age=17 value=1 seats=0", 1)
        );
    }

    [Fact]
    public async Task A_row_without_a_peril_serves_every_peril_and_a_level_that_one_lacks_is_refused()
    {
        const string Book =
            "peril,factor,level,relativity|liability,(base),,200|glass,(base),,30|,use,private,1|,use,taxi,2"
            + "|liability,zone,A,1|liability,zone,B,1.5|liability,zone,C,2|glass,zone,A,1|glass,zone,B,0.5";
        var study = await server.RunBook("{}", Book);
        Close(2 * (200 * 1.5 + 30 * 0.5), await server.Premium(study, "use=taxi zone=B"));
        await ReviewServer.Refused("no rate for zone = C", () => server.Quote(study, "use=taxi zone=C"));
    }

    [Fact]
    public async Task Marked_cells_are_referred_or_declined_and_may_fill_a_gap()
    {
        const string Book =
            "factor,level,relativity,reason|(base),,100,|age,18-20,2,|age,21-24,decline,no treaty|age,25+,1,|"
            + "age,80+,Refer,eyesight";
        var study = await server.RunBook("{}", Book);
        var referred = await server.Quote(study, "age=85");
        Close(100, referred.Premium);
        Assert.Contains("eyesight", referred.Warnings.Warned("referred").Message);
        Assert.Empty((await server.Quote(study, "age=79")).Warnings);
        await ReviewServer.Refused("no treaty", () => server.Quote(study, "age=24"));
    }

    [Fact]
    public async Task Every_fault_is_listed_at_once_with_the_policies_that_have_no_price()
    {
        const string Book =
            PairHead
            + "age,18-25,,,2|age,25-40,,,1.5|age,50+,,,1|zone,A,,,1|zone,a,,,1.1|zone,B,,,n/k|zone,C,,,-1"
            + "|power,1-3,,,1|power,2027-04-06,,,1|power,7+,,,1|zone,Q,age,18-25,1.2";
        const string Policies = "years,claims,zone,age,power|1,0,A,17,1|1,0,D,45,1|1,1,D,30,1";
        string fault = await server.BookFault("{}", Book, Policies);
        string[] expected =
        [
            "'18-25' and '25-40' of age overlap from 25",
            "between the bands '25-40' and '50+': nothing rates the numbers from 41 to below 50",
            "line 7: zone a is repeated; it is given at line 6 too",
            "line 8: zone B has 'n/k'",
            "line 9: zone C has the relativity -1",
            "a spreadsheet has turned it into a date",
            "has the level 'Q', which the table of zone lacks",
            "cannot price 2 of the policies' rows, whose age is 17, 45",
            "cannot price 2 of the policies' rows, whose zone is 'D'",
        ];
        Assert.All(expected, words => Assert.Contains(words, fault));
        Assert.Contains("no (base) row", await server.BookFault("{}", "factor,level,relativity|zone,A,1"));
    }

    [Fact]
    public async Task Codes_that_a_spreadsheet_made_numbers_and_text_that_looks_like_bands_follow_the_policies()
    {
        const string Policies = "years,claims,region,band,premium|1,0,01,18-25,300|1,1,2A,26+,100";
        var study = await server.RunBook("{}", Head + "region,1,1.5|region,2A,1|band,18-25,2|band,26+,1", Policies);
        Assert.Equal(1, study.RateBook.Reproduction.WithinOnePercent);
        Assert.Contains(study.Tariff.Loaded.RateBook.Rows, row => row is { Factor: "(levels)", Level: "band" });
    }

    [Fact]
    public async Task A_level_that_the_book_assumes_prices_policies_without_its_column()
    {
        const string Book = PairHead + "(assumed),box,,no,|box,yes,,,0.8|box,no,,,1.1";
        var study = await server.RunBook("{}", Book, "years,claims,premium|2,1,220");
        Assert.Equal(1, study.RateBook.Reproduction.WithinOnePercent);
        Assert.Contains("'no' of 'box'", study.Warned("level_assumed").Message);
    }

    [Fact]
    public async Task The_result_says_how_well_the_book_gives_the_premiums_and_where_it_misses()
    {
        const string Policies = "years,claims,zone,premium|0.5,0,A,50|1,0,A,100|1,1,B,200|1,0,C,2000";
        var study = await server.RunBook("{}", Head + "zone,A,1|zone,B,2.06|zone,C,25", Policies);
        var fit = study.RateBook.Reproduction;
        Assert.Equal((4, 0.5, 0.75), (fit.Rows, fit.WithinOnePercent, fit.WithinFivePercent));
        Close(506.0 / 2350, fit.MeanGap);
        Assert.Equal(["C", "B"], fit.Gaps.Select(gap => gap.Level));
        Assert.Contains("+25.0%, is at zone C", study.Warned("book_misses_premiums").Message);
        study.Warned("implausible_relativity");
    }

    [Fact]
    public void A_workbook_gives_the_same_rows_however_its_sheets_are_laid_out()
    {
        using var workbook = new XLWorkbook();
        AddSheet(
            workbook,
            "Base",
            ["Motor tariff"],
            ["Base rate", 310],
            ["Policy fee", "€35"],
            ["Minimum premium", 260]
        );
        AddSheet(
            workbook,
            "Zone",
            ["Zones"],
            [],
            ["Level", "Exposure", "Factor"],
            ["Town", 900, 1],
            ["City", 300, 1.45],
            ["Source: the filing"]
        );
        AddSheet(workbook, "Sheet3", ["Age", "Relativity", "Comment"], ["18-25", 1.9, "young"], ["26+", "1,0"]);
        AddSheet(workbook, "Age x Zone", ["", "Town", "City"], ["18-25", "", 1.1]);
        AddSheet(workbook, "Group", [1, 0.9], [2, 1.2]);
        AddSheet(workbook, "Old", ["Level", "Relativity"], ["A", 2]).Hide();
        var calculation = new Calculation();

        string[] expected =
        [
            "(base) 310",
            "(fee) 35",
            "(minimum) 260",
            "Zone Town 1",
            "Zone City 1.45",
            "Age 18-25 1.9",
            "Age 26+ 1",
            "Age 18-25 Zone City 1.1",
            "Group 1 0.9",
            "Group 2 1.2",
        ];
        Assert.Equal(expected, Rows(workbook, calculation));
        Assert.Contains("'Old'", calculation.Warned("sheets_left_out").Message);
    }

    [Fact]
    public void A_workbook_may_have_a_column_for_each_peril_and_an_error_cell_is_no_blank()
    {
        using var workbook = new XLWorkbook();
        AddSheet(workbook, "Amounts", ["", "liability", "glass"], ["Base rate", 200, 30]);
        AddSheet(workbook, "Zone", ["Zone", "liability", "glass"], ["A", 1, 1.5]);
        AddSheet(workbook, "Pair", [@"Zone \ Group", 1, 2], ["A", 1.1]).Cell(3, 4).Value = XLError.CellReference;
        string[] expected =
        [
            "liability (base) 200",
            "glass (base) 30",
            "liability Zone A 1",
            "glass Zone A 1.5",
            "Zone A Group 1 1.1",
            "Zone A Group 2 #REF!",
        ];
        Assert.Equal(expected, Rows(workbook, new Calculation()));
    }

    /// <summary>The table starts at B2.</summary>
    private static IXLWorksheet AddSheet(XLWorkbook workbook, string name, params object[][] rows)
    {
        var sheet = workbook.AddWorksheet(name);
        foreach (var (row, cells) in rows.Index())
        {
            foreach (var (column, cell) in cells.Index())
                sheet.Cell(row + 2, column + 2).Value = XLCellValue.FromObject(cell);
        }

        return sheet;
    }

    private static IEnumerable<string> Rows(XLWorkbook workbook, Calculation calculation)
    {
        static string Text(RateBookRow row)
        {
            string[] cells =
            [
                row.Peril,
                row.Factor,
                row.Level,
                row.Factor2,
                row.Level2,
                row.HasRelativity ? $"{row.Relativity}" : row.Mark,
            ];
            return string.Join(' ', cells.Where(cell => cell.Length > 0));
        }

        using var saved = new MemoryStream();
        workbook.SaveAs(saved);
        return RateBookReader.Read(saved, "book.xlsx", null, calculation).Rows.Select(Text);
    }
}
