using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using Ratewright.Tariff.Engine.Demand;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.OfferBook;

namespace Ratewright.Tests;

/// <summary>Demand models on simulated books, whose true price effect is known.</summary>
public class PriceEffectTests
{
    private static readonly OfferBook Confounded = new(30_000, 1) { RiskOnPrice = 0.2, RiskOnLapse = -2.2 };

    [Fact]
    public void With_random_prices_the_interval_covers_the_slope_and_nothing_is_called_confounded()
    {
        var settings = Roles with { Factors = [new Factor("zone"), new Factor("risk")], Cost = "cost" };
        PriceEffect EffectOf(int seed)
        {
            var book = new OfferBook(2_000, seed) { RiskOnLapse = 2 };
            return book.Fit(settings).PriceEffect;
        }

        PriceEffect[] effects = [.. Enumerable.Range(0, 200).Select(EffectOf)];

        // 190 are expected, with a standard deviation of 3.
        Assert.InRange(effects.Count(effect => effect.Lower < 4 && effect.Upper > 4), 182, 198);
        Assert.InRange(effects.Count(effect => effect.IsConfounded), 0, 2);
        Assert.Equal(4, effects.Average(effect => effect.Slope), 0.15);
    }

    [Fact]
    public void A_strong_factor_that_steepens_the_slope_under_random_prices_is_no_confounder()
    {
        var book = new OfferBook(100_000, 2) { RiskOnLapse = 4 };
        var effect = book.Fit(Roles with { Factors = [new Factor("risk"), new Factor("zone")] }).PriceEffect;

        Assert.True(effect.Controls[0].Slope < 0.7 * effect.Slope);
        Assert.False(effect.IsConfounded);
    }

    [Fact]
    public void A_risk_in_the_table_that_sets_the_price_reverses_the_sign()
    {
        var calculation = new Calculation();
        var effect = Confounded
            .Fit(Roles with { Factors = [new Factor("zone"), new Factor("risk")] }, calculation)
            .PriceEffect;

        Assert.Contains("sign reverses", calculation.Warned("price_effect_confounded").Message);
        Assert.True(effect.Controls[0].Slope < 0);
        Assert.InRange(4, effect.Lower, effect.Upper);

        // The risk adds 0.2² × 0.3 × 0.7 to a variance of 0.08².
        Assert.Equal(0.0064 / (0.0064 + 0.0084), effect.VariationLeft, 0.01);
    }

    [Fact]
    public void A_control_that_changes_the_size_of_the_price_effect_is_warned_of_and_stays_out_of_the_model()
    {
        var calculation = new Calculation();
        var book = Confounded with { RiskOnLapse = -0.7 };
        var model = book.Fit(Roles with { Controls = [new Factor("risk")] }, calculation);

        Assert.Contains("size depends", calculation.Warned("price_effect_confounded").Message);
        Assert.Equal(["zone"], model.Tables.Select(table => table.Name));
    }

    [Fact]
    public void Under_a_hidden_risk_the_interval_misses_and_the_result_says_that_it_may()
    {
        var calculation = new Calculation();
        var effect = (Confounded with { RiskOnLapse = -0.7 }).Fit(Roles, calculation).PriceEffect;

        Assert.True(effect.Upper < 4);
        Assert.Equal(PriceEvidence.Observed, effect.Evidence);
        Assert.Contains("far outside", calculation.Warned("prices_not_randomised").Message);
    }

    [Fact]
    public void A_price_test_finds_the_slope_that_a_hidden_risk_reverses()
    {
        var book = Confounded with { ShareTested = 0.25 };
        var onAll = new Calculation();
        var misled = (book with { ShareTested = 0 }).Fit(Roles, onAll);
        var onTest = new Calculation();
        var model = book.Fit(Roles with { Randomised = "tested" }, onTest);

        onAll.Warned("price_effect_wrong_sign");
        Refused("wrong sign", () => Optimise(book, misled));
        Assert.InRange(4, model.PriceEffect.Lower, model.PriceEffect.Upper);
        Assert.Empty(onTest.Warnings);
        Assert.All(model.Tables[0].Levels, level => Close(level.Actual, level.Expected, 1e-7));
    }

