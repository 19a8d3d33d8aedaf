using System.Globalization;
using System.Text;
using ClosedXML.Excel;
using CsCheck;
using Parquet.Serialization;
using Ratewright.Portfolios;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

public class DialectTests
{
    private const string Spec =
        "{'policies': {'id': 'Id', 'exposure': 'Years', 'claim_count': 'Claims', 'claim_amount': 'Cost'}}";

    private static readonly string[] Regions = ["Île-de-France", "Süd; Ost", "a,b", "say \"x\"", "01", "NA", "x|y"];

    [Fact]
    public void A_portfolio_written_in_a_random_dialect_reads_back_equal() =>
        Gen.Int.Sample(
            seed =>
            {
                Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
                var random = new Random(seed);
                T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
                var rows = Rows(random);
                string delimiter = Pick(",", ";", "\t", "|"),
                    end = Pick("\n", "\r\n", "\r"),
                    mark = Pick(".", ","),
                    money = Pick("{0}", "{0} €", "${0}", "EUR {0}"),
                    style = Pick("N2", "F2", "E10");
                var numbers = new NumberFormatInfo
                {
                    NumberDecimalSeparator = mark,
                    NumberGroupSeparator = Pick(mark == "." ? "," : ".", " ", "\u00A0", "'"),
                };
                bool quoteAll = Pick(true, false);
                string Line(params string[] cells) =>
                    string.Join(
                        delimiter,
                        cells.Select(cell =>
                            quoteAll || cell.Contains(delimiter) || cell.Contains('"')
                                ? $"\"{cell.Replace("\"", "\"\"")}\""
                                : cell
                        )
                    );
                string Cost(double cost) => string.Format(money, cost.ToString(style, numbers));
                List<string> lines =
                [
                    .. Pick<string[]>([], ["Motor book, as at 31/12/2024", ""], [Line("Export", "", "", "", "")]),
                    Line([
                        .. new[] { "Id", "Years", "Claims", "Cost", "Region" }.Select(name =>
                            Pick(name, name.ToUpperInvariant(), $" {name.ToLowerInvariant()} ")
                        ),
                    ]),
                    .. rows.SelectMany(row =>
                        Pick<string[]>([], [], [], [""], [Line("", "", "", "", "")])
                            .Prepend(
                                Line(row.Id, row.Years.ToString(numbers), $"{row.Claims}", Cost(row.Cost), row.Region)
                            )
                    ),
                    .. Pick<string[]>(
                        [],
                        [
                            Line(
                                Pick("Total", "TOTAL:", ""),
                                Math.Round(rows.Sum(row => row.Years), 3).ToString("F4", numbers),
                                $"{rows.Sum(row => row.Claims)}",
                                Cost(rows.Sum(row => row.Cost)),
                                ""
                            ),
                        ]
                    ),
                ];
                var encoding = Pick(
                    new UTF8Encoding(false),
                    new UTF8Encoding(true),
                    Encoding.Unicode,
                    Encoding.BigEndianUnicode,
                    new UnicodeEncoding(false, false),
                    Encoding.GetEncoding(1252)
                );
                byte[] bytes =
                [
                    .. encoding.GetPreamble(),
                    .. encoding.GetBytes(string.Join(end, lines) + Pick(end, "")),
                ];
                Holds(rows, Books.Read(Spec, new TableFile(new MemoryStream(Pick(bytes, ReadingTests.Gzip(bytes))))));
            },
            seed: "0N0XIzNsQ0O2",
            iter: 300,
            threads: 1
        );

    [Fact]
    public void A_workbook_reads_from_the_sheet_that_has_the_columns()
    {
        var rows = Rows(new Random(1));
        using var workbook = new XLWorkbook();
        workbook.AddWorksheet("Notes").Cell(1, 1).Value = "Read me";
        var sheet = workbook.AddWorksheet("2024");
        sheet.Cell(1, 2).Value = "Motor book";
        sheet.Cell(3, 2).InsertTable(rows, createTable: false);
        TableFile Save()
        {
            var stream = new MemoryStream();
            workbook.SaveAs(stream);
            return new TableFile(stream);
        }

        Holds(rows, Books.Read(Spec, Save()));
        sheet.CopyTo("2025").Row(4).Delete();
        Refused("format.sheet", () => Books.Read(Spec, Save()));
        Holds(rows[1..], Books.Read(Spec.Replace("{'id'", "{'format': {'sheet': '2025'}, 'id'"), Save()));
    }

    [Fact]
    public async Task Parquet_reads_with_its_types_and_nulls()
    {
        var (rows, stream) = (Rows(new Random(2)), new MemoryStream());
        await ParquetSerializer.SerializeAsync(
            rows.Select(
                (row, i) =>
                    new Typed
                    {
                        Id = row.Id,
                        Years = (float)row.Years,
                        Claims = row.Claims,
                        Cost = (decimal)row.Cost,
                        Region = row.Region,
                        Gap = i == 1 ? null : i,
                        From = new DateTime(2023, 1, 1),
                        To = new DateTime(2023, 12, 31),
                    }
            ),
            stream
        );
        var portfolio = Books.Read(Spec, new TableFile(stream));
        Holds(rows, portfolio);
        Assert.Equal(
            ["0", "(empty)", "2"],
            portfolio.Column("Gap").Codes.Take(3).Select(code => portfolio.Column("Gap").Levels![code])
        );
        Assert.Equal(
            rows.Length,
            Books
                .Read(
                    Spec.Replace("'exposure': 'Years'", "'start_date': 'From', 'end_date': 'To'"),
                    new TableFile(stream)
                )
                .Quality.Exposure
        );
    }

    private static Row[] Rows(Random random) =>
        [
            .. Enumerable
                .Range(0, random.Next(8, 40))
                .Select(i =>
                    (i < 2 ? 1 : random.Next(3)) is var claims
                        ? new Row(
                            $"P{i:D3}",
                            random.Next(1, 999) / 1_000.0,
                            claims,
                            claims * random.Next(1, 90_000_000) / 100.0,
                            Regions[i % Regions.Length]
                        )
                        : null!
                ),
        ];

    private static void Holds(Row[] rows, Portfolios.Portfolio portfolio)
    {
        Assert.Equal(rows.Select(row => row.Years), portfolio.Exposure);
        Assert.Equal(rows.Select(row => row.Claims), portfolio.Claims());
        Assert.Equal(
            rows.Where(row => row.Cost > 0).Select(row => (row.Id, row.Cost)),
            portfolio.Basis.Costs.PolicyId.Zip(portfolio.Basis.Costs.Amount)
        );
        Assert.Equal(
            rows.Select(row => row.Region),
            portfolio.Column("Region").Codes.Select(code => portfolio.Column("Region").Levels![code])
        );
    }

    public sealed record Row(string Id, double Years, int Claims, double Cost, string Region);

    public sealed class Typed
    {
        public string Id { get; set; } = "";

        public float Years { get; set; }

        public long Claims { get; set; }

        public decimal Cost { get; set; }

        public string? Region { get; set; }

        public int? Gap { get; set; }

        public DateTime From { get; set; }

        public DateTime To { get; set; }
    }
}
