using System.Text;
using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Tariff.Engine;

namespace Ratewright.Tests;

/// <summary>A synthetic policy. Its colour and its noise never matter.</summary>
internal sealed record Driver(int Age, int Power, int Zone, int Fuel, int Colour, double Noise)
{
    public static Driver Draw(Random random) =>
        new(
            random.Next(18, 81),
            random.Next(4, 16),
            random.Next(8),
            random.Next(2),
            random.Next(12),
            random.Next(1_000) / 10.0
        );

    public RiskValue[] Values =>
        [
            new("age", null, Age),
            new("power", null, Power),
            new("zone", $"Z{Zone}"),
            new("fuel", $"F{Fuel}"),
            new("colour", $"C{Colour}"),
            new("noise", null, Noise),
        ];
}

/// <summary>A synthetic portfolio whose true frequency and mean cost are known.</summary>
internal sealed record KnownBook(int Rows, Func<Driver, double> Frequency, int Seed = 1)
{
    public static readonly Factor[] Factors =
    [
        new("age") { Transform = Transform.Smooth },
        new("power") { Transform = Transform.Smooth },
        new("zone"),
        new("fuel"),
        new("colour"),
        new("noise") { Transform = Transform.Smooth },
    ];

    public static readonly Model Automatic = new("automatic") { Automatic = new() };

    public static readonly Driver[] NewDrivers =
    [
        .. Enumerable.Range(0, 1_000).Select(seed => Driver.Draw(new Random(7_919 * seed))),
    ];

    public Func<Driver, double> Severity { get; init; } = _ => 1_000;

    /// <summary>The shape of a gamma risk factor that no column shows.</summary>
    public double? HiddenShape { get; init; }

    /// <summary>The young are three times as risky, and each zone 10% more than the one before.</summary>
    public static double Usual(Driver driver) =>
        0.1 * (1 + 2 * Math.Exp((18 - driver.Age) / 7.0)) * Math.Exp(0.1 * driver.Zone);

    /// <summary>
    /// The error, on the log scale, that a right model with 20 free coefficients would have. Ages and zones alone have
    /// 70.
    /// </summary>
    public static double ErrorOfTwenty(RatingData data) => Math.Sqrt(20.0 / data.Perils[0].Counts.Sum());

    public IEnumerable<(Driver Driver, double Years, int Claims, double Cost)> Policies()
    {
        var random = new Random(Seed);
        for (int row = 0; row < Rows; row++)
        {
            var driver = Driver.Draw(random);
            double years = random.Next(50, 101) / 100.0;
            double hidden = HiddenShape is { } shape ? Gamma.Sample(random, shape, shape) : 1;
            int claims = Poisson.Sample(random, Math.Max(1e-12, years * Frequency(driver) * hidden));
            double cost = claims == 0 ? 0 : Math.Ceiling(Gamma.Sample(random, 1.5 * claims, 1.5 / Severity(driver)));
            yield return (driver, years, claims, cost);
        }
    }

    public RatingData Data(string more = "")
    {
        var text = new StringBuilder("years,claims,cost,age,power,zone,fuel,colour,noise,year,crm\n");
        foreach (var (row, (driver, years, claims, cost)) in Policies().Index())
        {
            text.Append($"{years},{claims},{cost},{driver.Age},{driver.Power},Z{driver.Zone},F{driver.Fuel},");
            text.Append($"C{driver.Colour},{driver.Noise},{2021 + row % 3},{(driver.Fuel == 0 ? 0.5 : 1)}\n");
        }

        return Books.Data(text.ToString(), more);
    }
}

/// <summary>A model fitted and built into a tariff without loadings.</summary>
internal sealed class Tariffed
{
    private readonly Lazy<Quoter> _quoter;

    public Tariffed(RatingData data, IReadOnlyList<Factor> factors, Model model, Coefficient? coefficient = null)
    {
        Fit = new ModelFitter(data, factors, model, Calculation, coefficient: coefficient).Fit();
        Assert.True(Fit.Converged);
        _quoter = new(() => new Quoter(new Loadings().Build(Fit.Rating!, data, 1, Calculation).Tariff));
    }

    public Calculation Calculation { get; } = new();

    public ModelFit Fit { get; }

    public ComponentFit First => Fit.Components[0];

    public string[] TermsOf(int component) => [.. Fit.Components[component].Terms.Select(term => term.Name)];

    public TermFit Term(string name) => First.Terms.Single(term => term.Name == name);

    public Quotation Quote(params RiskValue[] values) => _quoter.Value.Quote(values, null, 1, Calculation);

    public double Premium(Driver driver) => Quote(driver.Values).Premium;

    /// <summary>The root mean square of the log of price over truth, on new drivers.</summary>
    public double ErrorAgainst(Func<Driver, double> truth, Func<Quotation, double> figure) =>
        Math.Sqrt(
            KnownBook.NewDrivers.Average(driver => Math.Pow(Math.Log(figure(Quote(driver.Values)) / truth(driver)), 2))
        );

    public double FrequencyError(Func<Driver, double> truth) =>
        ErrorAgainst(truth, quote => quote.ExpectedClaims!.Value);
}
