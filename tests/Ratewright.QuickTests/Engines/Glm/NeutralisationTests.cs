using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Prices in which no factor stands in for a protected column.</summary>
public class NeutralisationTests
{
    // Men claim 1.5 times as often as women, and a large car 1.2 times as often as a small one.
    // Most men drive large cars.
    private static readonly RatingData Cells = Books.Data(
        "years,claims,cost,car,sex,male|400000,32000,32e6,small,F,0|100000,12000,12e6,small,M,1"
            + "|150000,14400,14.4e6,large,F,0|350000,50400,50.4e6,large,M,1"
    );

    private static readonly Factor Sex = new("sex") { Neutralise = true };

    public static TheoryData<string> Models => ["plain", "tweedie", "automatic", "named", "slope"];

    [Theory]
    [MemberData(nameof(Models))]
    public void The_other_factors_keep_their_own_effects_and_the_total_is_met(string kind)
    {
        var model = kind switch
        {
            "tweedie" => new Model("", Method.Tweedie),
            "automatic" => KnownBook.Automatic,
            "named" => new Model("") { Factors = ["car"] },
            _ => new Model(""),
        };
        var column = kind == "slope" ? new Factor("male") { Transform = Transform.Linear, Neutralise = true } : Sex;
        var tariff = new Tariffed(Cells, [column, new("car")], model);

        const double Small = 108.8e6 / (500_000 + 1.2 * 500_000);
        double Premium(string car) => tariff.Quote(new RiskValue("car", car)).Premium;
        Close([Small, 1.2 * Small], [Premium("small"), Premium("large")], kind == "automatic" ? 1e-3 : 1e-7);
        Assert.Equal(["car"], tariff.Fit.Rating!.Factors.Select(rated => rated.Factor.Column));
        Assert.Equal(["car"], tariff.TermsOf(0));
        Close(1, tariff.Fit.Balance[0].CostRatio, 1e-6);
    }

    [Fact]
    public void The_change_is_shown_by_level_and_the_drivers_frequencies_are_neutral_too()
    {
        var fit = new Tariffed(Cells, [new("car"), Sex], new("")).Fit;
        var men = fit.Neutralised[0].Levels.Single(level => level.Level == "M");

        // Left out, the cars cost 88 and 129.6.
        const double Small = 108.8 / 1.1;
        double[] expected = [62_400.0 / 450, (100 * 88 + 350 * 129.6) / 450, Small * (100 + 350 * 1.2) / 450];
        Close(expected, [men.Observed, men.LeftOut!.Value, men.Neutralised], 1e-7);
        Assert.Equal(fit.FittedFrequency![0], fit.FittedFrequency[1]);
    }

    [Fact]
    public void A_cover_is_neutralised_on_its_holders_with_their_late_claims_and_has_its_own_mean()
    {
        // The men's claims are only half reported, and the last row lacks the cover.
        var data = Books.Data(
            "years,claims,cost,car,sex|4000,320,320e3,small,F|1000,60,60e3,small,M|1500,144,144e3,large,F"
                + "|3500,252,252e3,large,M|9000,0,0,large,F"
        );
        var peril = data.Perils[0] with
        {
            Holders = [true, true, true, true, false],
            CountOffsets = [1, 0.5, 1, 0.5, 1],
        };
        Factor[] factors = [new("car") { Fallback = "mean" }, Sex];
        var rating = new ModelFitter(data with { Perils = [peril] }, factors, new(""), new Calculation()).Fit().Rating!;

        // The claims recorded are met on 4,500 and 3,250 reported years of small and large cars.
        var frequency = rating.Perils[0].Components[0];
        double Rate(string car)
        {
            int level = rating.Factors[0].Levels.ToList().IndexOf(car);
            return Math.Exp(frequency.Intercept + frequency.Terms[0].Table.Coefficients[level]);
        }

        const double Small = 776 / (4_500 + 1.2 * 3_250);
        Close([Small, 1.2 * Small, 776.0 / 7_750], [Rate("small"), Rate("large"), Rate("(mean)")], 1e-7);
    }

    [Fact]
    public void No_interaction_may_use_a_protected_column()
    {
        string[] crossed = ["car", "sex"];
        Refused("protected", () => new Tariffed(Cells, [new("car"), Sex], new("") { Interactions = [crossed] }));
    }
}
