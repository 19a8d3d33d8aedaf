using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using static Ratewright.Tests.Extracts;

namespace Ratewright.Tests;

/// <summary>Tables on which a wrong guess would change the cost severalfold.</summary>
public sealed class DraftCostTests
{
    private const string GraveMark = "severalfold";

    [Theory]
    [InlineData("AggClaim", 0.0)]
    [InlineData("TotalCost", -0.2)]
    [InlineData("ClaimAmount", 0.35)]
    [InlineData("y", 0.35)]
    [InlineData("Cost", 1.0)]
    public void A_fleets_total_is_no_average_though_large_fleets_have_small_claims(string name, double growth)
    {
        string table = Table(Fleets(growth), $"Exposure,ClaimNb,{name}", fleet =>
            [fleet.Years, fleet.Claims, fleet.Cost]
        );

        Assert.Equal(name, DraftOf(table).Policies.ClaimAmount);
        Assert.DoesNotContain(Read(table, $"'claim_amount': '{name}'").Warnings, warning =>
            warning.Code == "total_looks_like_average"
        );
        Read(table, $"'claim_average': '{name}'").Warned("average_looks_like_total");
    }

    [Theory]
    [InlineData("AvgCost", 1.5)]
    [InlineData("Cost", 1.0)]
    [InlineData("Severity", 0.4)]
    public void A_fleets_average_is_no_total(string name, double growth)
    {
        string table = Table(Fleets(growth), $"Exposure,ClaimNb,{name}", fleet =>
            [fleet.Years, fleet.Claims, fleet.Average]
        );

        Assert.Equal(name, DraftOf(table).Policies.ClaimAverage);
        Read(table, $"'claim_amount': '{name}'").Warned("total_looks_like_average");
        Assert.DoesNotContain(Read(table, $"'claim_average': '{name}'").Warnings, warning =>
            warning.Code == "average_looks_like_total"
        );
    }

    [Fact]
    public void A_column_that_is_another_over_the_count_settles_both()
    {
        string table = Table(Fleets(growth: 0), "Exposure,ClaimNb,p,q", fleet =>
            [fleet.Years, fleet.Claims, fleet.Average, fleet.Cost]
        );

        var drafted = DraftOf(table);

        Assert.Equal("q", drafted.Policies.ClaimAmount);
        Assert.False(drafted.GuessOf("q").IsUnsure);
        Assert.DoesNotContain(Read(table, "'claim_amount': 'q'").Warnings, warning =>
            warning.Code == "total_looks_like_average"
        );
        Read(table, "'claim_average': 'q'").Warned("average_looks_like_total");
    }

    [Fact]
    public void A_doubt_is_grave_only_where_the_two_readings_are_far_apart()
    {
        string fleets = Table(Fleets(1), "Exposure,ClaimNb,Cost", fleet => [fleet.Years, fleet.Claims, fleet.Average]);
        string cars = Table(Draw(10_000, 5), "Exposure,ClaimNb,Cost", risk => [risk.Years, risk.Count, risk.Average]);

        Assert.Contains(GraveMark, DraftOf(fleets).GuessOf("Cost").Reason);
        Assert.True(DraftOf(cars).GuessOf("Cost").IsUnsure);
        Assert.DoesNotContain(GraveMark, DraftOf(cars).Draft.Text);
    }

    [Theory]
    [InlineData("IncurLoss,CumPaidLoss,PostedReserve")]
    [InlineData("Amount,Paid,Outstanding")]
    [InlineData("Montant,Reglement,Provision")]
    [InlineData("GrossInc,PaidToDate,OS")]
    [InlineData("a,b,c")]
    public void What_is_incurred_is_not_added_to_what_is_paid(string header)
    {
        // The reserve does not close the gap, and some claims await a recovery.
        static object[] Row(Loss loss)
        {
            bool isOpen = loss.Number % 10 < 3;
            double sharePaid = (loss.Number % 10) switch
            {
                < 3 => 0.6,
                3 => 1.2,
                _ => 1,
            };
            double reserve = isOpen ? Math.Round(loss.Cost / 5) : 0;
            return [$"C{loss.Number}", loss.Risk.Year, loss.Cost, Math.Round(loss.Cost * sharePaid, 2), reserve];
        }

        var claims = DraftOf(Table(Losses, $"ClaimNo,AccidentYear,{header}", Row)).Claims;

        Assert.Equal(header.Split(',')[0], claims.Amount);
    }

