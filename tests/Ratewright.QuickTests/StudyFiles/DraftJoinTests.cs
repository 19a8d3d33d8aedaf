using static Ratewright.Tests.Extracts;

namespace Ratewright.Tests;

/// <summary>Drafts from policies and their claims.</summary>
public sealed class DraftJoinTests
{
    private static readonly string Plain = Table(Risks, "PolicyId,Exposure,Age", risk =>
        [risk.Index + 1, risk.Years, risk.Age]
    );

    [Fact]
    public void Columns_of_other_names_join_by_their_values()
    {
        var drafted = DraftOf(
            Table(Risks, "n,a,b,c", risk =>
                [risk.Index + 1, $"{50_000 + 7 * risk.Index:0000000}", risk.Years, risk.Age]
            ),
            Table(Losses, "w,x,y,z", loss =>
                [loss.Number + 1, loss.Cost, $"{50_000 + 7 * loss.Risk.Index}.0", loss.Date]
            )
        );
        Assert.Equal(("a", "b", "c"), (drafted.Policies.Id, drafted.Policies.Exposure, drafted.Factors));
        Assert.Equal(("y", "x", "z"), (drafted.Claims.PolicyId, drafted.Claims.Amount, drafted.Claims.Date));
        Assert.True(drafted.GuessOf("a").IsUnsure);
    }

    [Fact]
    public void A_fleets_key_is_the_shortest_that_settles_each_claim()
    {
        static object[] Key(Risk risk) => [risk.Index / 10 + 1, risk.Index / 2 % 5 + 1, risk.Year, $"Z{risk.Zone}"];
        var drafted = DraftOf(
            Table(Risks, "Policy,VehicleNo,Year,Zone,Exposure", risk => [.. Key(risk), risk.Years]),
            Table(Losses, "PolicyRef,VehNr,LossYear,Zone,SettlYear,Amount", loss =>
                [.. Key(loss.Risk), 2022, loss.Cost]
            )
        );
        Assert.Equal(["Policy", "VehicleNo"], drafted.Policies.IdColumns);
        Assert.Equal(["PolicyRef", "VehNr"], drafted.Claims.PolicyIdColumns);
        Assert.Equal(("Year", "LossYear", "Zone"), (drafted.Policies.Period, drafted.Claims.Period, drafted.Factors));
    }

    [Fact]
    public void A_key_that_cannot_settle_the_claims_is_marked()
    {
        var drafted = DraftOf(
            Table(Risks, "Policy,Exposure", risk => [risk.Index / 3, risk.Years]),
            Table(Losses, "Policy,Amount", loss => [loss.Risk.Index / 3, loss.Cost])
        );
        Assert.Matches("UNSURE: .* fit several", drafted.Draft.Text);
    }

    [Fact]
    public void Clients_vehicles_and_numbered_claims_join_without_a_policy_id()
    {
        static object[] Key(Risk risk) =>
            [$"A{risk.Index * 9 / 10:00000000}", $"V0{1 + (risk.Index % 10 == 1 ? 1 : 0)}", "Year 0"];
        var drafted = DraftOf(
            Table(
                Risks,
                "id_client,id_vehicle,id_year,id_policy,pol_duration,pol_payd,drv_age1,vh_sale_end,vh_weight",
                risk =>
                    [
                        .. Key(risk),
                        $"{Key(risk)[0]}-{Key(risk)[1]}",
                        1 + risk.Index % 41,
                        risk.Index % 7 == 0 ? "Yes" : "No",
                        risk.Age,
                        1 + risk.Index % 19,
                        800 + risk.Value % 900,
                    ]
            ),
            Table(Losses, "id_client,id_vehicle,id_year,id_claim,claim_nb,claim_amount", loss =>
                [.. Key(loss.Risk), $"CL0{loss.Ordinal + 1}", 1, loss.Cost]
            )
        );
        Assert.Equal(["id_client", "id_vehicle"], drafted.Policies.IdColumns);
        Assert.Equal(("", "", "claim_amount"), (drafted.Policies.Exposure, drafted.Claims.Id, drafted.Claims.Amount));
        Assert.Equal("pol_duration pol_payd drv_age1 vh_sale_end vh_weight", drafted.Factors);
    }

