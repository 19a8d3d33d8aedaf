using Ratewright.Portfolios.V1;
using static Ratewright.Tests.Extracts;

namespace Ratewright.Tests;

/// <summary>The roles that a draft gives to the columns of one table of policies.</summary>
public sealed class DraftTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Values_alone_show_the_roles(int seed)
    {
        var risks = Draw(4_000, seed);
        var drafted = DraftOf(
            Table(risks, "a,b,c,d,e,f,g,h", risk =>
                [
                    70_001 + 3 * risk.Index,
                    risk.Age,
                    risk.Cost,
                    $"Z{risk.Zone}",
                    risk.Days,
                    risk.Count,
                    risk.Value,
                    Math.Min(1, risk.Count),
                ]
            )
        );
        var policies = drafted.Policies;
        Assert.Equal("a", policies.Id);
        Assert.Equal("e", policies.Exposure);
        Assert.Equal(ExposureUnit.Days, policies.ExposureUnit);
        Assert.Equal("f", policies.ClaimCount);
        Assert.Equal("c", policies.ClaimAmount);
        Assert.Equal("b d g", drafted.Factors);
        Assert.True(drafted.GuessOf("e").IsUnsure);
    }

    [Fact]
    public void A_table_of_renewals_takes_the_years_claims_and_the_current_cover()
    {
        const string Header =
            "ID,Date_start_contract,Date_last_renewal,Date_next_renewal,Date_birth,Policies_in_force,Lapse,"
            + "Payment,Premium,Cost_claims_year,N_claims_year,N_claims_history,Year_matriculation,N_doors";
        var drafted = DraftOf(
            Table(Risks, Header, risk =>
                [
                    risk.Index / 2 + 1,
                    risk.Start.AddYears(-risk.Index % 9),
                    risk.Start,
                    risk.Start.AddYears(1),
                    risk.Start.AddYears(-risk.Age),
                    1 + risk.Index % 7 / 5,
                    risk.Index % 11 / 9,
                    risk.Index % 3 / 2,
                    risk.AnnualPremium,
                    risk.Cost,
                    risk.Count,
                    risk.Count + risk.Index % 5,
                    2020 - (int)risk.Value % 25,
                    3 + (int)risk.Value % 3,
                ]
            )
        );
        var policies = drafted.Policies;
        Assert.Equal("Date_last_renewal", policies.StartDate);
        Assert.Equal("Date_next_renewal", policies.EndDate);
        Assert.True(policies.EndDateExclusive);
        Assert.Equal("N_claims_year", policies.ClaimCount);
        Assert.Equal("Cost_claims_year", policies.ClaimAmount);
        Assert.Equal("Premium", policies.Premium);
        Assert.Equal("", policies.Period);
        Assert.Equal(
            "Date_start_contract Date_birth Policies_in_force Payment Year_matriculation N_doors",
            drafted.Factors
        );
    }

    [Fact]
    public void A_premium_for_a_whole_year_is_neither_reviewed_nor_rated_on()
    {
        var drafted = DraftOf(
            Table(Risks, "Exposure,Claims,Cost,Premium", risk =>
                [risk.Years, risk.Count, risk.Cost, risk.AnnualPremium]
            )
        );
        Assert.Equal(("", ""), (drafted.Policies.Premium, drafted.Factors));
        Assert.Contains("whole year", drafted.GuessOf("Premium").Reason);
    }

    [Fact]
    public void Blank_counts_and_costs_from_a_left_join_mean_no_claim()
    {
        var drafted = DraftOf(
            Table(Risks, "Exposure,Claims,Cost", risk =>
                risk.Count > 0 ? [risk.Years, risk.Count, risk.Cost] : [risk.Years, null, null]
            )
        );
        Assert.Equal("Claims", drafted.Policies.ClaimCount);
        Assert.Equal("Cost", drafted.Policies.ClaimAmount);
        Assert.Equal(MissingNumbers.NoClaims, drafted.Spec.Portfolio.MissingNumbers);
    }

    [Fact]
    public void A_table_without_claims_is_refused() =>
        Expect.Refused("give the claims table too", () =>
            DraftOf(Table(Risks, "Exposure,Age,Zone,Value", risk => [risk.Years, risk.Age, risk.Zone, risk.Value]))
        );

    [Theory]
    [InlineData("ClaimAmount", true)]
    [InlineData("Severity", true)]
    [InlineData("ClaimAmount", false)]
    [InlineData("Severity", false)]
    public void An_average_is_told_from_a_total_by_its_values(string name, bool isAverage)
    {
        var drafted = DraftOf(
            Table(Draw(10_000, seed: 5), $"Expo,NbClaim,{name}", risk =>
                [risk.Years, risk.Count, isAverage ? risk.Average : risk.Cost]
            )
        );
        Assert.Equal(name, isAverage ? drafted.Policies.ClaimAverage : drafted.Policies.ClaimAmount);
        Assert.Equal(isAverage != (name == "Severity"), drafted.GuessOf(name).IsUnsure);
    }
}
