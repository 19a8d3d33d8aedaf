using static Ratewright.Tests.Extracts;

namespace Ratewright.Tests;

public class DraftOfferTests
{
    private static string Outcome(Risk risk) => risk.Index * 7919 % 11 < 2 ? "yes" : "no";

    [Fact]
    public void Renewal_offers_become_a_demand_model_that_optimises_nothing()
    {
        string table = Table(
            Risks,
            "PolicyId,Age,Region,ExpiringPremium,RenewalPremium,TechnicalPrice,PriceTest,Lapsed",
            risk =>
                [
                    risk.Index,
                    risk.Age,
                    $"R{risk.Zone}",
                    risk.AnnualPremium,
                    risk.AnnualPremium + risk.Days,
                    risk.AnnualPremium / 2,
                    risk.Index % 2,
                    Outcome(risk),
                ]
        );
        var drafted = DraftOf(table);
        var demand = drafted.Spec.Demand;

        Assert.Equal(
            ["Lapsed", "RenewalPremium", "ExpiringPremium", "TechnicalPrice", "PriceTest"],
            new[] { demand.Lapsed, demand.Offered, demand.Previous, demand.Cost, demand.Randomised }
        );
        Assert.Equal(["Age", "Region"], demand.Factors.Select(factor => factor.Column));
        Assert.True(drafted.GuessOf("PriceTest").IsUnsure);
        Assert.Null(demand.Optimise);
        Assert.Null(drafted.Spec.Portfolio);
    }

    [Fact]
    public void Quotes_beside_the_markets_become_a_model_of_conversions()
    {
        var demand = DraftOf(
            Table(Risks, "age,quoted_premium,market_premium,converted", risk =>
                [risk.Age, risk.AnnualPremium, risk.AnnualPremium + risk.Days, Outcome(risk)]
            )
        ).Spec.Demand;

        Assert.Equal(
            ["converted", "quoted_premium", "market_premium"],
            new[] { demand.Converted, demand.Offered, demand.Market }
        );
    }

    [Fact]
    public void Policies_that_note_their_lapses_still_get_a_tariff()
    {
        var spec = DraftOf(
            Table(Risks, "age,exposure,claim_count,claim_cost,premium,last_premium,lapsed", risk =>
                [
                    risk.Age,
                    risk.Years,
                    risk.Count,
                    risk.Cost,
                    risk.AnnualPremium,
                    risk.AnnualPremium - 10,
                    Outcome(risk),
                ]
            )
        ).Spec;

        Assert.Null(spec.Demand);
        Assert.NotNull(spec.Tariff);
    }
}
