using ClosedXML.Excel;
using ParquetSharp;
using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using static Ratewright.Tests.Expect;
using Encoding = System.Text.Encoding;

namespace Ratewright.Tests;

/// <summary>The forms in which insurers' systems export a table.</summary>
public class FormTests
{
    private const string Counted = "'policies': {'exposure': 'years', 'claim_count': 'n'}";

    [Theory]
    [InlineData("years,n,zone\n-----,-,----\n1,0,North Sea\n0.5,2,B\n\n(2 rows affected)\n")]
    [InlineData(" years | n |   zone    \n-------+---+-----------\n     1 | 0 | North Sea\n   0.5 | 2 | B\n(2 rows)\n")]
    [InlineData(
        "+-------+---+-----------+\n"
            + "| years | n | zone      |\n"
            + "+-------+---+-----------+\n"
            + "|     1 | 0 | North Sea |\n"
            + "|   0.5 | 2 | B         |\n"
            + "+-------+---+-----------+\n"
            + "2 rows in set (0.00 sec)\n"
    )]
    [InlineData(
        "SQL> select * from p;\n"
            + "\n"
            + " YEARS   N ZONE\n"
            + "------ --- ---------\n"
            + "     1   0 North Sea\n"
            + "\n"
            + " YEARS   N ZONE\n"
            + "------ --- ---------\n"
            + "    .5   2 B\n"
            + "\n"
            + "2 rows selected.\n"
    )]
    [InlineData(
        "years ;n ;zone     \n"
            + "------;--;---------\n"
            + "1     ;0 ;North Sea\n"
            + "years ;n ;zone     \n"
            + "------;--;---------\n"
            + "0,5   ;2 ;B        \n"
            + "\n"
            + "(2 lignes affectées)\n"
    )]
    public void A_database_spool_is_its_table(string spool)
    {
        var read = Extract.Read(Counted, Books.File(spool), columns: "'level_columns': ['zone']");
        Assert.Equal([1, 0.5], read.Portfolio.Exposure);
        Assert.Equal(["North Sea", "B"], read.Levels("zone"));
        Assert.Empty(read.Codes);
    }

    [Fact]
    public void A_spool_that_has_lost_rows_says_so() =>
        Extract.Read(Counted, "years,n|1,0|1,1|(3 rows affected)").Warned("row_count_differs");

    [Theory]
    [InlineData("01-MAR-23 12.00.00.000000000 AM")]
    [InlineData("2023-03-01-00.00.00.000000")]
    [InlineData("2023-03-01 00:00:00.0000000 +01:00")]
    [InlineData("Mar  1 2023 12:00AM")]
    [InlineData("01MAR2023:00:00:00")]
    [InlineData("1er mars 2023")]
    [InlineData("1. März 2023")]
    [InlineData("01-Mrz-23")]
    [InlineData("Wed Mar 01 00:00:00 CET 2023")]
    [InlineData("2023-03-01T00:00:00+01:00[Europe/Paris]")]
    [InlineData("20230301.0")]
    public void Dates_are_read_as_databases_and_people_write_them(string cell) =>
        Assert.Equal([new DateOnly(2023, 3, 1)], Dates(Books.File($"k;day\nk;{cell}")));

    [Fact]
    public void Eight_digits_may_end_with_the_year_and_may_have_lost_a_leading_zero() =>
        Assert.Equal(
            [new DateOnly(2023, 3, 1), new DateOnly(2023, 12, 31)],
            Dates(Books.File("k;day\nk;1032023\nk;31122023"))
        );

    [Fact]
    public void Files_are_stacked_by_the_names_of_their_columns_and_their_folders()
    {
        var table = TableFile.Of([
            Part("y=2022/a.csv", "years,n\n1,0\n"),
            Part("y=2022/empty.csv", ""),
            Part("y=2023/a.csv", "x;N;Years\nk;2;0,5\n"),
        ]);
        Refused("line 2 of y=2023/a.csv, column 'n'", () =>
            Extract.Read(Counted, TableFile.Of([Part("a.csv", "years,n\n1,0"), Part("y=2023/a.csv", "years,n\n1,x")]))
        );
        var read = Extract.Read("'policies': {'exposure': 'years', 'claim_count': 'n', 'period': 'y'}", table);
        Assert.Equal([1, 0.5], read.Portfolio.Exposure);
        Assert.Equal([2022, 2023], read.Portfolio.Periods!);
        Refused("b.csv: there is no column 'n'", () =>
            Extract.Read(Counted, TableFile.Of([Part("a.csv", "years,n\n1,0"), Part("b.csv", "years,m\n1,0")]))
        );
    }