    [Theory]
    [InlineData("Claim,Deduct", 2)]
    [InlineData("Sinistre,Franchise", 0)]
    [InlineData("x,Excess", 2)]
    public void A_deductible_is_not_the_amount(string header, int decimals)
    {
        var claims = DraftOf(
            Table(Risks, "PolicyNum,Exposure", risk => [120_000 + risk.Index, risk.Years]),
            Table(Losses, $"PolicyNum,ClaimNum,{header}", loss =>
                [
                    120_000 + loss.Risk.Index,
                    7_000 + loss.Number,
                    Math.Round(loss.Cost, decimals),
                    250 << loss.Number % 5,
                ]
            )
        ).Claims;

        Assert.Equal((header.Split(',')[0], ""), (claims.Amount, claims.Id));
    }

    [Theory]
    [InlineData("Claim", "yes", "no")]
    [InlineData("HasClaim", "TRUE", "FALSE")]
    [InlineData("Sinistre", "Oui", "Non")]
    public void A_yes_is_a_claim(string name, string yes, string no)
    {
        string table = Table(Risks, $"Policy,Age,Garage,{name}", risk =>
            [$"P{risk.Index}", risk.Age, risk.Zone > 1 ? yes : no, risk.Count > 0 ? yes : no]
        );

        var drafted = DraftOf(table);
        var portfolio = Books.Read($"{{'policies': {{'claim_count': '{name}'}}}}", Books.File(table));

        Assert.Equal((name, "Age Garage"), (drafted.Policies.ClaimCount, drafted.Factors));
        Assert.Equal(Risks.Count(risk => risk.Count > 0), portfolio.Quality.ClaimCount);
    }

    [Theory]
    [InlineData("NbClaim2021,NbClaim2022,Expo2021,Expo2022", "NbClaim* Expo*", false)]
    [InlineData("2021 claims,2022 claims,2021 exposure,2022 exposure", "* claims * exposure", false)]
    [InlineData("claims_1,claims_2,exposure_1,exposure_2", "claims_* exposure_*", true)]
    [InlineData("Claims_Y1,Claims_Y2,EY_Y1,EY_Y2", "Claims_Y* EY_Y*", false)]
    [InlineData("Claims_Y1,Claims_Y2,Age,Zone", "Claims_Y*", true)]
    public void Years_side_by_side_are_no_perils(string header, string patterns, bool isUnsure)
    {
        var drafted = DraftOf(
            Table(Risks.Chunk(2), $"{header},TotalClaims", years =>
                [years[0].Count, years[1].Count, years[0].Years, years[1].Years, years[0].Count + years[1].Count]
            )
        );

        Assert.Equal(patterns, string.Join(' ', drafted.Policies.Wide));
        Assert.Equal(("Year", 0), (drafted.Policies.Period, drafted.Policies.Perils.Count));
        Assert.StartsWith(drafted.Policies.ClaimCount, patterns.TrimStart('*', ' '));
        Assert.Equal(isUnsure, drafted.Draft.Guesses.Single(guess => guess.Key == "wide").IsUnsure);
    }

    [Fact]
    public void Claims_of_earlier_years_beside_this_years_are_not_refused()
    {
        var drafted = DraftOf(
            Table(Risks.Chunk(3), "Exposure,ClaimNb,Cost,Claims2019,Claims2020,Expo2019,Expo2020", years =>
                [
                    years[0].Years,
                    years[0].Count,
                    years[0].Cost,
                    years[1].Count,
                    years[2].Count,
                    years[1].Years,
                    years[2].Years,
                ]
            )
        );

        Assert.Equal("ClaimNb", drafted.Policies.ClaimCount);
    }

