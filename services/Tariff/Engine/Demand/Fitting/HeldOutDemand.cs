using Ratewright.Tariff.Engine.Fitting;

namespace Ratewright.Tariff.Engine.Demand;

/// <summary>Some held-out offers, with the share of the outcome that was expected of them and that they had.</summary>
internal sealed record DemandBand(int Offers, double PriceChange, double Expected, double Actual);

/// <summary>A demand model on offers that it was not fitted to. A loss is the mean negative log-likelihood.</summary>
internal sealed record HeldOutDemand(
    int Folds,
    double LogLoss,
    double NullLogLoss,
    IReadOnlyList<DemandBand> Calibration,
    IReadOnlyList<DemandBand> ByPriceChange
)
{
    private const int Bands = 10;

    /// <exception cref="InputException">Some fold cannot be fitted.</exception>
    public static HeldOutDemand Of(Offers offers, Calculation calculation)
    {
        int folds = offers.Settings.Folds;
        var logOdds = new double[offers.Count];
        var nullLogOdds = new double[offers.Count];
        for (int fold = 0; fold < folds; fold++)
        {
            bool IsHeldOut(int row) => offers.Data.Fold(row, folds) == fold;
            var training = offers.On(Selection.Where(offers.Count, row => !IsHeldOut(row)));
            var rating = new DemandFit(training, Detail.None, calculation).Rating;
            double[] predicted = PriceResponse.Of(rating, offers.Data, calculation).At(offers.LogChanges);
            double rate = training.Outcomes.Average();
            double overallLogOdds = Math.Log(rate / (1 - rate));
            foreach (int row in Selection.Where(offers.Count, IsHeldOut))
            {
                logOdds[row] = predicted[row];
                nullLogOdds[row] = overallLogOdds;
            }
        }

        return new HeldOutDemand(
            folds,
            LossOf(offers, logOdds) / offers.Count,
            LossOf(offers, nullLogOdds) / offers.Count,
            BandsBy(logOdds, offers, logOdds),
            BandsBy(offers.LogChanges, offers, logOdds)
        );
    }

    /// <summary>The negative log-likelihood of all the offers.</summary>
    public static double LossOf(Offers offers, double[] logOdds) =>
        offers.Outcomes.Zip(logOdds, (outcome, eta) => Logistic.Row(outcome, 1, eta).Loss).Sum();

    /// <summary>Equal values share a band, since the order of a file may follow the outcome.</summary>
    private static DemandBand[] BandsBy(double[] values, Offers offers, double[] logOdds)
    {
        double[] sorted = [.. values.Order()];
        double[] bounds =
        [
            .. Enumerable.Range(1, Bands - 1).Select(band => sorted[(long)sorted.Length * band / Bands]),
        ];
        var bands = Enumerable.Range(0, offers.Count).GroupBy(row => bounds.Count(bound => values[row] >= bound));
        return
        [
            .. bands
                .OrderBy(rows => rows.Key)
                .Select(rows => new DemandBand(
                    rows.Count(),
                    PriceChange: Math.Exp(rows.Average(row => offers.LogChanges[row])) - 1,
                    Expected: rows.Average(row => Logistic.Chance(logOdds[row])),
                    Actual: rows.Average(row => offers.Outcomes[row])
                )),
        ];
    }
}