    [Fact]
    public void Files_of_another_delimiter_may_have_another_decimal_mark_but_no_other_order_of_dates()
    {
        var table = TableFile.Of([
            Part("a.csv", "years,n,day\n0.25,0,03/20/2023\n1.125,0,03/01/2023"),
            Part("b.csv", "years;n;day\n0,5;1;20/03/2023\n1,125;0;01/03/2023"),
        ]);
        Assert.Equal([0.25, 1.125, 0.5, 1.125], Extract.Read(Counted, table).Portfolio.Exposure);
        Refused("line 2 of", () => Dates(table));
    }

    [Fact]
    public void One_systems_decimal_point_does_not_settle_anothers_doubtful_number()
    {
        var table = TableFile.Of([Part("a.csv", "years,n\n0.25,0"), Part("b.csv", "years;n\n2.500;1")]);
        Refused("line 2 of b.csv, column 'years': '2.500' is ambiguous", () => Extract.Read(Counted, table));
    }

    [Fact]
    public void A_document_among_the_files_is_passed_over()
    {
        var read = Extract.Read(
            Counted,
            TableFile.Of([Part("x/README.txt", "The policies"), Part("x/a.csv", "years,n\n1,0")])
        );
        Assert.Equal(1, read.Quality.Exposure);
        read.Warned("files_left_out");
    }

    [Fact]
    public void An_archive_gives_the_tables_that_have_the_columns()
    {
        var read = Extract.Read(
            Counted,
            Packed.Zip(
                ("2022.csv", "years,n\n1,0"),
                ("2023.csv", "years,n\n0.5,1"),
                ("README.txt", "Hello"),
                ("__MACOSX/._2022.csv", "\0"),
                ("claims.csv", "id,paid\n1,5")
            )
        );
        Assert.Equal([1, 0.5], read.Portfolio.Exposure);
        Assert.Equal(1, read.Warned("files_left_out").Count);
    }

    [Theory]
    [InlineData("\0\0\0\0\0\0\0\0\0\0\0\0\u00C2\u00EA\u0081\u0060\u00B3\u0014", "SAS data set")]
    [InlineData("HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!", "SAS transport file")]
    [InlineData("<stata_dta><header><release>118</release>", "Stata")]
    [InlineData("<html xmlns:x=\"urn:schemas-microsoft-com:office:excel\"><table><tr><td>years", "HTML")]
    [InlineData("<table border=1><tr><td>years</td>", "HTML")]
    public void Other_formats_are_refused_by_their_name(string start, string name) =>
        Refused(name, () => Extract.Read(Counted, new TableFile(new MemoryStream(Encoding.Latin1.GetBytes(start)))));

    [Fact]
    public void Spreadsheets_of_other_formats_are_refused_by_their_name()
    {
        Refused("ODS", () =>
            Extract.Read(Counted, Packed.Zip(("content.xml", "<a/>"), ("META-INF/manifest.xml", "<a/>")))
        );
        Refused("Strict", () =>
            Extract.Read(
                Counted,
                Packed.Zip(("xl/workbook.xml", "<workbook xmlns='http://purl.oclc.org/ooxml/spreadsheetml/main'/>"))
            )
        );
    }

    [Fact]
    public void A_workbooks_error_is_an_error_only_in_a_column_that_is_used()
    {
        var table = Workbook(sheet =>
        {
            sheet.Cell("A1").InsertData(new object[][] { ["years", "n", "other"], [1, 0, "a"], [1, 1, "b"] });
            sheet.Cell("C3").Value = XLError.CellReference;
        });
        Assert.Equal(2, Extract.Read(Counted, table).Quality.Exposure);
        Refused("row 3, column 'other': the cell holds the error #REF!", () =>
            Extract.Read(Counted, table, columns: "'level_columns': ['other']")
        );
    }

