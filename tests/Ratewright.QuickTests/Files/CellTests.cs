using Ratewright.Numerics;
using Ratewright.Portfolios;
using Ratewright.Portfolios.V1;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Numbers, dates and levels, however their cells spell them.</summary>
public class CellTests
{
    private const string Counted = "{'policies': {'exposure': 'years', 'claim_count': 'claims'}}";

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
    [InlineData("1.5|2,5", "line 3, column 'x': '2,5' has a different decimal mark")]
    [InlineData("1|12abc", "line 3, column 'x': '12abc' is not a number")]
    [InlineData("1|1,23,4", "not a number")]
    [InlineData("€5|$6", "a different currency")]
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
