using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.KnownBook;

namespace Ratewright.Tests;

/// <summary>What an automatic model finds where the truth is known.</summary>
public class SelectionTests
{
    private static readonly KnownBook Plain = new(30_000, Usual)
    {
        Severity = driver => 600 * Math.Exp(0.08 * (driver.Power - 4)),
    };
    private static readonly RatingData PlainData = Plain.Data(", 'period': 'year'");
    private static readonly Model Once = KnownBook.Automatic with { HoldOutLatestPeriod = false };
    private static readonly Tariffed PlainTariff = new(PlainData, Factors, Once);

    [Fact]
    public void Each_component_keeps_its_own_factors()
    {
        Assert.Equal(
            ["age", "zone"],
            PlainTariff.First.Terms.Where(term => term.Importance > 0.02).Select(term => term.Name)
        );
        Assert.Equal(
            ["power"],
            PlainTariff.Fit.Components[1].Terms.Where(term => term.Importance > 0.02).Select(term => term.Name)
        );
        Assert.NotEmpty(PlainTariff.First.Dropped);
        Assert.InRange(PlainTariff.FrequencyError(Usual), 0, ErrorOfTwenty(PlainData));
        Assert.InRange(
            PlainTariff.ErrorAgainst(driver => Usual(driver) * Plain.Severity(driver), quote => quote.Premium),
            0,
            0.08
        );
    }

    [Fact]
    public void The_same_data_give_the_same_tariff_to_the_last_bit() =>
        Assert.Equal(PlainTariff.Fit.FittedFrequency, new Tariffed(PlainData, Factors, Once).Fit.FittedFrequency);

    [Fact]
    public void A_planted_interaction_is_found_unless_pairs_are_forbidden()
    {
        static double Planted(Driver driver) => Usual(driver) * (driver is { Age: < 35, Power: > 10 } ? 2.5 : 1);
        var data = new KnownBook(30_000, Planted).Data();
        var free = new Tariffed(data, Factors, Once);
        var additive = new Tariffed(data, Factors, Once with { Automatic = new(Interactions: 0) });

        Assert.Equal(["age × power"], free.TermsOf(0).Where(name => name.Contains('×')));
        Assert.DoesNotContain(additive.TermsOf(0), name => name.Contains('×'));
        Assert.True(free.FrequencyError(Planted) < 0.75 * additive.FrequencyError(Planted));
        var pair = free.Term("age × power");
        Assert.Equal(pair.Rows.Count * pair.Columns.Count, pair.Levels.Count);
    }

    [Fact]
    public void A_mild_interaction_in_proportion_to_its_main_effects_is_found()
    {
        // Colour matters in this book, and the less so the riskier the zone is. Neither is in order of risk.
        static double Spreading(Driver driver)
        {
            double ofColour = (driver.Colour * 5 % 12 - 5.5) / 3.5;
            double ofZone = (driver.Zone * 3 % 8 - 3.5) / 2.3;
            return 0.3 * Math.Exp(0.25 * ofColour + 0.25 * ofZone - 0.13 * ofColour * ofZone);
        }

        bool IsFound(int seed) =>
            new Tariffed(new KnownBook(10_000, Spreading, seed).Data(), Factors, Once)
                .TermsOf(0)
                .Contains("zone × colour");

        // The chi-squared statistic is about 35 above its mean: much for one degree of freedom, and little for 77.
        Assert.InRange(Enumerable.Range(1, 8).Count(IsFound), 7, 8);
    }

    [Fact]
    public void Two_factors_that_matter_only_together_are_found()
    {
        static double Chequered(Driver driver) => (driver.Zone + driver.Fuel) % 2 == 0 ? 0.1 : 0.2;
        var tariff = new Tariffed(new KnownBook(15_000, Chequered).Data(), Factors, Once);
        Assert.Contains("zone × fuel", tariff.TermsOf(0));
        Assert.InRange(tariff.FrequencyError(Chequered), 0, 0.11);
    }