    [Fact]
    public void Prices_that_are_marked_as_random_and_follow_a_risk_are_doubted()
    {
        var columns = Confounded.Draw();
        Array.Fill(columns["tested"], 1);
        var calculation = new Calculation();
        DemandFitter.Fit(
            OffersOf(columns, Roles with { Randomised = "tested", Controls = [new Factor("risk")] }),
            calculation
        );

        calculation.Warned("randomised_prices_follow_risk");
    }

    [Fact]
    public void No_prices_are_optimised_on_a_slope_that_may_be_nil()
    {
        var books = Enumerable.Range(0, 20).Select(seed => new OfferBook(500, seed) { Slope = 1 });
        var book = books.First(own => own.Fit(Roles).PriceEffect is { Slope: > 0, Lower: < 0 });
        var calculation = new Calculation();
        var model = book.Fit(Roles, calculation);

        calculation.Warned("price_effect_not_significant");
        Refused("includes 0", () => Optimise(book, model));
    }

    [Theory]
    [InlineData(-0.01)]
    [InlineData(-0.4)]
    [InlineData(-1)]
    public void A_given_elasticity_is_that_of_the_model_by_finite_differences(double elasticity)
    {
        var settings = Roles with
        {
            Cost = "cost",
            Elasticity = elasticity,
            ElasticityRange = [elasticity / 2, 2 * elasticity],
        };
        var offers = OffersOf((Confounded with { Rows = 5_000 }).Draw(), settings);
        var model = DemandFitter.Fit(offers, new Calculation());
        var customers = Customers.Of(model, offers, new Calculation());
        double KeptAt(double multiplier) => customers.At([.. offers.Offered.Select(price => price * multiplier)]).Kept;

        Close(elasticity, Math.Log(KeptAt(1.0001) / KeptAt(1 / 1.0001)) / (2 * Math.Log(1.0001)), 1e-6);
        Close(offers.Count - offers.Outcomes.Sum(), KeptAt(1), 1e-8);
        Close(model.PriceEffect.Slope / 2, model.PriceEffect.Lower);
        Close(model.PriceEffect.Slope * 2, model.PriceEffect.Upper);
    }

    [Fact]
    public void An_elasticity_that_no_slope_gives_is_refused() =>
        Refused("as strong as -3", () => (Confounded with { Rows = 5_000 }).Fit(Roles with { Elasticity = -3 }));

    [Fact]
    public void The_slope_differs_by_level_and_holds_the_effect_against_the_market()
    {
        var book = new OfferBook(60_000, 4) { SlopeInZoneC = 3, MarketSlope = 2 };
        var model = book.Fit(Roles with { PriceBy = ["zone"], Market = "market" });

        Assert.All(model.PriceEffect.Segments.Zip([6.0, 6, 9]), own =>
            Assert.InRange(own.Second, own.First.Lower, own.First.Upper)
        );
        var market = model.Tables[^1].Levels[0];
        Assert.InRange(Math.Exp(-2), market.Lower!.Value, market.Upper!.Value);
    }

    [Fact]
    public void A_model_of_conversions_mirrors_that_of_lapses_and_has_the_same_optimum()
    {
        var book = new OfferBook(4_000, 5);
        var ofSales = new DemandSettings("", "stayed", "offered", "") { Market = "previous", Factors = Roles.Factors };
        var (lapses, sales) = (book.Fit(Roles), book.Fit(ofSales));

        Close(-lapses.PriceEffect.Slope, sales.PriceEffect.Slope, 1e-7);
        Close(lapses.PriceEffect.Elasticity, sales.PriceEffect.Elasticity, 1e-7);
        var (one, other) = (Optimise(book, lapses), Optimise(book, sales, ofSales));
        Close(one.Best.Margin, other.Best.Margin, 1e-6);
        Close(one.GainLower, other.GainLower, 1e-6);
        Close(one.GainUpper, other.GainUpper, 1e-6);
    }