    [Fact]
    public void A_list_of_claims_with_their_policys_count_keeps_its_years()
    {
        var drafted = DraftOf(
            Table(Losses, "Year,NbClaim,Payment", loss =>
                [1999 + loss.Number % 9, loss.Risk.Count > 2 ? 3 : 1, loss.Cost]
            )
        );

        Assert.Null(drafted.Policies);
        Assert.Equal(("Year", "Payment"), (drafted.Claims.Period, drafted.Claims.Amount));
    }

    [Theory]
    [InlineData("Year", 2020, "Year")]
    [InlineData("Year", 1, "Year")]
    [InlineData("period", 0, "period")]
    [InlineData("YearsInsured", 1, "")]
    public void Periods_need_no_id_and_may_be_numbered(string name, int first, string period)
    {
        var drafted = DraftOf(
            Table(Risks, $"{name},Exposure,Claims,Cost", risk =>
                [first + risk.Index % 4, risk.Years, risk.Count, risk.Cost]
            )
        );

        Assert.Equal(period, drafted.Policies.Period);
    }

    [Theory]
    [InlineData("pol_duration", 41)]
    [InlineData("YearsInsured", 9)]
    [InlineData("CustomerDuration", 400)]
    [InlineData("TenureMonths", 12)]
    public void Tenure_is_no_exposure(string name, int longest)
    {
        string table = Table(Risks, $"{name},Claims", risk =>
            [Math.Min(longest, 1 + risk.Index % (2 * longest)), risk.Count]
        );
        var calculation = new Calculation();

        Books.Read("{'policies': {'claim_count': 'Claims'}}", Books.File(table), calculation: calculation);

        Assert.Equal("", DraftOf(table).Policies.Exposure);
        Assert.DoesNotContain(calculation.Warnings, warning => warning.Code == "exposure_not_named");
    }

    [Theory]
    [InlineData("Notes,,,|Source,head office,,|Checked,by,audit,", 0)]
    [InlineData("Some,,,|,also like to write,,|,,at the,bottom|,,,too!", 0)]
    [InlineData("Source: head office,,,|Note 1,see the annex,,", 0)]
    [InlineData("P9,A,Private,|,B,Trade,", 2)]
    [InlineData("Other,A,Private,none", 1)]
    public void Notes_under_a_table_are_no_policies(string foot, int rowsOfData)
    {
        string table = Table(Risks[..6], "Id,Zone,Use,Power", risk => [$"P{risk.Index}", "A", "Private", risk.Age]);

        var portfolio = Books.Read(
            "{'policies': {'id': 'Id'}, 'claims': {'policy_id': 'Id', 'amount': 'Cost'}}",
            Books.File($"{table}\n{foot.Replace('|', '\n')}\n"),
            Books.File("Id,Cost\nP0,100")
        );

        Assert.Equal(6 + rowsOfData, portfolio.Quality.Exposure);
    }

    /// <summary>Synthetic fleets whose total cost is in proportion to their number of claims to a power.</summary>
    private static Fleet[] Fleets(double growth)
    {
        var random = new Random(7);
        Fleet Next(int index)
        {
            double years = Math.Round(LogNormal.Sample(random, 2.5, 1.5), 2) + 0.1;
            int claims = Poisson.Sample(random, 0.15 * years);
            double cost = claims == 0 ? 0 : Math.Pow(claims, growth) * LogNormal.Sample(random, 8.5, 0.9);
            return new Fleet(years, claims, Math.Round(cost));
        }

        return [.. Enumerable.Range(0, 1_200).Select(Next)];
    }

    private static Calculation Read(string table, string cost)
    {
        var calculation = new Calculation();
        string spec = $"{{'policies': {{'exposure': 'Exposure', 'claim_count': 'ClaimNb', {cost}}}}}";
        Books.Read(spec, Books.File(table), calculation: calculation);
        return calculation;
    }

    private sealed record Fleet(double Years, int Claims, double Cost)
    {
        public double Average => Claims == 0 ? 0 : Math.Round(Cost / Claims, 2);
    }
}
