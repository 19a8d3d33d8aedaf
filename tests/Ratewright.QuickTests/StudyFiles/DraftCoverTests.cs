using Ratewright.Portfolios.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Tests.Extracts;

namespace Ratewright.Tests;

/// <summary>Drafts of covers, of policies in two tables, and of the terms of claims.</summary>
public sealed class DraftCoverTests
{
    /// <summary>Zone 0 holds no damage cover. Elsewhere, the larger claims are for damage.</summary>
    private static string Claims { get; } =
        Table(Losses, "PolicyId,Peril,Amount", loss =>
            [Id(loss.Risk), IsDamage(loss.Risk, loss.Cost) ? "Damage" : "Liability", loss.Cost]
        );

    [Theory]
    [InlineData("PremLiab,PremDamAll,PremTot", "PremLiab", "PremTot")]
    [InlineData("Prime_RC,Prime_DTA,Prime_Totale", "", "Prime_Totale")]
    [InlineData("LiabilityPremium,DamagePremium,Age", "LiabilityPremium", "")]
    public void Premiums_by_cover_give_the_holders(string header, string ofLiability, string ofPolicy)
    {
        object[] Row(Risk risk)
        {
            double liability = Math.Round(risk.AnnualPremium * risk.Years / 2);
            double damage = risk.Zone == 0 ? 0 : Math.Round(risk.Value * risk.Years / 60);
            return [Id(risk), risk.Years, liability, damage, ofPolicy.Length > 0 ? liability + damage : risk.Age];
        }

        var policies = DraftOf(Table(Risks, $"PolicyId,Exposure,{header}", Row), Claims).Policies;

        Assert.Equal(header.Split(',')[1], policies.Covers.Single(cover => cover.Peril == "Damage").Premium);
        Assert.Equal(ofLiability, policies.Covers.FirstOrDefault(cover => cover.Peril == "Liability")?.Premium ?? "");
        Assert.Equal(ofPolicy, policies.Premium);
    }

    [Theory]
    [InlineData("Formula", "Basic")]
    [InlineData("SumInsured", "0")]
    public void A_level_without_the_claims_of_a_peril_lacks_its_cover(string column, string level)
    {
        object Cell(Risk risk) =>
            risk.Zone == 0 ? level
            : column == "Formula" ? $"Full{risk.Zone % 2}"
            : risk.Value;
        var withClaims = DraftOf(
            Table(Risks, $"PolicyId,Exposure,Age,{column}", risk => [Id(risk), risk.Years, risk.Age, Cell(risk)]),
            Claims
        );
        object[] Totals(Risk risk)
        {
            var costs = risk.Costs.ToLookup(cost => IsDamage(risk, cost));
            return
            [
                risk.Years,
                Cell(risk),
                costs[false].Count(),
                Math.Round(costs[false].Sum(), 2),
                costs[true].Count(),
                Math.Round(costs[true].Sum(), 2),
            ];
        }

        var withTotals = DraftOf(Table(Risks, $"Exposure,{column},NbLiab,CostLiab,NbDamage,CostDamage", Totals));

        var holders = new RowCondition { Column = column, Except = { level } };
        Assert.Equal([new PolicyCover { Peril = "Damage", Where = { holders } }], withClaims.Policies.Covers);
        Assert.Equal([new PolicyCover { Peril = "CostDamage", Where = { holders } }], withTotals.Policies.Covers);
    }

