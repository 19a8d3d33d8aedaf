using Ratewright.Portfolios.V1;
using static Ratewright.Tests.Extracts;

namespace Ratewright.Tests;

/// <summary>Tables whose rows are not policies: summed cells, claims, triangles and ratios.</summary>
public sealed class DraftTableKindTests
{
    [Theory]
    [InlineData("District,Group,Holders,Claims,Payment")]
    [InlineData("a,b,c,d,e")]
    public void Summed_cells_are_known_by_their_size(string header)
    {
        var cells = Draw(10_000, seed: 6).GroupBy(risk => (risk.Zone, Band: (int)Math.Sqrt(risk.Value / 500)));
        var drafted = DraftOf(
            Table(cells, header, cell =>
                [
                    cell.Key.Zone,
                    $"B{cell.Key.Band}",
                    Math.Round(cell.Sum(risk => risk.Years), 2),
                    cell.Sum(risk => risk.Count),
                    Math.Round(cell.Sum(risk => risk.Cost)),
                ]
            )
        );
        var policies = drafted.Policies;
        Assert.Equal(
            header,
            $"{drafted.Factors.Replace(' ', ',')},{policies.Exposure},{policies.ClaimCount},{policies.ClaimAmount}"
        );
        Assert.Equal(RowKind.Cells, policies.Rows);
    }

    [Fact]
    public void Cells_without_exposure_get_no_tariff()
    {
        var cells = Risks.Where(risk => risk.Count > 0).GroupBy(risk => (risk.Zone, Band: risk.Age / 10));
        var drafted = DraftOf(
            Table(cells, "Zone,Band,Severity,Claim_Count", cell =>
                [
                    cell.Key.Zone,
                    $"B{cell.Key.Band}",
                    Math.Round(cell.SelectMany(risk => risk.Costs).Average()),
                    cell.Sum(risk => risk.Count),
                ]
            )
        );
        Assert.Equal("Severity", drafted.Policies.ClaimAverage);
        Assert.Null(drafted.Spec.Tariff);
    }

    [Theory]
    [InlineData("CASENUM,CLMAGE,ATTORNEY,LOSS")]
    [InlineData("Policy,Age,Exposure,LOSS")]
    public void A_table_with_a_claim_on_every_row_is_no_table_of_policies(string header)
    {
        var drafted = DraftOf(
            Table(Losses, header, loss =>
                [
                    5 + 7 * loss.Number,
                    loss.Risk.Age,
                    header.Contains("Exposure") ? loss.Risk.Years : 1 + loss.Number % 2,
                    loss.Cost,
                ]
            )
        );
        Assert.Null(drafted.Policies);
        Assert.Null(drafted.Spec.Tariff);
        Assert.Equal("LOSS", drafted.Claims.Amount);
    }

    [Fact]
    public void Policies_that_all_have_claims_get_no_frequency()
    {
        var claimants = Risks.Where(risk => risk.Count > 0);
        var drafted = DraftOf(
            Table(claimants, "Exposure,NbClaims,Cost,Age", risk => [risk.Years, risk.Count, risk.Cost, risk.Age])
        );
        Assert.Null(drafted.Spec.Tariff);
        Assert.Null(drafted.Spec.Frequency);
        Assert.Contains(drafted.Draft.Guesses, guess => guess is { Key: "tariff", IsUnsure: true });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_triangle_is_known_by_its_shape(bool isCumulative)
    {
        var cells = Enumerable
            .Range(0, 6)
            .SelectMany(origin => Enumerable.Range(1, 6 - origin), (origin, age) => (origin, age));
        var triangle = DraftOf(
            Table(cells, "x,y,z", cell =>
                [
                    12 * cell.age,
                    2015 + cell.origin,
                    (1_000 + cell.origin) * (isCumulative ? 1 - Math.Pow(0.5, cell.age) : Math.Pow(0.5, cell.age)),
                ]
            )
        ).Spec.Projection.Triangle;
        Assert.Equal("y", triangle.Origin);
        Assert.Equal("x", triangle.Age);
        Assert.Equal("z", triangle.Amount);
        Assert.Equal(isCumulative, triangle.Cumulative);
    }

    [Fact]
    public void Ratios_by_group_and_time_are_for_credibility()
    {
        var credibility = DraftOf(
            Table(Enumerable.Range(0, 24), "region,fleet,year,loss_ratio,premium", row =>
                [$"R{row / 12}", $"F{row / 4}", 2020 + row % 4, 0.5 + row % 7 / 10.0, 1_000 + 13 * row]
            )
        ).Spec.Experience.Credibility;
        Assert.Equal("region", credibility.Parent);
        Assert.Equal("fleet", credibility.Group);
        Assert.Equal("loss_ratio", credibility.Ratio);
        Assert.Equal("premium", credibility.Weight);
    }
}
