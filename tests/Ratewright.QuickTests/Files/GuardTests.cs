using MathNet.Numerics.Distributions;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Each guard on one synthetic book, read rightly and wrongly.</summary>
public class GuardTests
{
    private const string Counted = "'policies': {'claim_count': 'n'}";

    private static readonly string Book = Synthetic(3_000);

    [Fact]
    public void A_right_reading_raises_no_doubt() =>
        Assert.Empty(
            Read(
                "'exposure': 'w', 'claim_count': 'n', 'claim_amount': 'total'",
                "'level_columns': ['zone', 'row'], 'number_columns': ['crm']"
            ).Codes
        );

    [Theory]
    [InlineData("'level_columns': ['any']")]
    [InlineData("'number_columns': ['each']")]
    [InlineData("'level_columns': ['glass']")]
    [InlineData("'number_columns': ['n']")]
    public void A_factor_that_follows_from_the_claims_is_pointed_out(string factor) =>
        Assert.Contains(
            factor.Split('\'')[3],
            Read("'exposure': 'w', 'claim_count': 'n'", factor).Warned("factor_reproduces_claims").Message
        );

    [Fact]
    public void A_column_is_seen_to_be_exposure_by_its_values_and_a_coefficient_is_not()
    {
        Assert.Contains("column 'w'", Read("'claim_count': 'n'").Warned("exposure_not_named").Message);

        var withCoefficient = Extract.Read(Counted, "n,crm,month|0,0.5,1|1,0.64,5|0,0.8,12|0,1,7|2,0.95,3");
        Assert.Empty(withCoefficient.Codes);

        var withDates = Extract.Read(Counted, "n,Inception,Expiry|1,2023-01-01,2023-05-01");
        Assert.Contains("'Inception' and 'Expiry'", withDates.Warned("exposure_not_named").Message);
    }

    [Fact]
    public void An_average_that_is_taken_for_a_total_is_pointed_out() =>
        Read("'exposure': 'w', 'claim_count': 'n', 'claim_amount': 'each'").Warned("total_looks_like_average");

    [Fact]
    public void Counts_that_never_reach_two_are_an_indicator_only_where_some_should()
    {
        var read = Read("'exposure': 'w', 'claim_count': 'any'");
        Assert.True(read.Quality.CountsAreIndicator);
        read.Warned("counts_are_indicator");
        Assert.False(Extract.Read(Counted, "n|1|0|0|1|0").Quality.CountsAreIndicator);
    }

    [Fact]
    public void An_amount_that_is_taken_for_the_count_is_refused_unless_the_rows_are_declared()
    {
        Refused("claims a year", () => Read("'exposure': 'w', 'claim_count': 'total'"));
        Assert.True(Read("'exposure': 'w', 'claim_count': 'total', 'rows': 'ROW_KIND_CELLS'").Quality.IsSummed);
    }

    private static Extract Read(string roles, string columns = "") =>
        Extract.Read($"'policies': {{{roles}}}", Book, columns: columns);

    private static string Synthetic(int rows)
    {
        var random = new Random(3);
        string Row(int row)
        {
            double years = Math.Min(1, random.Next(5, 150) / 100.0);
            int zone = random.Next(4);
            int claims = Poisson.Sample(random, years * 0.2 * (1 + zone));
            int total = Enumerable.Range(0, claims).Sum(_ => (int)LogNormal.Sample(random, 8, 0.9));
            bool glass = claims > 0 && random.Next(3) == 0;
            int any = Math.Min(1, claims);
            int each = total / Math.Max(1, claims);
            double coefficient = random.Next(50, 101) / 100.0;
            return $"|{row},{years},{claims},{any},{total},{each},{glass},Z{zone},{coefficient}";
        }

        return "row,w,n,any,total,each,glass,zone,crm" + string.Concat(Enumerable.Range(1, rows).Select(Row));
    }
}
