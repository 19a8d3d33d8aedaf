using MathNet.Numerics.Statistics;

namespace Ratewright.Tariff.Engine;

/// <summary>One model over all the held-out folds. Deviances are summed, and the Gini index is the folds' mean.</summary>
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
        Require.That(
            models.Length > 0 && scores.All(score => score.Exposure > 0 && score.Ranking.Lift.Count > 0),
            "scores",
            "give the results of EvaluateFold"
        );
        int[] folds = [.. scores.Select(score => score.Fold).Distinct().Order()];
        Require.That(
            models.All(model => model.Select(score => score.Fold).Order().SequenceEqual(folds)),
            "scores",
            "every model needs one score for each of the same folds"
        );
        return
        [
            .. models
                .Select(model => new ComparedModel(
                    model.Key,
                    folds.Length,
                    Total(model.Select(score => score.FrequencyDeviance)),
                    Total(model.Select(score => score.CostDeviance)),
                    model.Average(score => score.Ranking.Gini),
                    folds.Length > 1
                        ? model.Select(score => score.Ranking.Gini).StandardDeviation() / Math.Sqrt(folds.Length)
                        : 0,
                    Pool(model)
                ))
                .OrderBy(model => model.CostDeviance ?? model.FrequencyDeviance),
        ];
    }

    private static double? Total(IEnumerable<double?> deviances) =>
        deviances.Aggregate((sum, deviance) => sum + deviance);

    private static LiftBand[] Pool(IEnumerable<FoldScore> scores)
    {
        var tenths = scores
            .SelectMany(score =>
                score.Ranking.Lift.Select(
                    (band, i) =>
                    {
                        double start = i == 0 ? 0 : score.Ranking.Lift[i - 1].ExposureShare;
                        return (
                            Tenth: (int)(5 * (start + band.ExposureShare)),
                            Years: (band.ExposureShare - start) * score.Exposure,
                            band.Predicted,
                            band.Observed
                        );
                    }
                )
            )
            .GroupBy(band => band.Tenth)
            .OrderBy(bands => bands.Key)
            .Select(bands =>
                (
                    Years: bands.Sum(band => band.Years),
                    Predicted: bands.Sum(band => band.Years * band.Predicted),
                    Observed: bands.Sum(band => band.Years * band.Observed)
                )
            )
            .ToArray();
        double years = tenths.Sum(tenth => tenth.Years),
            losses = Math.Max(double.Epsilon, tenths.Sum(tenth => tenth.Observed));
        return
        [
            .. tenths.Select(
                (tenth, i) =>
                    new LiftBand(
                        tenths[..(i + 1)].Sum(part => part.Years) / years,
                        tenths[..(i + 1)].Sum(part => part.Observed) / losses,
                        tenth.Predicted / tenth.Years,
                        tenth.Observed / tenth.Years
                    )
            ),
        ];
    }
}
