using System.IO.Compression;
using System.Text;
using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

public class ReadingTests
{
    private const string Joined = "{'policies': {'id': 'id'}, 'claims': {'policy_id': 'id', 'amount': 'amount'}}";
    private const string Counted = "{'policies': {'exposure': 'years', 'claim_count': 'claims'}}";

    [Fact]
    public void Ids_join_across_notations_and_stay_distinct_as_text()
    {
        var portfolio = Books.Read(
            Joined,
            Books.File("id,region\n1e+05,01\n007,2A\n7,NA\n12.0,1"),
            Books.File("id,amount\n100000,10\n7,20\n7,30\n12,5")
        );
        Assert.Equal([1, 0, 2, 1], portfolio.Claims());
        Assert.Equal(["1", "01", "2A", "NA"], portfolio.Column("region").Levels!);
    }

    [Theory]
    [InlineData("1,204|995,20", 1.204, 995.2)]
    [InlineData("1,204|1,128.12", 1204, 1128.12)]
    [InlineData("1.204|1.128,12 €", 1204, 1128.12)]
    [InlineData("1\u202F204,5|(12,5)", 1204.5, -12.5)]
    [InlineData("$1,204.00|-$3.50", 1204, -3.5)]
    [InlineData("CHF 1'204.5|7-", 1204.5, -7)]
    [InlineData("1,2E+03|−5", 1200, -5)]
    [InlineData("12,34,567.5|50%", 1_234_567.5, 0.5)]
    [InlineData("NA|#N/A", double.NaN, double.NaN)]
    public void A_columns_number_format_comes_from_all_its_cells(string cells, double first, double second) =>
        Assert.Equal([first, second], Numbers(cells));

    [Theory]
    [InlineData(
        "1,204|17",
        "ambiguous: it is 1204 with a decimal point and 1.204 with a decimal comma; set format.decimal_mark"
    )]
    [InlineData("1.204|17", "ambiguous")]
    [InlineData("1.5|2,5", "line 3, column 'x': '2,5' has another decimal mark")]
    [InlineData("1|12abc", "line 3, column 'x': '12abc' is not a number")]
    [InlineData("1|1,23,4", "not a number")]
    [InlineData("€5|$6", "another currency")]
    [InlineData("1|Infinity", "not a number")]
    public void A_doubtful_number_is_never_guessed(string cells, string words) => Refused(words, () => Numbers(cells));

    [Fact]
    public void The_setting_settles_an_ambiguous_number() =>
        Assert.Equal([1.204, 17], Numbers("1,204|17", new FileFormat { DecimalMark = DecimalMark.Comma }));

    [Theory]
    [InlineData("2023-01-01;2023-12-31|2023-03-01T00:00:00;2023-03-10 00:00", "")]
    [InlineData("01/01/2023;31/12/2023|01/03/2023;10/03/2023", "")]
    [InlineData("1/1/2023;12/31/2023|3/1/2023;3/10/2023", "")]
    [InlineData("01JAN2023;31DEC2023|1-Mar-23;10 March 2023", "")]
    [InlineData("44927;45291|20230301;20230310", "")]
    [InlineData("02.01.2023;01.01.2024|01.03.2023;10.03.2023", ", 'format': {'date_order': 'DATE_ORDER_DAY_FIRST'}")]
    public void Exposure_comes_from_dates(string rows, string format) =>
        Assert.Equal([1, 10 / 365.0], Dated(rows, format).Exposure);

    [Fact]
    public void Doubtful_dates_are_asked_about()
    {
        Refused("format.date_order", () => Dated("01/02/2023;03/04/2023", ""));
        Refused("before the start", () => Dated("2023-05-01;2023-04-01", ""));
        Refused("stands for no end", () => Dated("2023-05-01;9999-12-31", ""));
        Refused("years between their dates", () => Dated("23-05-01;23-12-31", ""));
        Refused("is not a date", () => Dated("2023-02-30;2023-04-01", ""));
    }

