using Ratewright.Numerics;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.GlmFits;

namespace Ratewright.Tests;

/// <summary>Levels that the claims cannot price, and levels whose relativity is fixed.</summary>
public class SparseLevelTests
{
    [Fact]
    public void A_level_without_claims_is_merged_or_shrunk_and_never_free()
    {
        var data = Books.Data("years,claims,f|10,2,A|10,0,B");
        var calculation = new Calculation();
        var merged = Fit(data, [new("f")], calculation: calculation);
        Close([0.1, 0.1], merged.FittedFrequency!);
        Assert.Equal(["B"], calculation.Warned("level_without_claims").Examples);

        // At the penalised maximum, each level's observed less expected claims is the penalty times its effect.
        var shrunk = Fit(data, [new("f")], new("") { Ridge = new(["f"], 2) });
        Assert.InRange(shrunk.FittedFrequency![1], 0.05, 0.1);
        Assert.All(shrunk.Components[0].Terms[0].Levels, level =>
            Close(level.Actual - level.Expected, 2 * level.Coefficient)
        );
    }

    [Fact]
    public void An_aliased_factor_is_named()
    {
        var calculation = new Calculation();
        var data = Books.Data("years,claims,region,fuel|10,1,north,diesel|10,2,south,petrol");
        var fit = Fit(data, [new("region"), new("fuel")], calculation: calculation);
        Close([0.1, 0.2], fit.FittedFrequency!);
        Assert.Contains("'fuel'", calculation.Warned("aliased").Message);
    }

    [Fact]
    public void Terms_that_isolate_claim_free_rows_do_not_price_them_at_zero()
    {
        var calculation = new Calculation();
        var data = Books.Data("years,claims,a,b|30,3,x,p|10,0,y,p|10,2,x,q|10,4,y,q");
        string[] crossed = ["a", "b"];
        var fit = Fit(data, [new("a"), new("b")], new("") { Interactions = [crossed] }, calculation);
        Assert.True(fit.Converged);
        Assert.True(fit.FittedFrequency!.Min() > 0.05);
        Assert.Contains("no claim at 'y × p'", calculation.Warned("level_without_claims").Message);
    }

    [Fact]
    public void A_fixed_relativity_stands_in_the_table_and_in_the_price()
    {
        var fit = Fit(Books.Data("years,claims,f|10,1,A|10,2,B"), [new("f") { Fixed = [new("B", 1.5)] }]);
        Close(0.12, fit.Components[0].BaseRate);
        Close(1.5, fit.Components[0].Terms[0].Levels[1].Relativity);
        Close(0.18, fit.FittedFrequency![1]);
    }

    [Fact]
    public void A_ridge_does_not_undo_a_fixed_relativity()
    {
        double[] fitted = Fit(
            Books.Data("years,claims,f|100,10,A|90,9,B|80,30,C"),
            [new("f") { Fixed = [new("B", 1.5)] }],
            new("") { Ridge = new(["f"], 5) }
        ).FittedFrequency!;
        Close(1.5, fitted[1] / fitted[0]);
        Assert.InRange(fitted[2], fitted[0], 30 / 80.0);
    }
}
