using MathNet.Numerics.Distributions;
using Ratewright.Tariff.Engine;
using Ratewright.Tariffs;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.KnownBook;

namespace Ratewright.Tests;

/// <summary>Parents, the mean as a fallback, and codes for an unknown number.</summary>
public class UnseenValueTests
{
    private static readonly Factor Nested = new("model") { Parent = "make" };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Thin_models_lean_on_their_make_and_a_new_one_takes_its_price(bool isAutomatic)
    {
        // 20 makes that differ by 50%, each with 100 models that differ by 20% and expect 4 claims.
        var random = new Random(1);
        double[] ofMake = [.. LogNormal.Samples(random, Math.Log(0.1), 0.5).Take(20)];
        double[] truth =
        [
            .. Enumerable.Range(0, 2_000).Select(model => ofMake[model / 100] * LogNormal.Sample(random, 0, 0.2)),
        ];
        int[] claims = Array.ConvertAll(truth, rate => Poisson.Sample(random, 40 * rate));
        var rows = claims.Select((own, model) => $"|40,{own},{1_000 * own},K{model / 100},M{model}");
        var data = Books.Data("years,claims,cost,make,model" + string.Concat(rows));
        var tariff = new Tariffed(data, [Nested], isAutomatic ? KnownBook.Automatic : new(""));
        double Error(Tariffed own) =>
            Math.Sqrt(
                own.Fit.FittedFrequency!.Zip(truth, (fitted, rate) => Math.Pow(Math.Log(fitted / rate), 2)).Average()
            );

        // The true make's rate would err by 0.2, and credibility with the true variance by 0.187.
        Assert.InRange(Error(tariff), 0.17, 0.205);
        Assert.True(Error(new Tariffed(data, [new("model")], KnownBook.Automatic)) > 0.3);
        foreach (var (make, own) in claims.Chunk(100).Index())
            Close(25 * own.Average(), tariff.Quote(new("make", $"K{make}"), new("model", "unheard of")).Premium, 0.06);
        Refused("'make'", () => tariff.Quote(new("make", "unheard of"), new("model", "unheard of")));
    }

    [Fact]
    public void Parents_form_chains_and_the_mean_serves_at_the_top()
    {
        var rows = Enumerable
            .Range(0, 32)
            .Select(town => (Town: town, Claims: 100 * (1 + town / 16) * (2 + town / 4 % 2)));
        var data = Books.Data(
            "years,claims,cost,town,county,state"
                + string.Concat(
                    rows.Select(row =>
                        $"|1000,{row.Claims},{1_000 * row.Claims},T{row.Town},C{row.Town / 4},S{row.Town / 16}"
                    )
                )
        );
        Factor[] factors = [new("town") { Parent = "county", Fallback = "mean" }, new("county") { Parent = "state" }];
        var tariff = new Tariffed(data, factors, KnownBook.Automatic);
        double Premium(string county, string state) =>
            tariff.Quote(new("town", "new"), new("county", county), new("state", state)).Premium;

        Close([300, 600], [Premium("C1", "S0"), Premium("C5", "S1")], 0.01);
        Close([500, 375], [Premium("new", "S1"), Premium("new", "new")], 0.03);
    }

    [Fact]
    public void A_nesting_that_cannot_be_is_refused_and_a_broken_one_is_warned_of()
    {
        var data = Books.Data("years,claims,make,model|100,10,A,Sport|100,20,B,Sport|100,20,B,Van");
        new Tariffed(data, [Nested], new("")).Calculation.Warned("level_in_several_parents");
        Refused("nested in itself", () => new Tariffed(data, [Nested, new("make") { Parent = "model" }], new("")));
        Refused("fallback: mean", () => new Tariffed(data, [Nested with { Fallback = "Van" }], new("")));
    }

    [Theory]
    [InlineData(Method.Glm, true)]
    [InlineData(Method.Glm, false)]
    [InlineData(Method.Tweedie, false)]
    public void At_the_mean_level_the_whole_portfolio_pays_what_it_costs(Method method, bool isAutomatic)
    {
        static double Rate(Driver driver) => Usual(driver) * (driver is { Zone: > 4, Fuel: 1 } ? 3 : 1);
        var book = new KnownBook(8_000, Rate) { Severity = driver => 500 + 200 * driver.Zone };
        Factor[] factors =
        [
            new("fuel"),
            new("zone") { Fallback = "mean" },
            new("age") { Transform = Transform.Linear },
        ];
        var model = isAutomatic
            ? KnownBook.Automatic
            : new("", method)
            {
                Interactions =
                [
                    ["fuel", "zone"],
                    ["zone", "age"],
                ],
            };
        var tariff = new Tariffed(book.Data(), factors, model);

        double atMean = book.Policies().Sum(policy => policy.Years * tariff.Premium(policy.Driver with { Zone = 99 }));
        Close(book.Policies().Sum(policy => policy.Cost), atMean, 1e-9);
        tariff.Calculation.Warned("fallback_level");
    }

    [Fact]
    public void A_level_called_mean_is_still_a_level()
    {
        var data = Books.Data("years,claims,cost,v|100,10,1000,mean|100,30,3000,kind");
        var tariff = new Tariffed(data, [new("v") { Fallback = "mean" }], new(""));
        Close(10, tariff.Quote(new RiskValue("v", "new")).Premium, 1e-9);
    }

    [Theory]
    [InlineData(Transform.Smooth)]
    [InlineData(Transform.Linear)]
    [InlineData(Transform.Unspecified)]
    public void A_code_for_unknown_is_warned_of_until_it_is_declared_and_then_rated_as_missing(Transform transform)
    {
        var ages = Enumerable.Range(18, 40).Select(age => $"|1000,{500 - 8 * age},{1_000 * (500 - 8 * age)},{age}");
        var data = Books.Data("years,claims,cost,age|10000,500,500000,-999" + string.Concat(ages));
        var age = new Factor("age")
        {
            Transform = transform,
            Breaks = transform == Transform.Unspecified ? [25, 40] : [],
        };
        new Tariffed(data, [age], new("")).Calculation.Warned("code_for_unknown");

        var tariff = new Tariffed(data, [age with { MissingCodes = [-999, 999] }], new(""));
        double Premium(double value) => tariff.Quote(new RiskValue("age", null, value)).Premium;
        Close([50, 50, 50], [Premium(-999), Premium(999), Premium(double.NaN)], 0.02);
        Assert.DoesNotContain(tariff.Calculation.Warnings, warning =>
            warning.Code is "code_for_unknown" or "extrapolated"
        );
    }

    [Theory]
    [InlineData(18, 1, "-1", "-1")]
    [InlineData(18, 1, "0 998 999", "0 998 999")]
    [InlineData(18, 1, "888", "888")]
    [InlineData(0.5, 0.1, "99.9", "99.9")]
    [InlineData(0, 1, "-1", "")]
    [InlineData(18, 1, "104", "")]
    [InlineData(1_000, 500, "999 60000", "")]
    public void A_code_stands_alone_beyond_a_gap_and_a_long_tail_is_none(
        double first,
        double step,
        string others,
        string codes
    )
    {
        static IEnumerable<double> Numbers(string text) =>
            text.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(double.Parse);
        var usual = Enumerable.Range(0, 60).Select(place => first + step * place);
        Assert.Equal(Numbers(codes), UnknownCodes.Among(usual.Concat(Numbers(others))));
    }
}
