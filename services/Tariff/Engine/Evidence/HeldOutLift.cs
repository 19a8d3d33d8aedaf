namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The lift of a model that is compared with no other, on policies that it was not fitted on.</summary>
internal static class HeldOutLift
{
    private const int Folds = 5;

    // So many claims draw a steady chart, so a large portfolio needs only one more fit.
    private const double EnoughClaims = 2_000;

    // A fold's fit copies its rows. Of a portfolio with twice as many or more, a sample of the policies serves.
    private const int EnoughRows = 750_000;

    // Apart from the rounds of every cross-validation, so that the sample is independent of their folds.
    private const int SampleRound = 1_000;

    /// <returns>Null if the portfolio is too small for any fold to be fitted.</returns>
    public static ComparedModel? Of(ModelFitter fitter, Calculation calculation)
    {
        var data = fitter.Data;
        int parts = Math.Max(1, data.Rows / EnoughRows);
        bool IsSampled(int row) => parts == 1 || data.Fold(row, parts, SampleRound) == 0;

        double claimsSampled = data.Perils.Sum(peril => peril.Counts.Total()) / (double)parts;
        int wanted = (int)Math.Min(Folds, Math.Ceiling(Folds * EnoughClaims / claimsSampled));
        List<FoldScore> scores = [];
        for (int fold = 0; fold < wanted; fold++)
        {
            try
            {
                scores.Add(fitter.EvaluateFold(Folds, fold, IsSampled, calculation.Aside()));
            }
            catch (InputException)
            {
                // Nobody asked for this fold, so one that is empty, or leaves no claim to fit on, is passed over.
            }
        }

        return scores.Count > 0 ? ComparedModel.Rank(scores)[0] : null;
    }
}
