using MathNet.Numerics.Distributions;
using Ratewright.Numerics;
using Ratewright.Tariff.Engine;
using static Ratewright.Tests.Expect;
using static Ratewright.Tests.GlmFits;

namespace Ratewright.Tests;

/// <summary>How models are ranked and penalties chosen on held-out policies.</summary>
public class ValidationTests
{
    [Fact]
    public void The_Lorenz_curve_is_weighted_by_exposure()
    {
        var ranking = Ranking.Of([0.1, 1], [9, 1], [1, 1]);
        Close([0.4, 0.9, 0.5], [ranking.Gini, ranking.Lift[0].ExposureShare, ranking.Lift[0].LossShare]);
    }

    [Fact]
    public void Folds_keep_a_policy_together_and_prefer_the_true_model()
    {
        // Each policy has two rows, of 0.25 and 0.75 years.
        var data = Books.Data(Books.Synthetic(20_000));
        data = data with
        {
            Policy = [.. data.Policy.Select(row => row / 2)],
            Exposure = [.. data.Policy.Select(row => 0.25 + row % 2 / 2.0)],
        };
        Model[] models = [new("poor") { Factors = ["use"] }, new("true")];
        FoldScore[] scores =
        [
            .. models.SelectMany(model =>
                Enumerable
                    .Range(0, 4)
                    .Select(fold => new ModelFitter(data, Factors, model, new Calculation()).EvaluateFold(4, fold))
            ),
        ];
        Assert.All(scores, score => Assert.True(double.IsInteger(score.Exposure)));
        Close(10_000, scores.Take(4).Sum(score => score.Exposure));
        var ranked = ComparedModel.Rank(scores);
        Assert.Equal("true", ranked[0].Model);
        Assert.True(ranked[0].Gini > ranked[1].Gini + 0.1);
    }

    [Fact]
    public void Five_thousand_postcodes_fit_and_cross_validation_finds_their_spread()
    {
        var random = new Random(4);
        double[] effects = [.. Enumerable.Range(0, 5_000).Select(_ => Normal.Sample(random, 0, 0.3))];
        int[] codes = [.. Enumerable.Range(0, 200_000).Select(_ => random.Next(5_000))];
        var postcode = new Column("postcode", codes, [.. effects.Select((_, i) => $"{i}")], null);
        var data = new RatingData(
            [.. codes.Select(_ => 1.0)],
            [.. Enumerable.Range(0, codes.Length)],
            [new("all", [.. codes.Select(code => Poisson.Sample(random, 0.2 * Math.Exp(effects[code])))], null)],
            _ => postcode
        );
        var plain = new ModelFitter(data, [new("postcode")], new(""), new Calculation()).FitFrequency();
        var level = plain.Terms[0].Levels.First(candidate => candidate.Status == LevelStatus.Estimated);
        Close(level.Actual, level.Expected, 1e-6);
        Close(Math.Sqrt(1 / level.Actual + Math.Pow(plain.InterceptStandardError, 2)), level.StandardError, 1e-6);

        // The best penalty is 1 / 0.3², about 11.
        var ridge = new Model("") { Ridge = new(["postcode"]) };
        var shrunk = new ModelFitter(data, [new("postcode")], ridge, new Calculation()).FitFrequency();
        Assert.Equal(10, shrunk.Penalty);
    }
}
