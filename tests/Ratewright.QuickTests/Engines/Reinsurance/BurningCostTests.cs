using CsCheck;
using Ratewright.Numerics;
using Ratewright.Reinsurance.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>A layer's terms applied to the claims that were observed.</summary>
public class BurningCostTests
{
    [Fact]
    public void Each_layer_sees_the_gross_loss()
    {
        var prices = Observe([new("a", 10, 10), new("b", 20, 20)], new ObservedClaim(35));
        Assert.Equal([10, 15], prices.Layers.Select(layer => layer.Experience!.ObservedLosses));
        Assert.Equal(new ProgrammeYear(0, 35, 25, 10), prices.Years[0]);
    }

    [Fact]
    public void One_paid_reinstatement_doubles_the_cover_and_costs_the_premium()
    {
        var year = Observe([new("a", 10, 10) { Premium = 2, Reinstatements = [1] }], new(15), new(30), new(30))
            .Layers[0]
            .Experience!.Years[0];
        Assert.Equal((20, 2), (year.Ceded, year.ReinstatementPremium));
    }

    [Fact]
    public void Claims_are_capped_before_an_accident_adds_them()
    {
        var layer = new Layer("a", 4, 10) { Basis = Basis.Accident, ClaimCap = 5 };
        var prices = Observe([layer], new(8, 0, 1), new(3, 0, 1));
        Assert.Equal(4, prices.Layers[0].Experience!.ObservedLosses);
    }

    [Fact]
    public void Terms_apply_year_by_year_to_inflated_claims_and_a_clean_year_counts()
    {
        var tower = new Tower([
            new("a", 100, 100)
            {
                Share = 0.5,
                AggregateDeductible = 10,
                AggregateLimit = 120,
            },
        ])
        {
            Observed = new ObservedClaims([new(100, 2020), new(500, 2022), new(150, 2022)]).Inflated(0.1, null),
        };
        var seen = tower.Price(new Calculation()).Layers[0].Experience!;
        Within([5.5, 0, 60], seen.Years.Select(year => year.Ceded), 1e-9);
        Close(65.5 / 3, seen.BurningCost);
    }

    [Fact]
    public void Terms_that_cannot_be_honoured_are_refused()
    {
        Refused("layers[0].limit", () => Observe([new("a", 1, -1)], new ObservedClaim(1)));
        Refused("layers[0].reinstatements", () =>
            Observe([new("a", 1, null) { Reinstatements = [1] }], new ObservedClaim(1))
        );
        Refused("accident_id", () => Observe([new("a", 1, 1) { Basis = Basis.Accident }], new ObservedClaim(1)));
        Refused("period", () => new ObservedClaims([new(1)]).Inflated(0.03, null));
    }

    private static LayerPrices Observe(Layer[] layers, params ObservedClaim[] claims) =>
        new Tower(layers) { Observed = new ObservedClaims(claims) }.Price(new Calculation());
}