    [Theory]
    [InlineData(-4.5)]
    [InlineData(-1.7)]
    [InlineData(1.5)]
    public void An_automatic_model_finds_a_curve_and_drops_noise_whether_lapses_are_rare_or_common(double logOdds)
    {
        var book = new OfferBook(30_000, 6)
        {
            BaseLogOdds = logOdds,
            AgeEffect = age => 1.5 * Math.Exp((18 - age) / 10),
        };
        Factor[] factors = [new("zone"), new("age") { Transform = Transform.Smooth }, new("noise")];
        var columns = book.Draw();
        var offers = OffersOf(columns, Roles with { Factors = factors, Automatic = new Automatic() });
        var model = DemandFitter.Fit(offers, new Calculation());

        // Twice the expected log-likelihood lost against the truth is about the number of parameters, here near ten.
        double[] fitted = PriceResponse.Of(model.Rating, offers.Data, new Calculation()).At(offers.LogChanges);
        double Loss(double[] etas) =>
            etas.Select((eta, row) => Math.Log(1 + Math.Exp(eta)) - eta / (1 + Math.Exp(-columns["truth"][row]))).Sum();
        Assert.InRange(2 * (Loss(fitted) - Loss(columns["truth"])), 0, 25);
        Assert.Equal(["noise"], model.Dropped);
        Close(offers.Outcomes.Sum(), model.Tables[0].Levels.Sum(level => level.Expected), 1e-7);
    }

    [Fact]
    public void The_held_out_loss_is_near_that_of_the_truth_and_the_tenths_are_calibrated()
    {
        var columns = new OfferBook(20_000, 7).Draw();
        var heldOut = DemandFitter.Fit(OffersOf(columns, Roles with { Folds = 5 }), new Calculation()).HeldOut!;
        double ofTruth = columns["truth"]
            .Zip(columns["lapsed"], (eta, y) => Math.Log(1 + Math.Exp(eta)) - y * eta)
            .Average();

        Assert.Equal(ofTruth, heldOut.LogLoss, 5e-4);
        Assert.True(heldOut.NullLogLoss > ofTruth + 0.01);
        Assert.Equal(20_000, heldOut.Calibration.Sum(band => band.Offers));
        Assert.All(heldOut.Calibration, band => Assert.Equal(band.Expected, band.Actual, 0.03));
    }

    [Fact]
    public void A_level_without_a_lapse_keeps_finite_odds_and_leaves_the_slope_alone()
    {
        var columns = new OfferBook(5_000, 8).Draw();
        double without = DemandFitter.Fit(OffersOf(columns, Roles), new Calculation()).PriceEffect.Slope;
        var padded = columns.ToDictionary(own => own.Key, own => (double[])[.. own.Value, .. own.Value[..40]]);
        Array.Fill(padded["zone"], 3, 5_000, 40);
        Array.Fill(padded["lapsed"], 0, 5_000, 40);
        var calculation = new Calculation();
        var model = DemandFitter.Fit(OffersOf(padded, Roles), calculation);

        Assert.Equal(["zone D"], calculation.Warned("levels_with_one_outcome").Examples);
        Assert.InRange(model.Tables[0].Levels[3].Expected, 0.5, 3);
        Close(without, model.PriceEffect.Slope, 0.005);
    }

    [Fact]
    public void A_book_with_one_lapse_has_no_held_out_loss()
    {
        var columns = new OfferBook(60, 9).Draw();
        Array.Fill(columns["lapsed"], 0, 1, 59);
        columns["lapsed"][0] = 1;
        var calculation = new Calculation();

        Assert.Null(
            DemandFitter.Fit(OffersOf(columns, Roles with { Folds = 5, Elasticity = -0.05 }), calculation).HeldOut
        );
        calculation.Warned("demand_not_validated");
    }

    [Fact]
    public void Prices_that_the_factors_determine_are_refused_unless_an_elasticity_is_given()
    {
        var columns = new OfferBook(2_000, 10).Draw();
        columns["offered"] =
        [
            .. columns["previous"].Zip(columns["zone"], (previous, zone) => previous * (1 + zone / 20)),
        ];
        DemandModel Fit(DemandSettings settings) => DemandFitter.Fit(OffersOf(columns, settings), new Calculation());

        Refused("do not vary", () => Fit(Roles));
        Assert.Null(Fit(Roles with { Elasticity = -0.3 }).PriceEffect.Controls[1].Slope);
        Refused("such as -0.3", () => Fit(Roles with { Elasticity = 0.3 }));

        // A uniform rise differs from row to row by rounding alone.
        columns["offered"] = [.. columns["previous"].Select(previous => previous * 1.05)];
        Refused("do not vary", () => Fit(Roles));
    }

    private static Optimum Optimise(OfferBook book, DemandModel model, DemandSettings? roles = null) =>
        OfferOptimiser.Run(
            model,
            OffersOf(book.Draw(), (roles ?? Roles) with { Cost = "cost" }),
            new(),
            null,
            new Calculation()
        );
}