    [Fact]
    public void Rows_without_exposure_are_left_out_with_their_claims()
    {
        var calculation = new Calculation();
        var quality = Books.Read(Counted, Books.File("years,claims\n1,1\n0,0\n0,1"), null, calculation).Quality;
        Assert.Equal(
            (1, 1, 3, 2),
            (quality.ClaimCount, quality.Exposure, quality.Policies.RowsRead, quality.Policies.LeftOut[0].Rows)
        );
        Assert.Equal(["line 4, with 1 claims", "line 3"], calculation.Warned("zero_exposure").Examples);
    }

    [Fact]
    public void A_recovery_is_counted_and_left_out_of_severity()
    {
        var calculation = new Calculation();
        var portfolio = Books.Read(
            Joined,
            Books.File("id\nA\nB"),
            Books.File("id,amount\nA,100\nB,-40\nC,7"),
            calculation
        );
        Assert.Equal([100], portfolio.Perils[0].Costs!.Amounts);
        Assert.Equal(
            (2, 1, -40, 67),
            (
                portfolio.Quality.ClaimCount,
                portfolio.Quality.NegativeAmounts,
                portfolio.Quality.NegativeTotal,
                portfolio.Quality.Claims.AmountRead
            )
        );
        Assert.Equal(
            (1, 1),
            (calculation.Warned("negative_amounts").Count, calculation.Warned("claims_without_policy").Count)
        );
    }

    [Fact]
    public void A_missing_number_stops_the_run_unless_such_rows_may_go()
    {
        const string Table = "years,claims\n1,0\nNA,1\n1,\n0.5,2";
        Refused("2 rows lack a number (line 3, column 'years'; line 4, column 'claims')", () =>
            Books.Read(Counted, Books.File(Table))
        );
        var quality = Books
            .Read(Counted[..^1] + ", 'missing_numbers': 'MISSING_NUMBERS_LEAVE_OUT'}", Books.File(Table))
            .Quality;
        Assert.Equal(
            (1.5, 2, "missing_number"),
            (quality.Exposure, quality.ClaimCount, quality.Policies.LeftOut[0].Reason)
        );
    }

    [Fact]
    public void Blank_claims_are_none_only_when_the_study_says_so()
    {
        const string Spec = "{'policies': {'exposure': 'years', 'claim_count': 'n', 'claim_amount': 'cost'}",
            Table = "years,n,cost\n1,NULL,NULL\n1,0,.\n1,2,30";
        Refused("no_claims if a blank means no claim", () => Books.Read(Spec + "}", Books.File(Table)));
        var quality = Books.Read(Spec + ", 'missing_numbers': 'MISSING_NUMBERS_NO_CLAIMS'}", Books.File(Table)).Quality;
        Assert.Equal((3, 2, 30), (quality.Exposure, quality.ClaimCount, quality.ClaimCost));
    }

