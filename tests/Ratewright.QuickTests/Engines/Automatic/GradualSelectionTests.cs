using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.KnownBook;

namespace Ratewright.Tests;

/// <summary>Weak evidence shrinks a term by degrees, and idle factors do not hide strong evidence.</summary>
public class GradualSelectionTests
{
    private static readonly Model Auto = KnownBook.Automatic;

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(20)]
    public void Idle_factors_do_not_hide_one_with_strong_evidence(int idle)
    {
        // Each idle factor splits both covers into halves with the same claims.
        var columns = Enumerable.Range(1, idle).Select(factor => $"idle{factor}").ToArray();
        int[] amounts = [100, 400, 1_100, 2_400];
        var rows =
            from cover in Enumerable.Range(1, 2)
            from cell in Enumerable.Range(0, 8)
            from amount in amounts
            let halves = Enumerable.Range(0, idle).Select(factor => $",H{int.PopCount(cell & (factor % 7 + 1)) % 2}")
            select $"|10,1,{cover * amount},C{cover}{string.Concat(halves)}";
        var data = Books.Data(string.Join(',', ["years,claims,cost,cover", .. columns]) + string.Concat(rows));
        var tariff = new Tariffed(data, [new("cover"), .. columns.Select(column => new Factor(column))], Auto);

        Close(
            [100, 200],
            [tariff.Quote(new RiskValue("cover", "C1")).Premium, tariff.Quote(new RiskValue("cover", "C2")).Premium],
            0.08
        );
        Assert.Equal(["cover"], tariff.TermsOf(1));
    }

    [Theory]
    [InlineData(20)]
    [InlineData(20_000)]
    public void A_level_without_claims_is_rated_low_where_many_were_due(int due)
    {
        var data = Books.Data($"years,claims,v|{10 * due},{due},A|{10 * due},0,B");
        double[] frequency = new Tariffed(data, [new("v")], Auto).Fit.FittedFrequency!;
        Assert.InRange(frequency[1] * 10 * due, 0.01, 1.5);
        Close(0.1, frequency[0], 1.5 / due);
    }

    [Theory]
    [InlineData(20, 300, 0, 0, 0.01)]
    [InlineData(200, 100, 45, 0.3, 0.45)]
    [InlineData(200, 1_000, 1_000, 0.95, 1)]
    public void One_level_far_from_many_alike_keeps_its_own_rate(
        int levels,
        int years,
        int claims,
        double least,
        double most
    )
    {
        var others = Enumerable.Range(1, levels - 1).Select(level => $"|1000,{90 + level % 21},L{level}");
        var data = Books.Data($"years,claims,v|{years},{claims},odd{string.Concat(others)}");

        Assert.InRange(new Tariffed(data, [new("v")], Auto).Fit.FittedFrequency![0], least, most);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(0.5)]
    [InlineData(0.02)]
    public void A_thin_level_with_many_claims_is_found_whatever_their_number(double years)
    {
        Assert.All(Enumerable.Range(5, 30), claims =>
        {
            var data = Books.Data($"years,claims,v|{years},{claims},C|10000,1000,A|10000,1000,B");
            Close(claims / years, new Tariffed(data, [new("v")], Auto).Fit.FittedFrequency![0], 0.2);
        });
    }

    [Fact]
    public void A_table_with_one_row_for_each_of_many_levels_keeps_their_spread()
    {
        int[] claims = [.. Enumerable.Range(0, 300).Select(zone => 50 + zone)];
        var data = Books.Data("years,claims,v" + string.Concat(claims.Select(own => $"|1000,{own},Z{own}")));

        double[] frequency = new Tariffed(data, [new("v")], Auto).Fit.FittedFrequency!;

        Close([0.05, 0.349], [frequency[0], frequency[^1]], 0.15);
    }

    [Theory]
    [InlineData(Transform.Unspecified)]
    [InlineData(Transform.Linear)]
    [InlineData(Transform.Smooth)]
    public void One_more_claim_never_moves_a_relativity_far(Transform transform)
    {
        double LogRelativity(int claims)
        {
            var data = Books.Data($"years,claims,v|1000,100,1|1000,{claims},2");
            double[] frequency = new Tariffed(data, [new("v") { Transform = transform }], Auto).Fit.FittedFrequency!;
            return Math.Log(frequency[1] / frequency[0]);
        }

        // A threshold would jump by about 30% on the way, where the observed relativity moves by 1% or less.
        double[] path = [.. Enumerable.Range(100, 81).Select(LogRelativity)];
        Assert.All(path.Zip(path.Skip(1)), step => Assert.InRange(step.Second - step.First, -1e-3, 0.035));
        Assert.Equal(0, path[0]);
        Close(Math.Log(1.8), path[^1], 0.06);
    }

    [Fact]
    public void Many_weak_effects_are_kept_though_none_stands_out()
    {
        const int Rows = 3_000;
        const int Columns = 10;
        double fittedError = 0;
        double flatError = 0;
        foreach (int seed in Enumerable.Range(1, 8))
        {
            // With 3,000 claims, each factor's five effects are about as large as their standard errors of 0.04.
            var random = new Random(seed);
            double[] effects = [.. Normal.Samples(random, 0, 0.04).Take(5 * Columns)];
            int[][] levels = [.. Enumerable.Range(0, Columns).Select(_ => random.GetItems([0, 1, 2, 3, 4], Rows))];
            double TrueRate(int row) => Math.Exp(levels.Select((own, column) => effects[5 * column + own[row]]).Sum());
            double[] truth = [.. Enumerable.Range(0, Rows).Select(TrueRate)];
            var data = new RatingData(
                [.. truth.Select(_ => 1.0)],
                [.. Enumerable.Range(0, Rows)],
                [new Peril("all", Array.ConvertAll(truth, rate => Poisson.Sample(random, rate)), null)],
                name => Column.OfLevels(name, levels[int.Parse(name)].Select(level => $"L{level}"))
            );
            Factor[] factors = [.. Enumerable.Range(0, Columns).Select(column => new Factor($"{column}"))];

            double[] fitted = new Tariffed(data, factors, Auto).Fit.FittedFrequency!;
            double flat = fitted.Average();
            fittedError += truth.Zip(fitted, (rate, own) => Math.Pow(Math.Log(own / rate), 2)).Sum();
            flatError += truth.Sum(rate => Math.Pow(Math.Log(flat / rate), 2));
        }

        // Credibility with the true variance would leave half of a flat rate's error, and no penalty all of it.
        Assert.InRange(fittedError / flatError, 0.4, 0.7);
    }

    [Fact]
    public void A_thousand_times_the_claims_take_few_more_sweeps()
    {
        int Sweeps(double scale)
        {
            // Power goes with age, so that the pair overlaps its factors.
            var random = new Random(1);
            string Row(int _)
            {
                var driver = Driver.Draw(random);
                int power = driver.Power + driver.Age / 5;
                double rate =
                    Usual(driver) * Math.Exp(0.05 * power * (driver.Age < 35 ? 1 : 0) + 0.02 * power * driver.Fuel);
                int claims = Poisson.Sample(random, scale * rate);
                return $"|{scale},{claims},{driver.Age},{power},Z{driver.Zone},F{driver.Fuel}";
            }

            var data = Books.Data(
                "years,claims,age,power,zone,fuel" + string.Concat(Enumerable.Range(0, 6_000).Select(Row))
            );
            return new Tariffed(data, Factors[..4], Auto).First.Iterations;
        }

        Assert.InRange(Sweeps(5_000), 1, 2 * Sweeps(5));
    }
}
