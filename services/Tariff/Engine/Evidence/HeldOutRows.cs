namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Rows that a fit did not see, with what it predicts for them.</summary>
/// <param name="Rating">That fit, balanced on the rows that it saw.</param>
internal sealed record HeldOutRows(RatingData Data, Prediction Predicted, Rating Rating)
{
    // Costs are compared by the Tweedie deviance at one power, whatever fitted them.
    private static readonly Family CostFamily = new(TweedieMethod.DefaultPower);

    private double[] Years => Data.Exposure;

    public FoldScore Score(string model, int fold)
    {
        double[] losses = Data.RowLosses();
        double? ofFrequency = Predicted.Frequency is { } frequency
            ? Family.Poisson.Deviance(Data.RowClaims(Data.Perils), Years, frequency)
            : null;
        double? ofCost = Predicted.Cost is { } cost ? CostFamily.Deviance(losses, Years, cost) : null;
        return new FoldScore(model, fold, Years.Sum(), ofFrequency, ofCost, Ranking.Of(Predicted.Rates, Years, losses))
        {
            Rating = Rating,
        };
    }

    public PeriodHoldOut OfPeriod(string period, IReadOnlyList<PeriodRelativity> relativities)
    {
        double[] losses = Data.RowLosses();
        var claims = Judge(Family.Poisson, Data.RowClaims(Data.Perils), Predicted.Frequency);
        var cost = Judge(CostFamily, losses, Predicted.Cost);
        var ranking = Ranking.Of(Predicted.Rates, Years, losses);
        return new PeriodHoldOut(
            period,
            Years.Sum(),
            claims?.Ratio,
            cost?.Ratio,
            claims?.Removed,
            cost?.Removed,
            ranking,
            relativities
        );
    }

    /// <summary>The level of the rates, and apart from it how well they tell risks apart.</summary>
    /// <returns>Null without rates or losses.</returns>
    private (double Ratio, double Removed)? Judge(Family family, double[] observed, double[]? rates)
    {
        double total = observed.Sum();
        if (rates is null || total == 0)
            return null;
        double ratio = Vectors.Dot(rates, Years) / total;
        double mean = total / Years.Sum();
        double ofModel = family.Deviance(observed, Years, Array.ConvertAll(rates, rate => rate / ratio));
        double ofFlat = family.Deviance(observed, Years, Array.ConvertAll(rates, _ => mean));
        return (ratio, ofFlat > 0 ? 1 - ofModel / ofFlat : 0);
    }
}