    [Fact]
    public void A_workbook_may_count_its_days_from_1904()
    {
        var table = Workbook(sheet =>
        {
            sheet.Workbook.Use1904DateSystem = true;
            sheet.Cell("A1").InsertData(new object[][] { ["k", "day"], ["k", 43_830], ["k", 43_831] });
            sheet.Cell("B3").Style.NumberFormat.NumberFormatId = 14;
        });
        Assert.Equal([new DateOnly(2024, 1, 1), new DateOnly(2024, 1, 2)], Dates(table));
    }

    [Fact]
    public void Parquet_of_page_version_2_is_read_with_its_delta_encodings_and_beside_lists()
    {
        DateOnly[] days = [new(2023, 1, 31), new(1969, 12, 31)];
        var table = Parquet([new Column<DateOnly>("day"), new Column<int[]>("list")], group =>
        {
            group.NextColumn().LogicalWriter<DateOnly>().WriteBatch(days);
            group
                .NextColumn()
                .LogicalWriter<int[]>()
                .WriteBatch([
                    [1, 2],
                    [3],
                ]);
        });
        Assert.Equal(days, Dates(table));
    }

    [Fact]
    public void Timestamps_in_UTC_just_before_midnight_ask_for_their_zone()
    {
        var table = Parquet([new Column<DateTime>("day")], group =>
            group
                .NextColumn()
                .LogicalWriter<DateTime>()
                .WriteBatch([
                    new(2022, 12, 31, 23, 0, 0, DateTimeKind.Utc),
                    new(2023, 6, 30, 22, 0, 0, DateTimeKind.Utc),
                ])
        );
        var calculation = new Calculation();
        Assert.Equal(new DateOnly(2022, 12, 31), Dates(table, calculation: calculation)[0]);
        calculation.Warned("time_zone_assumed");
        Assert.Equal([new DateOnly(2023, 1, 1), new DateOnly(2023, 7, 1)], Dates(table, "Europe/Paris"));

        // No Linux knows the name that Windows uses, so this one shows that the zones are our own.
        Assert.Equal(Dates(table, "Europe/Paris"), Dates(table, "Romance Standard Time"));
        Assert.Equal([new DateOnly(2023, 1, 1), new DateOnly(2023, 6, 30)], Dates(table, "+01:00"));
        Refused("not a known time zone", () => Dates(table, "Europe/Atlantis"));
    }

    private static DateOnly[] Dates(TableFile file, string zone = "", Calculation? calculation = null)
    {
        var table = file.Read(
            new TableRequest("t", new FileFormat { TimeZone = zone }, [new("day")]),
            calculation ?? new Calculation()
        );
        return [.. table["day"].ByRow(table.Days(table["day"])[0]).Select(day => DateOnly.FromDayNumber((int)day))];
    }

    private static TablePart Part(string name, string text) =>
        new(name, () => new MemoryStream(Encoding.UTF8.GetBytes(text)));

    private static TableFile Workbook(Action<IXLWorksheet> fill)
    {
        using var book = new XLWorkbook();
        fill(book.AddWorksheet());
        var bytes = new MemoryStream();
        book.SaveAs(bytes);
        return new TableFile(bytes);
    }

    private static TableFile Parquet(ParquetSharp.Column[] columns, Action<RowGroupWriter> fill)
    {
        var bytes = new MemoryStream();
        using var settings = new WriterPropertiesBuilder();
        using var properties = settings
            .DisableDictionary()
            .Encoding(ParquetSharp.Encoding.DeltaBinaryPacked)
            .DataPageVersion(ParquetDataPageVersion.V2)
            .Build();
        using var writer = new ParquetFileWriter(
            new ParquetSharp.IO.ManagedOutputStream(bytes, leaveOpen: true),
            columns,
            properties
        );
        fill(writer.AppendRowGroup());
        writer.Close();
        return new TableFile(bytes);
    }
}
