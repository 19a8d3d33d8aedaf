using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Rows of negative exposure, which cancel or reverse earlier ones.</summary>
public class CancellationTests
{
    private const string Netted =
        "'policies': {'id': 'id', 'exposure': 'years', 'claim_count': 'n', 'premium': 'premium'}";

    [Fact]
    public void A_cancellation_is_netted_against_the_row_that_it_is_most_like()
    {
        var read = Extract.Read(
            Netted,
            "id,years,n,premium,zone|1,1,1,400,A|1,0.25,0,150,B|1,-0.25,0,-100,A",
            columns: "'level_columns': ['zone']"
        );
        Assert.Equal([0.75, 0.25], read.Portfolio.Exposure);
        Assert.Equal([300, 150], read.Portfolio.Basis.Recorded.Premium!);
    }

    [Fact]
    public void A_row_that_is_reversed_and_issued_again_keeps_its_claims()
    {
        var read = Extract.Read(
            Netted,
            "id,years,n,premium,zone|1,1,2,400,A|1,-1,-1,-400,A|1,1,0,500,B",
            columns: "'level_columns': ['zone']"
        );
        Assert.Equal(["B"], read.Levels("zone"));
        Assert.Equal([1], read.Portfolio.Claims());
        Assert.Equal(500, read.Quality.Premium);
    }

    [Fact]
    public void A_cancellation_may_span_rows_but_not_exceed_them()
    {
        const string Rows = "id,years,n,premium|1,0.3,1,30|1,0.3,0,30|1,0.4,0,40|1,";
        Close([0.3, 0.2], Extract.Read(Netted, Rows + "-0.5,0,-50").Portfolio.Exposure);
        Refused("line 5, column 'years': '-1.5' is a negative exposure", () =>
            Extract.Read(Netted, Rows + "-1.5,0,-50")
        );
    }
}