    [Fact]
    public void Perils_that_everyone_holds_get_no_covers()
    {
        var drafted = DraftOf(
            Table(Risks, "PolicyId,Exposure,Zone,Age", risk => [Id(risk), risk.Years, $"Z{risk.Index % 25}", risk.Age]),
            Claims
        );

        Assert.Empty(drafted.Policies.Covers);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void Policies_in_two_tables_are_joined(bool countsComeFirst, bool holdsOnlyClaimants)
    {
        string premiums = Table(Risks, "Policy,Year,Exposure,Age,Premium", risk =>
            [$"P{risk.Index / 2}", risk.Year, risk.Years, risk.Age, Math.Round(risk.AnnualPremium * risk.Years, 2)]
        );
        string counts = Table(
            Risks.Where(risk => risk.Count > 0 || !holdsOnlyClaimants).Reverse(),
            "PolicyNo,Year,ClaimNb,Cost",
            risk => [$"P{risk.Index / 2}", risk.Year, risk.Count, risk.Cost]
        );

        var drafted = countsComeFirst ? DraftOf(counts, premiums) : DraftOf(premiums, counts);

        var policies = drafted.Policies;
        Assert.Null(drafted.Claims);
        Assert.Equal("Exposure", policies.Exposure);
        Assert.Equal("ClaimNb", policies.ClaimCount);
        Assert.Equal("Cost", policies.ClaimAmount);
        Assert.Equal("Premium", policies.Premium);
        Assert.Equal("Age", drafted.Factors);
        Assert.Equal(["Policy", "PolicyNo", "Year", "Year"], policies.Join.Key.Concat(policies.Join.Matches).Order());
        Assert.Equal(holdsOnlyClaimants, drafted.Spec.Portfolio.MissingNumbers == MissingNumbers.NoClaims);
    }

    [Fact]
    public void A_second_table_of_the_policies_may_come_with_their_claims_and_a_triangle()
    {
        var drafted = DraftOf(
            Claims,
            Table(Risks, "PolicyId,Exposure", risk => [Id(risk), risk.Years]),
            "Year,12,24,36\n2020,100,150,160\n2021,110,170,\n2022,120,,",
            Table(Risks, "PolicyId,Age,Value", risk => [Id(risk), risk.Age, risk.Value])
        );

        Assert.Equal("table0.csv", drafted.Claims.File);
        Assert.Equal("table1.csv", drafted.Policies.File);
        Assert.Equal("table2.csv", drafted.Spec.Projection.Triangle.File);
        Assert.Equal("table3.csv", drafted.Policies.Join.File);
        Assert.Equal("Age Value", drafted.Factors);
    }

    [Fact]
    public void Recoveries_under_their_own_numbers_are_netted_with_their_amount()
    {
        var drafted = DraftOf(
            Table(Losses, "Year,Amount", loss => [loss.Risk.Year, loss.Number < 30 ? -250 : loss.Cost])
        );

        Assert.Equal(Recoveries.Net, drafted.Claims.Recoveries);
        Assert.Contains("30 negative amounts, of 7,500 in all", drafted.Draft.Text);
        Assert.Equal(Recoveries.Unspecified, DraftOf(Claims).Claims.Recoveries);
    }

    [Theory]
    [InlineData("Limit,Deductible", true, "Limit", "Deductible")]
    [InlineData("Plafond,Franchise", true, "Plafond", "Franchise")]
    [InlineData("k,Excess", true, "k", "Excess")]
    [InlineData("Limit,Deductible", false, "Limit", "")]
    public void Limits_and_deductibles_are_found_where_the_amounts_bear_them_out(
        string header,
        bool areNet,
        string limit,
        string deductible
    )
    {
        static double DeductibleOf(Loss loss) => 150 * (1 + loss.Number % 3);
        static double LimitOf(Loss loss) => 2_000 * (1 + loss.Number % 2);
        var claims = DraftOf(
            Table(Losses.Where(loss => loss.Cost > DeductibleOf(loss)), $"Paid,{header}", loss =>
                [
                    Math.Min(LimitOf(loss), Math.Round(loss.Cost - (areNet ? DeductibleOf(loss) : 0), 2)),
                    LimitOf(loss),
                    DeductibleOf(loss),
                ]
            )
        ).Claims;

        Assert.Equal(("Paid", limit, deductible), (claims.Amount, claims.Limit, claims.Deductible));
    }

    [Theory]
    [InlineData("Start,End")]
    [InlineData("Start,End,Exposure")]
    public void A_draft_with_dates_reviews_the_rows_in_force(string time)
    {
        var drafted = DraftOf(
            Table(Risks, $"Policy,Year,Claims,Cost,Premium,{time}", risk =>
                [
                    Id(risk),
                    risk.Year,
                    risk.Count,
                    risk.Cost,
                    Math.Round(risk.AnnualPremium * risk.Years, 2),
                    .. new object[] { risk.Start, risk.End, risk.Years }.Take(time.Split(',').Length),
                ]
            )
        );

        Assert.Equal("Start", drafted.Policies.StartDate);
        Assert.Contains("rows: in_force", drafted.Draft.Text);
        Assert.NotEqual(new ReviewSettings(), drafted.Spec.Tariff.Review);
    }

    [Fact]
    public void A_terms_premium_is_reviewed_though_the_valuation_cuts_the_term_short()
    {
        var drafted = DraftOf(
            Table(Risks, "PolicyId,Start,End,Premium", risk =>
                [Id(risk), risk.Start, risk.Start.AddDays(364), risk.AnnualPremium]
            ),
            Table(Losses, "PolicyId,LossDate,Amount", loss => [Id(loss.Risk), loss.Date, loss.Cost])
        );

        Assert.StartsWith("2022-12", drafted.Spec.Portfolio.ValuationDate);
        Assert.Equal("Premium", drafted.Policies.Premium);
    }

    private static string Id(Risk risk) => $"P{risk.Index}";

    private static bool IsDamage(Risk risk, double cost) => risk.Zone > 0 && cost > 700;
}
