using System.Text;
using ParquetSharp;
using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Files that are small on disk and vast when read, or damaged where no parser would notice.</summary>
public class HollowFileTests
{
    [Theory]
    [InlineData("<row r='2000000000'><c><v>1</v></c></row>", "a row numbered 2,000,000,000")]
    [InlineData("<row r='1048576'><c r='BXA1048576'><v>1</v></c></row>", "delete the stray cells")]
    public void A_sheet_that_reaches_too_far_is_refused(string row, string words) =>
        Refused(words, () => Read(Workbook(row)));

    [Fact]
    public void A_row_at_the_end_of_a_worksheet_is_read() =>
        Assert.Equal(2, Read(Workbook("<row r='1048576'><c><v>1</v></c><c><v>0</v></c></row>")).Rows);

    [Theory]
    [InlineData("a", 2 << 20, "RATEWRIGHT_MAX_LINE_LENGTH")]
    [InlineData("<![CDATA[a]]>", 3 << 20, "over 500 times its size")]
    public void A_cell_that_no_spreadsheet_could_hold_is_refused(string piece, int times, string words)
    {
        string text = new StringBuilder().Insert(0, piece, times).ToString();
        Refused(words, () => Read(Workbook($"<row><c t='inlineStr'><is><t>{text}</t></is></c></row>")));
    }

    [Fact]
    public void A_worksheets_worth_of_empty_lines_is_read_and_many_more_are_refused()
    {
        static TableFile Table(int emptyLines) => Books.File($"years,n\n1,0\n{new string('\n', emptyLines)}1,1\n");

        Assert.Equal(2, Read(Table(1 << 20)).Rows);
        Refused("remove the empty lines", () => Read(Table(10_000_000)));
    }

    [Theory]
    [InlineData("years")]
    [InlineData("n")]
    public void A_Parquet_page_that_fails_its_checksum_is_refused_whether_or_not_its_column_is_named(string named)
    {
        var bytes = new MemoryStream();
        using var settings = new WriterPropertiesBuilder();
        using var properties = settings
            .DisableDictionary()
            .DisableStatistics()
            .Compression(Compression.Uncompressed)
            .EnablePageChecksum()
            .Build();
        ParquetSharp.Column[] columns = [new Column<double>("years"), new Column<double>("n")];
        using var output = new ParquetSharp.IO.ManagedOutputStream(bytes, leaveOpen: true);
        using (var writer = new ParquetFileWriter(output, columns, properties))
        {
            var group = writer.AppendRowGroup();
            group.NextColumn().LogicalWriter<double>().WriteBatch([1, 0.123456]);
            group.NextColumn().LogicalWriter<double>().WriteBatch([0, 1]);
            writer.Close();
        }

        byte[] file = bytes.ToArray();
        var request = new TableRequest("t", new FileFormat(), [new(named)], AllColumns: true);
        RawTable ReadFile() => new TableFile(new MemoryStream(file)).Read(request, new Calculation());
        Assert.Equal(2, ReadFile().Rows);
        file[file.AsSpan().IndexOf(BitConverter.GetBytes(0.123456)) + 6] ^= 1;
        Refused("checksum", ReadFile);
    }

    private static RawTable Read(TableFile file) =>
        file.Read(new TableRequest("t", new FileFormat(), [new("years"), new("n")]), new Calculation());

    /// <summary>A header, one row of data and then the XML given.</summary>
    private static TableFile Workbook(string rows)
    {
        const string Schemas = "http://schemas.openxmlformats.org";
        const string Main = $"xmlns='{Schemas}/spreadsheetml/2006/main'";
        const string Links = $"{Schemas}/officeDocument/2006/relationships";
        const string Top =
            "<row><c t='inlineStr'><is><t>years</t></is></c><c t='inlineStr'><is><t>n</t></is></c></row>"
            + "<row><c><v>1</v></c><c><v>1</v></c></row>";
        (string Name, string Xml)[] parts =
        [
            (
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r='{Links}'><sheets><sheet name='S' sheetId='1' r:id='a'/></sheets></workbook>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                $"<Relationships xmlns='{Schemas}/package/2006/relationships'>"
                    + $"<Relationship Id='a' Type='{Links}/worksheet' Target='worksheets/sheet1.xml'/></Relationships>"
            ),
            ("xl/worksheets/sheet1.xml", $"<worksheet {Main}><sheetData>{Top}{rows}</sheetData></worksheet>"),
        ];
        return Packed.Zip(parts);
    }
}
