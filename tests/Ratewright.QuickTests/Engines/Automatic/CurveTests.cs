using System.Text;
using MathNet.Numerics.Distributions;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.KnownBook;

namespace Ratewright.Tests;

/// <summary>Smooth and monotone numbers, missing values and maps.</summary>
public class CurveTests
{
    private static readonly RatingData Book = new KnownBook(30_000, Usual).Data();
    private static readonly Factor[] AgeAndZone = [Factors[0], Factors[2]];
    private static readonly Model ByHand = new("") { FlatSeverity = true };

    [Fact]
    public void A_smooth_factor_follows_the_truth_and_holds_its_end_values()
    {
        var tariff = new Tariffed(Book, AgeAndZone, ByHand);
        var driver = NewDrivers[0];
        Assert.InRange(tariff.FrequencyError(Usual), 0, ErrorOfTwenty(Book));
        Assert.Equal(tariff.Premium(driver with { Age = 80 }), tariff.Premium(driver with { Age = 110 }));
        Assert.Equal(tariff.Premium(driver with { Age = 18 }), tariff.Premium(driver with { Age = 16 }));
        tariff.Calculation.Warned("extrapolated");
        Assert.InRange(tariff.Term("age").EffectiveParameters, 3, 20);
    }

    [Fact]
    public void Merging_shortens_the_table_and_says_what_that_costs()
    {
        var merged = new Tariffed(Book, AgeAndZone, ByHand with { MergeShare = 0.01 }).First;
        var whole = new Tariffed(Book, AgeAndZone, ByHand with { MergeShare = 0 }).First;
        Assert.Equal((63, 63), (whole.Merging!.CellsBefore, whole.Merging.CellsAfter));
        Assert.InRange(merged.Merging!.CellsAfter, 4, 16);
        Close(merged.Deviance - whole.Deviance, merged.Merging.DevianceIncrease, 0.02);
    }

    [Fact]
    public void Monotone_bands_are_the_pooled_adjacent_violators()
    {
        var data = Books.Data("years,claims,v|100,10,1|100,30,2|300,30,3|100,40,4|100,38,5");
        var tariff = new Tariffed(data, [new("v") { Breaks = [2, 3, 4, 5], Monotone = Monotone.Rising }], new(""));
        Close([0.1, 0.15, 0.15, 0.39, 0.39], tariff.Fit.FittedFrequency!, 1e-6);
    }

    [Theory]
    [InlineData(Method.Glm)]
    [InlineData(Method.Tweedie)]
    public void A_direction_holds_for_the_whole_price_against_the_data(Method method)
    {
        // Risk rises with power for the young and falls for the others, and claims get cheaper with it.
        static double Crossing(Driver driver) =>
            0.2 * Math.Exp((driver.Age < 45 ? 0.2 : -0.08) * (driver.Power - 9) * (1 + 0.5 * driver.Fuel));
        var book = new KnownBook(20_000, Crossing) { Severity = driver => 2_000 - 40 * driver.Power };
        Factor[] factors = [Factors[0], Factors[1] with { Monotone = Monotone.Rising }, Factors[3]];
        var tariff = new Tariffed(book.Data(), factors, KnownBook.Automatic with { Method = method });

        Assert.Contains("age × power", tariff.TermsOf(0));
        foreach (
            var driver in from age in Enumerable.Range(18, 63)
            from fuel in Enumerable.Range(0, 2)
            select new Driver(age, 0, 0, fuel, 0, 0)
        )
        {
            double[] prices =
            [
                .. Enumerable.Range(3, 14).Select(power => tariff.Premium(driver with { Power = power })),
            ];
            Assert.All(prices.Zip(prices.Skip(1)), step =>
                Assert.True(step.Second >= step.First * (1 - 1e-12), $"{driver}: {step}")
            );
            Assert.True(driver.Age >= 40 || prices[^1] > 3 * prices[0], $"{driver}: {prices[0]} to {prices[^1]}");
        }
    }

    [Theory]
    [InlineData(Transform.Linear)]
    [InlineData(Transform.Log)]
    [InlineData(Transform.Smooth)]
    [InlineData(Transform.Unspecified)]
    public void Missing_values_are_rated_apart(Transform transform)
    {
        var data = Books.Data("years,claims,cost,v|10000,1000,1e6,1|10000,2000,2e6,2|10000,7000,7e6,", incomplete: "v");
        var factor = new Factor("v") { Transform = transform, Breaks = transform == Transform.Unspecified ? [2] : [] };
        var tariff = new Tariffed(data, [factor with { Missing = Missing.OwnLevel }], ByHand);

        double[] premiums =
        [
            .. new[] { 1, 2, double.NaN }.Select(value => tariff.Quote(new RiskValue("v", null, value)).Premium),
        ];
        Close([100, 200, 700], premiums, transform == Transform.Smooth ? 0.01 : 1e-8);
        Refused("'v'", () => new Tariffed(data, [factor], ByHand));
    }

    [Theory]
    [InlineData(300, 200)]
    [InlineData(40_000, 1.5)]
    public void A_map_finds_a_known_surface_and_prices_new_places(int places, double yearsEach)
    {
        // A city in the north-west, on a slope from west to east.
        static double Surface(double north, double east) =>
            0.1 * Math.Exp(0.05 * east + 0.8 * Math.Exp(-(Math.Pow(north - 48, 2) + Math.Pow(east - 2, 2)) / 2));
        var random = new Random(1);
        (double North, double East) Somewhere() =>
            (Math.Round(44 + 6 * random.NextDouble(), 4), Math.Round(8 * random.NextDouble(), 4));
        var table = new StringBuilder("years,claims,cost,place,north,east");
        foreach (int place in Enumerable.Range(0, places))
        {
            var (north, east) = Somewhere();
            int claims = Poisson.Sample(random, yearsEach * Surface(north, east));
            table.Append($"|{yearsEach},{claims},{1_000 * claims},P{place},{north},{east}");
        }

        var factor = new Factor("place") { Location = new("north", "east"), Fallback = "P0" };
        var tariff = new Tariffed(Books.Data(table.ToString()), [factor], ByHand);
        double Quoted((double North, double East) at) =>
            tariff
                .Quote(new("place", "new"), new("north", null, at.North), new("east", null, at.East))
                .ExpectedClaims!.Value;
        double Error(IEnumerable<(double Fitted, double True)> rates) =>
            Math.Sqrt(rates.Average(rate => Math.Pow(Math.Log(rate.Fitted / rate.True), 2)));

        // The surface's own standard deviation is 0.18 on the log scale, and a place's raw rate errs by about 0.2, or
        // far more.
        var known = tariff
            .Term("place")
            .Levels.Select(level =>
                (level.Expected / level.Exposure, Surface(level.Latitude!.Value, level.Longitude!.Value))
            );
        Assert.InRange(Error(known), 0, 0.1);
        Assert.InRange(
            Error(
                Enumerable.Range(0, 300).Select(_ => Somewhere()).Select(at => (Quoted(at), Surface(at.North, at.East)))
            ),
            0,
            0.1
        );
        tariff.Calculation.Warned("new_place");
        Assert.Equal(
            tariff.Quote(new RiskValue("place", "P0")).Premium,
            tariff.Quote(new RiskValue("place", "new")).Premium
        );
    }
}
