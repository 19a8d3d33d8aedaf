using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Changes to a portfolio that must move no price.</summary>
public class InvarianceTests
{
    private static readonly Factor[] Factors = [new("zone"), new("age") { Transform = Transform.Linear }];

    private static readonly string[] ZoneByAge = ["zone", "age"];

    private static readonly Dictionary<string, Model> Models = new()
    {
        ["glm"] = new("") { Interactions = [ZoneByAge] },
        ["negative binomial"] = new("") { Frequency = CountLaw.NegativeBinomial },
        ["tweedie"] = new("", Method.Tweedie) { Interactions = [ZoneByAge] },
        ["automatic"] = KnownBook.Automatic,
    };

    public static TheoryData<string> EveryModel => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(EveryModel))]
    public void The_origin_and_unit_of_a_number_move_no_price(string model)
    {
        foreach (var (origin, unit) in new[] { (202_400, 1), (20_240_000, 1), (0, 1e6), (-5, 1e-4), (1.7e9, 86_400.0) })
        {
            var book = Book(seed: (int)(origin % 97));
            Close(Prices(book, model), Prices(book, model, age => origin + unit * age), 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(EveryModel))]
    public void The_order_of_the_rows_moves_no_price(string model)
    {
        var book = Book(seed: 1);
        Row[] shuffled = [.. book];
        new Random(1).Shuffle(shuffled);
        Close(Prices(book, model), Prices(shuffled, model), 1e-6);
    }

    // A negative binomial takes each row for a risk of its own, so splitting one changes its likelihood.
    [Theory]
    [InlineData("glm")]
    [InlineData("tweedie")]
    public void Splitting_a_rows_exposure_moves_no_price(string model)
    {
        var book = Book(seed: 2);
        var halves = book.SelectMany(row =>
            new[] { row with { Years = 0.3 * row.Years }, row with { Years = 0.7 * row.Years, Claims = 0, Cost = 0 } }
        );
        Close(Prices(book, model), Prices([.. halves], model), 1e-7);
    }

    [Theory]
    [MemberData(nameof(EveryModel))]
    public void Adding_nil_claims_moves_no_price(string model)
    {
        var book = Book(seed: 3);
        var withNil = book.Select(row => row is { Claims: 0, Zone: < 3, Age: < 50 } ? row with { Claims = 1 } : row);
        Close(Prices(book, model), Prices([.. withNil], model), 1e-9);
    }

    [Fact]
    public void An_outlier_on_a_row_without_claims_leaves_severity_alone()
    {
        static double Slope(Row[] book)
        {
            var model = new Model("") { Factors = ["zone"], SeverityFactors = ["age"] };
            var severity = new Tariffed(Data(book, age => age), Factors, model).Fit.Components[1];
            return severity.Terms[0].Levels[0].Coefficient;
        }

        var book = Book(seed: 4);
        Close(Slope(book), Slope([.. book, new Row(1, 0, 0, 0, 999_999_999)]), 1e-9);
    }

    [Fact]
    public void Tweedie_takes_the_coefficient_as_an_offset()
    {
        // With the mean c × m, the score Σ years × (rate − c m) × (c m)^(1 − p) is 0 at this m.
        double expected =
            (300 * Math.Pow(0.5, -0.5) + 200 * Math.Pow(2, -0.5)) / (Math.Pow(0.5, 0.5) + Math.Pow(2, 0.5));
        var data = Books.Data("years,claims,cost,crm|1,1,300,0.5|1,1,200,2");
        Close(
            expected,
            new Tariffed(data, [], new("", Method.Tweedie), new Coefficient("crm", Offset: true)).First.BaseRate
        );
    }

    private static Row[] Book(int seed) =>
        [
            .. new KnownBook(2_500, driver => 2 * KnownBook.Usual(driver), seed)
            {
                HiddenShape = 2,
                Severity = driver => 500 + 10 * driver.Age,
            }
                .Policies()
                .Select(policy => new Row(
                    policy.Years,
                    policy.Claims,
                    policy.Cost,
                    policy.Driver.Zone,
                    policy.Driver.Age
                )),
        ];

    private static RatingData Data(Row[] book, Func<double, double> written) =>
        Books.Data(
            "years,claims,cost,zone,age"
                + string.Concat(
                    book.Select(row => $"|{row.Years},{row.Claims},{row.Cost},Z{row.Zone},{written(row.Age):R}")
                )
        );

    private static double[] Prices(Row[] book, string model, Func<double, double>? written = null)
    {
        written ??= age => age;
        Factor[] factors =
            model == "automatic" ? [Factors[0], Factors[1] with { Transform = Transform.Smooth }] : Factors;
        var tariff = new Tariffed(Data(book, written), factors, Models[model]);
        return
        [
            .. from zone in Enumerable.Range(0, 8)
            from age in new[] { 18, 33, 80 }
            select tariff.Quote(new("zone", $"Z{zone}"), new("age", null, written(age))).Premium,
        ];
    }

    private sealed record Row(double Years, int Claims, double Cost, int Zone, int Age);
}