    [Fact]
    public void A_dated_claim_goes_to_the_row_that_covers_it_and_counts_in_its_year()
    {
        const string Policies = "id,from,to\nA,2021-07-01,2022-06-30\nA,2022-07-01,2023-06-30\nB,2023-01-01,2023-12-31";
        const string Claims = "id,day,amount\nA,2022-06-30,5\nA,2022-07-01,6\nA,2023-08-01,7\nB,2023-03-01,8";
        const string Spec =
            "{'policies': {'id': 'id', 'start_date': 'from', 'end_date': 'to'}, 'claims': {'policy_id': 'id', 'amount': 'amount', 'date': 'day'}}";
        Calculation dated = new(),
            undated = new();
        var portfolio = Books.Read(Spec, Books.File(Policies), Books.File(Claims), dated);
        Assert.Equal([1, 2, 1], portfolio.Claims());
        Assert.Equal([2021, 2022, 2022, 2023], portfolio.Basis.Costs.Period);
        Assert.Equal([2022, 2022, 2023, 2023], portfolio.Basis.Costs.LossPeriod!);
        Assert.Equal(["claims_outside_cover"], dated.Warnings.Select(warning => warning.Code));
        Books.Read(Spec.Replace(", 'date': 'day'", ""), Books.File(Policies), Books.File(Claims), undated);
        Assert.Equal(["duplicate_ids"], undated.Warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void Spellings_of_a_level_are_one_and_an_empty_level_is_its_own()
    {
        var calculation = new Calculation();
        var column = Books
            .Read(
                Counted,
                Books.File("years,claims,fuel\n1,0,Diesel\n1,0, diesel \n1,1,Diesel\n1,0,"),
                null,
                calculation
            )
            .Column("fuel");
        Assert.Equal(["Diesel", "Diesel", "Diesel", "(empty)"], column.Codes.Select(code => column.Levels![code]));
        calculation.Warned("levels_merged");
    }

    [Fact]
    public void Accents_written_apart_are_the_same_letters_and_near_twins_are_pointed_out()
    {
        var calculation = new Calculation();
        var header = new UploadHeader { Spec = Json<PortfolioSpec>(Counted), LevelColumns = { "Région" } };
        var portfolio = PortfolioReader.Read(
            header,
            Books.File("years,claims,Re\u0301gion\n1,0,Île\n1,0,I\u0302le\n1,1,Nord\n1,0,Nord."),
            null,
            calculation
        );
        Assert.Equal(["Nord", "Nord.", "Île"], portfolio.Column("Région").Levels!);
        Assert.Equal(["'Nord' and 'Nord.'"], calculation.Warned("levels_similar").Examples);
    }

    [Fact]
    public void One_bad_byte_does_not_turn_UTF8_into_another_code_page() =>
        Refused("line 3 has a byte", () =>
            Books.Read(Counted, new TableFile(new MemoryStream([.. "years,claims,t\n1,0,Été\n1,1,"u8, 0xE9])))
        );

    [Fact]
    public void Claims_join_a_panel_by_period_and_split_by_peril()
    {
        var portfolio = Books.Read(
            "{'policies': {'id': 'id', 'period': 'y'}, 'claims': {'policy_id': 'id', 'amount': 'amount', 'period': 'y', 'peril': 'kind'}}",
            Books.File("id,y\nA,2020\nA,2021\nB,2021"),
            Books.File("id,y,amount,kind\nA,2021,5,glass\nB,2021,9,bodily")
        );
        Assert.Equal(
            [
                [0, 0, 1],
                [0, 1, 0],
            ],
            portfolio.Perils.Select(peril => peril.Counts)
        );
        Assert.True(portfolio.Quality is { IsPanel: true, Years: 2 });
        Refused("claims.period", () =>
            Books.Read(
                Joined.Replace("{'id': 'id'}", "{'id': 'id', 'period': 'y'}"),
                Books.File("id,y\nA,2020\nA,2021"),
                Books.File("id,amount\nA,5")
            )
        );
    }

    [Theory]
    [InlineData("years,claims,t\n1,0,12\" wheel\n1,1,x\n1,0,14\" wheel", 3)]
    [InlineData("years,claims,t\n1,0,\"a,\nb\"\n1,1,\"say \"\"x\"\"\"", 2)]
    [InlineData("years\tclaims\n\"1\"\t1\t0\n\"2\"\t1\t1", 2)]
    [InlineData("sep=;\nyears;claims\n1;0\nyears;claims\n1;1\n(2 rows)", 2)]
    [InlineData("t,years,claims\nTotal,1,0\nx,1,1\nTotal,1,1", 3)]
    [InlineData("t,years,claims\na,1,1\nb,1,1\n,2,2", 2)]
    [InlineData("id,t,years,claims\n1,a,1,1\n2,a,1,0\n,a Total,2,1\n3,b,1,1\n,b Total,1,1\n,Grand Total,3,2", 3)]
    [InlineData("id,t,years,claims\n1,a,1,1\n2,a,1,0\n,a Ergebnis,2,1\n3,b,1,1\n4,b,1,1\n,b Ergebnis,2,2", 4)]
    [InlineData("id,t,years,claims\nTotal,,3,2\n1,a,1,1\n2,a,1,0\n3,b,1,1", 3)]
    [InlineData("id,t,years,claims\n1,a,1,1\n2,a,1,0\nTotal,,2,1\nAverage,,1,0.5", 2)]
    public void Odd_but_ordinary_layouts_are_read(string text, int rows) =>
        Assert.Equal(Enumerable.Repeat(1.0, rows), Books.Read(Counted, Books.File(text)).Exposure);

    [Theory]
    [InlineData("t,years,claims\na,0.25,0\na,0.5,0\n,0.75,0\na,1,1")]
    [InlineData("t,years,claims\n,0.001,0\n,0.001,0\n,0.001,0\n,0.001,0\n,0.001,0\n,0.001,0\n,0.001,0\na,1,1")]
    [InlineData("t,years,claims\na,0.5,0\na,0.5,0\nTotal cover,1,0\nTotal cover,0.3,1\na,1,0")]
    public void Rows_that_add_up_by_chance_stay(string text) =>
        Assert.Equal(text.Count(letter => letter == '\n'), Books.Read(Counted, Books.File(text)).Exposure.Length);

    [Theory]
    [InlineData("years,claims\n1,0\n0,5,1", "line 3 has 3 cells")]
    [InlineData("years,claims,t\n1,0,a\n1,1", "line 3 has 2 cells")]
    [InlineData("years,claims,t\n1,0,\"open\n1,1,b", "quotation mark")]
    [InlineData("year,claims\n1,0", "no column 'years'; the nearest is 'year'")]
    [InlineData("years,claims,years\n1,0,1", "2 columns named")]
    [InlineData("years,claims\n-1,0", "negative exposure")]
    [InlineData("years,claims\n1,0.5", "not a claim count")]
    [InlineData("years,claims\n1,1\n1,0\n1,1\n1,0\n1,0\n5,2", "format.totals_row")]
    [InlineData("years,claims\n1,1\n1,0\n1,1\n1,0\n1,0\n5,2\n1,0", "line 7 holds the sum of 5 other rows")]
    [InlineData("years,claims\n417,1\n1.628,0", "ambiguous")]
    [InlineData("years,claims\n", "no row")]
    public void A_broken_table_says_where(string text, string words) =>
        Refused(words, () => Books.Read(Counted, Books.File(text)));

    [Fact]
    public void One_inch_mark_does_not_swallow_a_long_file() =>
        Assert.Equal(
            200_001,
            Books
                .Read(
                    Counted,
                    Books.File(
                        "years,claims,t\n1,0,12\" wheel" + string.Concat(Enumerable.Repeat("\n1,1,plain", 200_000))
                    )
                )
                .Exposure.Length
        );

    [Fact]
    public void A_file_cut_short_is_not_a_shorter_file()
    {
        byte[] whole = Gzip(Encoding.UTF8.GetBytes(Books.Synthetic(20_000)));
        Refused("cut short", () => Books.Read(Counted, new TableFile(new MemoryStream(whole[..^4]))));
    }

    [Fact]
    public void Each_limit_refuses_by_its_setting()
    {
        byte[] endless = Gzip([.. "years,claims\n1,"u8, .. Enumerable.Repeat((byte)'7', 30_000_000)]),
            book = Gzip(Encoding.UTF8.GetBytes(Books.Synthetic(20_000)));
        foreach (
            var (limits, bytes, setting) in new (Limits, byte[], string)[]
            {
                (new(), endless, "LINE_LENGTH"),
                (new() { Rows = 100 }, book, "ROWS"),
                (new() { Bytes = 300_000 }, book, "BYTES"),
                (new() { Columns = 5 }, book, "COLUMNS"),
                (new() { Levels = 3 }, book, "LEVELS"),
            }
        )
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Refused($"RATEWRIGHT_MAX_{setting}", () =>
                PortfolioReader.Read(
                    new UploadHeader { Spec = Json<PortfolioSpec>(Counted), LevelColumns = { "zone" } },
                    new TableFile(new MemoryStream(bytes)),
                    null,
                    new Calculation(limits)
                )
            );
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 50e6);
        }
    }

    internal static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionLevel.Fastest))
            stream.Write(bytes);
        return packed.ToArray();
    }

    private static Portfolios.Portfolio Dated(string rows, string format) =>
        Books.Read(
            $"{{'policies': {{'start_date': 'from', 'end_date': 'to', 'claim_count': 'n'{format}}}}}",
            Books.File("n;from;to" + string.Concat(rows.Split('|').Select(row => $"\n0;{row}")))
        );

    private static double[] Numbers(string cells, FileFormat? format = null)
    {
        var table = Books
            .File("k;x" + string.Concat(cells.Split('|').Select(cell => $"\nk;{cell}")))
            .Read(new TableRequest("t.csv", format ?? new FileFormat(), [new("x")]), new Calculation());
        return table["x"].ByRow(table.Numbers(table["x"]));
    }
}
