using CsCheck;
using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Reinsurance.Engine;
using static Ratewright.Tests.Expect;

namespace Ratewright.Tests;

/// <summary>Covers for several deaths in one vehicle, against the printed tables and a simulation.</summary>
public class AccumulationTests
{
    private static readonly DeathLaw Cars = DeathLaw.Table([0.50, 0.25, 0.15, 0.10]);

    [Fact]
    public void The_papers_private_car_tables_are_reproduced()
    {
        var tables = Price(new(4, Cars, [new(2, 1)])).Vehicles[0];
        Within([1 / 6.0, 4 / 6.0, 1 / 6.0], tables.PartialPremiums[1].InsuredDeaths, 1e-12);
        Within([0, 1 / 6.0, 0.5, 1], tables.PartialPremiums.Select(row => row.ExcessPremium), 1e-12);
        Within(
            [0, 0.5, 1.25, 2],
            Price(new(4, Cars, [new(3, 1)])).Vehicles[0].PartialPremiums.Select(row => row.ExcessPremium),
            1e-12
        );
        Within([0, 0.234234, 0.369369, 0.459459], tables.Curve.Select(point => point.ExcessRate), 5e-7);
        var mix = new AccumulationTreaty("", [new(4, Cars, [new(1, 0.87), new(2, 0.10), new(3, 0.02), new(4, 0.01)])])
        {
            PremiumShare = 0.5,
        }.Price(new Calculation());
        Within([0.074690, 0.037345], [mix.ExcessRate, mix.AppliedRate], 5e-7);
    }

    [Fact]
    public void The_papers_coach_rates_are_reproduced() =>
        Within(
            [0.020408, 0.039966, 0.5],
            Price(new(50, DeathLaw.Geometric(0.5), [new(2, 1)]))
                .Vehicles[0]
                .Curve.Where(point => point.Insured is 2 or 3 or 50)
                .Select(point => point.ExcessRate),
            5e-7
        );

    [Fact]
    public void Uniform_deaths_give_the_papers_formula_for_any_vehicle()
    {
        static void Holds(int seats) =>
            Assert.All(Price(new(seats, DeathLaw.Uniform, [new(seats, 1)])).Vehicles[0].Curve, point =>
                Assert.Equal((point.Insured - 1.0) / (point.Insured + 1), point.ExcessRate, 1e-10)
            );
        Seeded.ForAll(Gen.Int[1, 120], cases: 20, Holds);
        Holds(5_000);
    }

    [Theory]
    [InlineData(250.0, null)]
    [InlineData(250.0, 400.0)]
    [InlineData(77.7777777, 333.0)]
    public void Unequal_sums_in_a_mix_of_vehicles_agree_with_a_simulation(double smallSum, double? limit)
    {
        var random = new Random(2);
        double PaidOnAnAccident(int _)
        {
            var (seats, insured) = random.NextDouble() < 0.7 ? (5, 3) : (12, 8);
            int deaths = 0;
            while (deaths < 1 || deaths > seats)
                deaths = seats == 5 ? 1 + random.Next(5) : Poisson.Sample(random, 4);
            var seatsOfTheDead = Enumerable.Range(0, seats).OrderBy(_ => random.Next()).Take(deaths);
            double total = seatsOfTheDead
                .Where(seat => seat < insured)
                .Sum(_ => random.NextDouble() < 0.8 ? smallSum : 600);
            return Math.Clamp(total - 300, 0, limit ?? double.MaxValue);
        }

        double[] paid = [.. Enumerable.Range(0, 400_000).Select(PaidOnAnAccident)];
        var price = new AccumulationTreaty(
            "",
            [new(5, DeathLaw.Uniform, [new(3, 1)], 0.7), new(12, DeathLaw.Poisson(4), [new(8, 1)], 0.3)]
        )
        {
            Retention = 300,
            Limit = limit,
            SumsInsured = [new(smallSum, 0.8), new(600, 0.2)],
            Loading = new(0.5, 4),
        }.Price(new Calculation());
        Close(paid.Average(), price.ExcessPremium, 0.007);
        Close(
            0.5 * Math.Sqrt(paid.Average(amount => amount * amount) / 4),
            (price.LoadedRate - price.ExcessRate) * price.OriginalPremium,
            0.007
        );
    }

    [Fact]
    public void Impossible_treaties_name_their_field()
    {
        Refused("table.probabilities: the probabilities must sum to 1", () => DeathLaw.Table([0.5, 0.4]));
        Refused("insured[0].count", () => Price(new(4, Cars, [new(5, 1)])));
        Refused("limit", () =>
            new AccumulationTreaty("", [new(4, Cars, [new(2, 1)])]) { Limit = -1 }.Price(new Calculation())
        );
    }

    private static AccumulationPrice Price(Vehicle vehicle) =>
        new AccumulationTreaty("", [vehicle]).Price(new Calculation());
}
