namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>The lift of a model that is compared with no other, on policies that it was not fitted on.</summary>
internal static class HeldOutLift
{
    private const int Folds = 5;

    // So many claims draw a steady chart, so a large portfolio needs only one more fit.
    private const double EnoughClaims = 2_000;

    /// <returns>Null if the portfolio is too small for any fold to be fitted.</returns>
    public static ComparedModel? Of(ModelFitter fitter)
    {
        int wanted = (int)Math.Min(Folds, Math.Ceiling(Folds * EnoughClaims / fitter.Claims));
        List<FoldScore> scores = [];
        for (int fold = 0; fold < wanted; fold++)
        {
            try
            {
                scores.Add(fitter.EvaluateFold(Folds, fold));
            }
            catch (InputException)
            {
                // Nobody asked for this fold, so one that is empty, or leaves no claim to fit on, is passed over.
            }
        }

        return scores.Count > 0 ? ComparedModel.Rank(scores)[0] : null;
    }
}