    [Fact]
    public void Dates_are_used_where_only_they_settle_the_claims()
    {
        var drafted = DraftOf(
            Table(Risks, "Policy,Start,End,Exposure", risk => [risk.Index / 2, risk.Start, risk.End, risk.Years]),
            Table(Losses, "Policy,Reported,Occurred,Amount", loss =>
                [loss.Risk.Index / 2, loss.Date.AddDays(9), loss.Date, loss.Cost]
            )
        );
        Assert.Equal("Start", drafted.Policies.StartDate);
        Assert.Equal("", drafted.Policies.Exposure);
        Assert.Equal("Occurred", drafted.Claims.Date);
        Assert.DoesNotContain(drafted.Draft.Guesses, guess => guess.IsUnsure);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Covers_that_outlast_the_claims_get_a_valuation_date(bool areOpen)
    {
        var valuation = new DateOnly(2022, 9, 30);
        Loss[] known = Array.FindAll(Losses, loss => loss.Date <= valuation);
        var drafted = DraftOf(
            Table(Risks, "Policy,Start,End", risk =>
                [risk.Index, risk.Start, areOpen && risk.End > valuation ? "9999-12-31" : risk.End]
            ),
            Table(known, "Policy,LossDate,Amount", loss => [loss.Risk.Index, loss.Date, loss.Cost])
        );
        Assert.Equal($"{known.Max(loss => loss.Date):yyyy-MM-dd}", drafted.Spec.Portfolio.ValuationDate);
    }

    [Theory]
    [InlineData("ClaimNo")]
    [InlineData("x")]
    public void A_claims_payments_are_summed(string name)
    {
        var payments = Losses.SelectMany(_ => (int[])[1, 2], (loss, part) => (loss, part));
        var claims = DraftOf(
            Plain,
            Table(payments, $"PolicyId,{name},LossDate,PaidOn,Paid", row =>
                [
                    row.loss.Risk.Index + 1,
                    $"C{row.loss.Number}",
                    row.loss.Date,
                    row.loss.Date.AddDays(30 * row.part),
                    row.loss.Cost / 2,
                ]
            )
        ).Claims;
        Assert.Equal((name, "LossDate", "Paid"), (claims.Id, claims.Date, claims.Amount));
    }

    [Fact]
    public void Claim_numbers_that_start_again_each_year_are_not_merged()
    {
        var drafted = DraftOf(
            Table(Risks, "Policy,Year,Exposure", risk => [risk.Index / 2, risk.Year, risk.Years]),
            Table(Losses, "Policy,Year,ClaimNo,Amount", loss =>
                [loss.Risk.Index / 2, loss.Risk.Year, loss.Ordinal + 1, loss.Cost]
            )
        );
        Assert.Equal(("", 0), (drafted.Claims.Id, drafted.Claims.IdColumns.Count));
    }

    [Theory]
    [InlineData("Paid,Reserve,Deductible", "Paid Reserve")]
    [InlineData("Paid,Reserve,Amount", "Amount")]
    [InlineData("Zahlung,Reserve,Aufwand", "Aufwand")]
    public void The_amount_is_a_claims_whole_cost(string header, string expected)
    {
        object[] Row(Loss loss)
        {
            double reserve = loss.Number % 3 == 0 ? Math.Round(loss.Cost / 2) : 0;
            return
            [
                loss.Risk.Index + 1,
                Math.Round(loss.Cost - reserve, 2),
                reserve,
                header.Contains("Deductible") ? 300 : loss.Cost,
            ];
        }

        var claims = DraftOf(Plain, Table(Losses, $"PolicyId,{header}", Row)).Claims;
        Assert.Equal(expected, string.Join(' ', claims.AmountColumns.Append(claims.Amount)).Trim());
    }

    [Fact]
    public void Perils_are_known_by_their_levels_and_their_counts_are_no_factors()
    {
        var drafted = DraftOf(
            Table(Risks, "PolicyId,Exposure,p,q,Age", risk =>
                [
                    risk.Index,
                    risk.Years,
                    risk.Costs.Count(cost => cost > 900),
                    risk.Costs.Count(cost => cost <= 900),
                    risk.Age,
                ]
            ),
            Table(Losses, "PolicyId,Status,k,Amount", loss =>
                [
                    loss.Risk.Index,
                    loss.Number % 4 == 0 ? "open" : "closed",
                    loss.Cost > 900 ? "Theft" : "Glass",
                    loss.Cost,
                ]
            )
        );
        Assert.Equal(("k", "Age"), (drafted.Claims.Peril, drafted.Factors));
    }

    [Fact]
    public void The_claims_may_come_first()
    {
        var drafted = DraftOf(Table(Losses, "PolicyId,Amount", loss => [loss.Risk.Index + 1, loss.Cost]), Plain);
        Assert.Equal(("table1.csv", "table0.csv"), (drafted.Policies.File, drafted.Claims.File));
    }

    [Fact]
    public void Tables_that_share_no_id_are_refused() =>
        Expect.Refused("cannot be joined", () =>
            DraftOf(Plain, Table(Losses, "PolicyId,Amount", loss => [$"X{loss.Number}", loss.Cost]))
        );
}
