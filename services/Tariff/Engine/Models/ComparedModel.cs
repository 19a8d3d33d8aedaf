using MathNet.Numerics.Statistics;

namespace Ratewright.Tariff.Engine;

/// <summary>
/// One model over all the held-out folds. Deviances are summed, and the Gini index is the folds' mean.
/// </summary>
public sealed record ComparedModel(
    string Model,
    int Folds,
    double? FrequencyDeviance,
    double? CostDeviance,
    double Gini,
    double GiniStandardError,
    IReadOnlyList<LiftBand> Lift
)
{
    /// <summary>Ranks models by the deviance of their cost, or of their frequency without amounts.</summary>
    /// <exception cref="InputException">The models were not scored on the same folds.</exception>
    public static IReadOnlyList<ComparedModel> Rank(IReadOnlyList<FoldScore> scores)
    {
        var models = scores.GroupBy(score => score.Model).ToArray();
        bool areScores = models.Length > 0 && scores.All(score => score.Exposure > 0 && score.Ranking.Lift.Count > 0);
        Require.That(areScores, "scores", "give the results of EvaluateFold");
        int[] folds = [.. scores.Select(score => score.Fold).Distinct().Order()];
        bool shareFolds = models.All(model => model.Select(score => score.Fold).Order().SequenceEqual(folds));
        Require.That(shareFolds, "scores", "every model needs one score for each of the same folds");

        var compared = models.Select(model => Summarise(model.Key, [.. model]));
        return [.. compared.OrderBy(model => model.CostDeviance ?? model.FrequencyDeviance)];
    }

    private static ComparedModel Summarise(string model, FoldScore[] scores)
    {
        double[] ginis = Array.ConvertAll(scores, score => score.Ranking.Gini);
        double giniError = ginis.Length > 1 ? ginis.StandardDeviation() / Math.Sqrt(ginis.Length) : 0;
        double? frequencyDeviance = Total(scores.Select(score => score.FrequencyDeviance));
        double? costDeviance = Total(scores.Select(score => score.CostDeviance));
        return new ComparedModel(
            model,
            scores.Length,
            frequencyDeviance,
            costDeviance,
            ginis.Average(),
            giniError,
            Pool(scores)
        );
    }

    /// <returns>Null if any is.</returns>
    private static double? Total(IEnumerable<double?> deviances) =>
        deviances.Aggregate((sum, deviance) => sum + deviance);

    /// <summary>Adds the folds' bands by the tenth of the exposure in which their middles lie.</summary>
    private static LiftBand[] Pool(FoldScore[] scores)
    {
        var tenths = new SortedDictionary<int, LorenzStep>();
        foreach (var score in scores)
        {
            double start = 0;
            foreach (var band in score.Ranking.Lift)
            {
                double middle = (start + band.ExposureShare) / 2;
                int tenth = (int)(10 * middle);
                double bandYears = (band.ExposureShare - start) * score.Exposure;
                var step = new LorenzStep(bandYears, bandYears * band.Predicted, bandYears * band.Observed);
                tenths[tenth] = tenths.GetValueOrDefault(tenth) + step;
                start = band.ExposureShare;
            }
        }

        var total = tenths.Values.Aggregate((sum, tenth) => sum + tenth);
        double losses = Math.Max(double.Epsilon, total.Observed);
        LorenzStep soFar = default;
        List<LiftBand> lift = [];
        foreach (var tenth in tenths.Values)
        {
            soFar += tenth;
            lift.Add(
                new LiftBand(
                    soFar.Years / total.Years,
                    soFar.Observed / losses,
                    tenth.Predicted / tenth.Years,
                    tenth.Observed / tenth.Years
                )
            );
        }

        return [.. lift];
    }
}
