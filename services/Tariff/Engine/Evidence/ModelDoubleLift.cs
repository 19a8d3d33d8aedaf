using Ratewright.Tariff.Engine.Fitting;

namespace Ratewright.Tariff.Engine;

/// <summary>A band of the exposure, with its capped cost per year, or its claims without amounts.</summary>
/// <param name="ExposureShare">Up to and including this band.</param>
public sealed record ModelDoubleLiftBand(double ExposureShare, double FirstRate, double SecondRate, double Observed);

/// <summary>
/// Two models on held-out policies, ordered by the first's rate over the second's. The better follows the observed
/// rates.
/// </summary>
public sealed record ModelDoubleLift(string First, string Second, IReadOnlyList<ModelDoubleLiftBand> Bands)
{
    private const int Tenths = 10;

    /// <summary>The first model against each other one.</summary>
    /// <param name="scores">Every fold of every model, each with its rating.</param>
    /// <exception cref="InputException">The scores are not those of this portfolio.</exception>
    public static IReadOnlyList<ModelDoubleLift> Of(
        IReadOnlyList<FoldScore> scores,
        RatingData data,
        Calculation calculation,
        Capping? capping = null,
        Coefficient? coefficient = null
    )
    {
        var aside = calculation.Aside();
        var capped = (capping?.Apply(data, aside) ?? data).Insured();
        double[] weights = coefficient is { Offset: true }
            ? coefficient.Weigh(capped, [], aside).Exposure
            : capped.Exposure;
        var models = scores.GroupBy(score => score.Model).ToArray();
        double[][] rates = Array.ConvertAll(models, folds => HeldOutRates([.. folds], capped, weights, aside));
        ModelDoubleLift Against(int other) =>
            new(models[0].Key, models[other].Key, BandsOf(rates[0], rates[other], capped));

        return [.. Enumerable.Range(1, models.Length - 1).Select(Against)];
    }

    /// <summary>Each row's rate, from the fit that did not see it.</summary>
    private static double[] HeldOutRates(FoldScore[] folds, RatingData data, double[] weights, Calculation calculation)
    {
        var rates = new double[data.Rows];
        foreach (var score in folds)
        {
            int[] rows = Selection.Where(data.Rows, row => data.Fold(row, folds.Length) == score.Fold);
            var heldOut = data.On(rows);
            bool isOfThisFold =
                Math.Abs(heldOut.Exposure.Total() / score.Exposure - 1) < 1e-9
                && score.Rating?.Perils.Count == data.Perils.Count;
            Require.That(isOfThisFold, "scores", "with fit, give every fold of that portfolio, each with its rating");
            var predicted = Prediction.Of(score.Rating!, heldOut, Selection.Of(weights, rows), null, calculation);
            foreach (var (row, rate) in rows.Zip(predicted.Rates))
                rates[row] = rate;
        }

        return rates;
    }

    private static ModelDoubleLiftBand[] BandsOf(double[] first, double[] second, RatingData data)
    {
        double[] years = data.Exposure;
        double[] ratios = [.. first.Zip(second, (own, other) => own / other)];
        var bins = new RateBins(ratios);
        int[] binOfRow = Array.ConvertAll(ratios, bins.Of);
        int[] bandOfBin = NumberSpread.Group(Selection.SumByCode(binOfRow, bins.Count, years), Tenths);
        int[] bandOfRow = Selection.Of(bandOfBin, binOfRow);
        double[] Sum(IEnumerable<double> byRow) => Selection.SumByCode(bandOfRow, Tenths, [.. byRow]);

        double[] bandYears = Sum(years);
        double[] ofFirst = Sum(first.Zip(years, (rate, own) => rate * own));
        double[] ofSecond = Sum(second.Zip(years, (rate, own) => rate * own));
        double[] observed = Sum(data.RowLosses());
        ModelDoubleLiftBand Band(int band) =>
            new(
                bandYears[..(band + 1)].Sum() / bandYears.Sum(),
                ofFirst[band] / bandYears[band],
                ofSecond[band] / bandYears[band],
                observed[band] / bandYears[band]
            );
        return [.. Selection.Where(Tenths, band => bandYears[band] > 0).Select(Band)];
    }
}
