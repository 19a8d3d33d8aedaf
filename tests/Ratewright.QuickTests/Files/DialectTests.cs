using System.Globalization;
using System.Text;
using ClosedXML.Excel;
using CsCheck;
using Parquet.Serialization;
using Ratewright.Portfolios;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>One portfolio as text of any dialect, as a workbook and as Parquet.</summary>
public class DialectTests
{
    private const string Spec =
        "{'policies': {'id': 'Id', 'exposure': 'Years', 'claim_count': 'Claims', 'claim_amount': 'Cost'}}";

    private static readonly string[] Regions = ["Île-de-France", "Süd; Ost", "a,b", "say \"x\"", "01", "NA", "x|y"];

    [Fact]
    public void A_portfolio_written_in_a_random_dialect_reads_back_equal() => Seeded.ForAll(Gen.Int, cases: 300, seed =>
        {
            var random = new Random(seed);
            var rows = Rows(random);
            byte[] file = new Dialect(random).Write(rows);
            AssertHolds(rows, Books.Read(Spec, new TableFile(new MemoryStream(file))));
        });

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

        AssertHolds(rows, Books.Read(Spec, Save()));
        sheet.CopyTo("2025").Row(4).Delete();
        Refused("format.sheet", () => Books.Read(Spec, Save()));
        AssertHolds(rows[1..], Books.Read(Spec.Replace("{'id'", "{'format': {'sheet': '2025'}, 'id'"), Save()));
    }

    [Fact]
    public async Task Parquet_reads_with_its_types_and_nulls()
    {
        var rows = Rows(new Random(2));
        var stream = new MemoryStream();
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
        AssertHolds(rows, portfolio);
        Assert.Equal(
            ["0", "(empty)", "2"],
            portfolio.Column("Gap").Codes.Take(3).Select(code => portfolio.Column("Gap").Levels![code])
        );
        string byDates = Spec.Replace("'exposure': 'Years'", "'start_date': 'From', 'end_date': 'To'");
        Assert.Equal(rows.Length, Books.Read(byDates, new TableFile(stream)).Quality.Exposure);
    }

    private static Row[] Rows(Random random)
    {
        Row Next(int index)
        {
            int claims = index < 2 ? 1 : random.Next(3);
            double years = random.Next(1, 999) / 1_000.0;
            double cost = claims * random.Next(1, 90_000_000) / 100.0;
            return new Row($"P{index:D3}", years, claims, cost, Regions[index % Regions.Length]);
        }

        return [.. Enumerable.Range(0, random.Next(8, 40)).Select(Next)];
    }

    private static void AssertHolds(Row[] rows, Portfolios.Portfolio portfolio)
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

    /// <summary>One of the many ways to write a table as text, chosen at random.</summary>
    private sealed class Dialect
    {
        private static readonly string[] Columns = ["Id", "Years", "Claims", "Cost", "Region"];

        private static readonly Encoding[] Encodings =
        [
            new UTF8Encoding(false),
            new UTF8Encoding(true),
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            new UnicodeEncoding(false, false),
            CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        ];

        private readonly Random _random;
        private readonly string _delimiter;
        private readonly bool _quotesEveryCell;
        private readonly string _currencyPattern;
        private readonly string _amountFormat;
        private readonly NumberFormatInfo _numbers;

        public Dialect(Random random)
        {
            _random = random;
            _delimiter = Pick(",", ";", "\t", "|");
            _quotesEveryCell = Pick(true, false);
            _currencyPattern = Pick("{0}", "{0} €", "${0}", "EUR {0}");
            _amountFormat = Pick("N2", "F2", "E10");
            string decimalMark = Pick(".", ",");
            _numbers = new NumberFormatInfo
            {
                NumberDecimalSeparator = decimalMark,
                NumberGroupSeparator = Pick(decimalMark == "." ? "," : ".", " ", "\u00A0", "'"),
            };
        }

        public byte[] Write(Row[] rows)
        {
            string[] title = Pick<string[]>([], ["Motor book, as at 31/12/2024", ""], [Line("Export", "", "", "", "")]);
            string[] totals = Pick<string[]>([], [Totals(rows)]);
            string[] lines = [.. title, Header(), .. rows.SelectMany(RowAndAnyBlankLine), .. totals];

            string lineEnd = Pick("\n", "\r\n", "\r");
            string text = string.Join(lineEnd, lines) + Pick(lineEnd, "");
            var encoding = Pick(Encodings);
            byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
            return Pick(bytes, Packed.Gzip(bytes));
        }

        private string Header() =>
            Line([.. Columns.Select(name => Pick(name, name.ToUpperInvariant(), $" {name.ToLowerInvariant()} "))]);

        private string[] RowAndAnyBlankLine(Row row)
        {
            string line = Line(row.Id, row.Years.ToString(_numbers), $"{row.Claims}", Money(row.Cost), row.Region);
            return [line, .. Pick<string[]>([], [], [], [""], [Line("", "", "", "", "")])];
        }

        private string Totals(Row[] rows)
        {
            string years = Math.Round(rows.Sum(row => row.Years), 3).ToString("F4", _numbers);
            string cost = Money(rows.Sum(row => row.Cost));
            return Line(Pick("Total", "TOTAL:", ""), years, $"{rows.Sum(row => row.Claims)}", cost, "");
        }

        private string Money(double amount) =>
            string.Format(_currencyPattern, amount.ToString(_amountFormat, _numbers));

        private string Line(params string[] cells) => string.Join(_delimiter, cells.Select(Cell));

        private string Cell(string text)
        {
            bool isQuoted = _quotesEveryCell || text.Contains(_delimiter) || text.Contains('"');
            return isQuoted ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
        }

        private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];
    }
}