    [Fact]
    public void A_peril_with_a_hundred_claims_beats_both_a_flat_rate_and_a_plain_glm()
    {
        static double Rare(Driver driver) => 0.01 * Math.Exp(0.03 * (50 - driver.Age));
        Factor[] banded =
        [
            .. Factors.Select(factor =>
                factor.Transform == Transform.Smooth ? factor with { Transform = Transform.Linear } : factor
            ),
        ];
        double[] errors = [0, 0, 0];
        foreach (int seed in Enumerable.Range(1, 4))
        {
            var data = new KnownBook(11_000, Rare, seed).Data();
            errors[0] += new Tariffed(data, Factors, Once).FrequencyError(Rare);
            errors[1] += new Tariffed(data, [], new("flat")).FrequencyError(Rare);
            errors[2] += new Tariffed(data, banded, new("plain") { FlatSeverity = true }).FrequencyError(Rare);
        }

        Assert.True(errors[0] < 0.6 * Math.Min(errors[1], errors[2]), string.Join(' ', errors));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1_000)]
    public void Summed_cells_give_the_truth_back(int timesLarger)
    {
        var random = new Random(1);
        string Cell(int age, int zone)
        {
            double years = 40.0 * timesLarger;
            int claims = MathNet.Numerics.Distributions.Poisson.Sample(
                random,
                years * Usual(new Driver(age, 0, zone, 0, 0, 0))
            );
            double cost = 1_000.0 * claims + Math.Round(Math.Sqrt(claims) * random.Next(-900, 900));
            return $"|{years},{claims},{cost},{age},Z{zone}";
        }

        string cells = string.Concat(
            from age in Enumerable.Range(18, 63)
            from zone in Enumerable.Range(0, 8)
            select Cell(age, zone)
        );
        var data = Books.Data("years,claims,cost,age,zone" + cells) with { IsSummed = true };
        var tariff = new Tariffed(data, [Factors[0], Factors[2]], Once);
        Assert.Equal(["age", "zone"], tariff.TermsOf(0));
        Assert.Empty(tariff.TermsOf(1));

        // Merging may lose 0.25% of a curve's variance, and the curve of age has a standard deviation of 0.28.
        Assert.InRange(tariff.FrequencyError(Usual), 0, Math.Max(ErrorOfTwenty(data), 0.05 * 0.28 + 0.002));
    }

    [Fact]
    public void Tweedie_and_the_negative_binomial_are_automatic_too()
    {
        var tweedie = new Tariffed(PlainData, Factors, Once with { Method = Method.Tweedie });
        Assert.Equal(
            ["age", "power", "zone"],
            tweedie.First.Terms.Where(term => term.Importance > 0.02).Select(term => term.Name)
        );
        Assert.InRange(
            tweedie.ErrorAgainst(driver => Usual(driver) * Plain.Severity(driver), quote => quote.Premium),
            0,
            0.1
        );
        Assert.Null(tweedie.Quote(NewDrivers[0].Values).ExpectedClaims);

        static double Often(Driver driver) => 4 * Usual(driver);
        var mixed = new Tariffed(
            new KnownBook(15_000, Often) { HiddenShape = 1 }.Data(),
            Factors,
            Once with
            {
                Frequency = CountLaw.NegativeBinomial,
            }
        );
        Close(1, mixed.First.Shape, 0.1);
        Assert.InRange(mixed.FrequencyError(Often), 0, 0.07);
    }

    [Fact]
    public void Fixed_relativities_groups_and_breaks_are_respected()
    {
        Factor[] factors =
        [
            new("age") { Breaks = [25, 40] },
            new("zone") { Groups = [new("town", ["Z6", "Z7"])] },
            new("fuel") { Base = "F0", Fixed = [new("F1", 1.25)] },
        ];
        var tariff = new Tariffed(PlainData, factors, Once);
        var driver = new Driver(30, 8, 6, 0, 0, 0);
        Close(1.25 * tariff.Premium(driver), tariff.Premium(driver with { Fuel = 1 }));
        Assert.Equal(tariff.Premium(driver), tariff.Premium(driver with { Zone = 7 }));
        Assert.Equal(
            3,
            Enumerable.Range(18, 63).Select(age => tariff.Premium(driver with { Age = age })).Distinct().Count()
        );
    }

    [Fact]
    public void Factors_do_not_charge_for_what_the_coefficient_does()
    {
        var data = new KnownBook(20_000, driver => driver.Fuel == 0 ? 0.1 : 0.2).Data();
        Assert.Contains("fuel", new Tariffed(data, Factors, Once).TermsOf(0));
        Assert.Empty(new Tariffed(data, Factors, Once, new Coefficient("crm", Offset: true)).TermsOf(0));
    }

    [Fact]
    public void Severity_and_perils_take_other_factors_by_hand()
    {
        Factor[] factors = [new("zone"), new("fuel"), new("power") { Transform = Transform.Linear }];
        var model = new Model("") { Factors = ["zone"], SeverityFactors = ["power"] };
        var apart = new Tariffed(PlainData, factors, model);
        Assert.Equal(
            [
                ["zone"],
                ["power"],
            ],
            [apart.TermsOf(0), apart.TermsOf(1)]
        );
        Close(0.08, apart.Fit.Components[1].Terms[0].Levels[0].Coefficient, 0.1);

        var perils = PlainData with
        {
            Perils = [PlainData.Perils[0] with { Name = "glass" }, PlainData.Perils[0] with { Name = "theft" }],
        };
        var byPeril = new Tariffed(
            perils,
            factors,
            model with
            {
                Perils = [new("theft") { Factors = ["fuel"], FlatSeverity = true }],
            }
        );
        Assert.Equal(
            [
                ["zone"],
                ["power"],
                ["fuel"],
                [],
            ],
            Enumerable.Range(0, 4).Select(byPeril.TermsOf)
        );
        Refused("fire", () => new Tariffed(perils, factors, model with { Perils = [new("fire")] }));
    }

    [Fact]
    public void A_column_left_out_shows_in_actual_against_expected()
    {
        var model = Once with { Factors = ["age"], ActualAgainstExpected = ["zone", "age", "noise"] };
        var checks = new Tariffed(PlainData, Factors, model).Fit.Checks;
        static double Worst(ColumnCheck check) =>
            check.Levels.Max(level => Math.Abs(level.Ratio - 1) / level.StandardError);

        Assert.Equal([false, true, false], checks.Select(check => check.InModel));
        double meanOfZones = Enumerable.Range(0, 8).Average(zone => Math.Exp(0.1 * zone));
        Assert.All(checks[0].Levels, (level, zone) =>
            Assert.Equal(Math.Exp(0.1 * zone) / meanOfZones, level.Ratio, 3 * level.StandardError)
        );
        Assert.True(Worst(checks[0]) > 6 && Worst(checks[1]) < 3 && Worst(checks[2]) < 3);
    }

    [Fact]
    public void The_latest_period_is_scored_by_a_fit_that_never_saw_it()
    {
        var peril = PlainData.Perils[0];
        int[] counts = [.. peril.Counts.Select((claims, row) => PlainData.Periods![row] == 2023 ? 2 * claims : claims)];
        var worsened = PlainData with { Perils = [peril with { Counts = counts, Costs = null }] };
        var holdOut = new Tariffed(worsened, Factors, KnownBook.Automatic).Fit.HoldOut!;

        Assert.Equal("2023", holdOut.Period);
        Close(0.5, holdOut.ClaimsRatio, 0.06);
        Assert.True(holdOut.FrequencyDevianceRemoved > 0.02);
        Assert.Equal(3 * 8, holdOut.Relativities.Count(relativity => relativity.Factor == "zone"));
    }

    [Fact]
    public void The_better_model_follows_the_claims_in_a_double_lift()
    {
        var calculation = new Calculation();
        Model[] models = [Once, new("fuel") { Factors = ["fuel"] }];
        FoldScore[] scores =
        [
            .. from model in models
            from fold in Enumerable.Range(0, 2)
            select new ModelFitter(PlainData, Factors, model, calculation).EvaluateFold(2, fold),
        ];
        var bands = Assert.Single(ModelDoubleLift.Of(scores, PlainData, calculation)).Bands;
        Assert.True(
            bands.Sum(band => Math.Abs(band.FirstRate - band.Observed))
                < 0.25 * bands.Sum(band => Math.Abs(band.SecondRate - band.Observed))
        );
    }
}
