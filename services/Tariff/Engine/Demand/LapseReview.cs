using Ratewright.Tariff.Engine.Pricing;
using Ratewright.Tariff.Engine.Reviews;

namespace Ratewright.Tariff.Engine.Demand;

/// <summary>
/// What is expected under one set of rates, with each figure's range over the price effect's interval.
/// </summary>
/// <param name="MixChange">The mean pure premium of those who renew over that of all, less 1.</param>
internal sealed record AfterLapses(
    double Retention,
    double RetentionLower,
    double RetentionUpper,
    double Premium,
    double PremiumLower,
    double PremiumUpper,
    double LossRatio,
    double LossRatioLower,
    double LossRatioUpper,
    double MixChange,
    double MixChangeLower,
    double MixChangeUpper
)
{
    /// <param name="outcomes">Under the estimated slope, and then at the ends of its interval.</param>
    public static AfterLapses Of(Outcome[] outcomes, Customers customers)
    {
        static double CostOf(Outcome outcome) => outcome.Premium - outcome.Margin;

        double meanCost = customers.Costs.Sum() / customers.TotalWeight;
        double[] retention = Array.ConvertAll(outcomes, outcome => outcome.Kept / customers.TotalWeight);
        double[] premium = Array.ConvertAll(outcomes, outcome => outcome.Premium);
        double[] lossRatio = Array.ConvertAll(outcomes, outcome => CostOf(outcome) / outcome.Premium);
        double[] mixChange = Array.ConvertAll(outcomes, outcome => CostOf(outcome) / outcome.Kept / meanCost - 1);
        return new AfterLapses(
            retention[0],
            retention.Min(),
            retention.Max(),
            premium[0],
            premium.Min(),
            premium.Max(),
            lossRatio[0],
            lossRatio.Min(),
            lossRatio.Max(),
            mixChange[0],
            mixChange.Min(),
            mixChange.Max()
        );
    }
}

/// <summary>One level's share of the exposure, before lapses and after them.</summary>
internal sealed record LevelRetention(
    string Factor,
    string Level,
    double Share,
    double CurrentRetention,
    double ProposedRetention,
    double CurrentShare,
    double ProposedShare
);

/// <summary>The rows under review, each weighted by its chance to renew at today's rates and at the new ones.</summary>
/// <param name="Change">Of the premium that is kept.</param>
internal sealed record LapseReview(
    int Rows,
    AfterLapses Current,
    AfterLapses Proposed,
    double Change,
    double ChangeLower,
    double ChangeUpper,
    IReadOnlyList<LevelRetention> Levels
)
{
    /// <param name="tariff">The new rates, whose limits apply.</param>
    /// <param name="pure">By row of the portfolio, a year's pure premium.</param>
    /// <exception cref="InputException">The model is not of lapses, or cannot read some row.</exception>
    public static LapseReview Of(
        DemandModel model,
        LoadedTariff tariff,
        RatingData portfolio,
        Renewals renewals,
        double[] pure,
        Calculation calculation
    )
    {
        var customers = Customers.Of(model, portfolio, renewals, row => pure[row], calculation);
        double[] proposed = tariff.Limits is { } limits ? renewals.Under(limits) : renewals.New;
        customers.WarnIfBeyondObserved(proposed, "new", model.PriceEffect, calculation);

        Customers[] overInterval = [customers, .. customers.AtEndsOfInterval(model)];
        Outcome[] atCurrent = Array.ConvertAll(overInterval, own => own.At(renewals.Current));
        Outcome[] atProposed = Array.ConvertAll(overInterval, own => own.At(proposed));
        double[] changes = [.. atProposed.Zip(atCurrent, (after, before) => after.Premium / before.Premium - 1)];

        double[] KeptAt(double[] prices) => [.. prices.Select((price, i) => customers.At(i, price).Kept)];
        var reviewed = portfolio.ReadBy(tariff);
        double[] keptAtCurrent = KeptAt(renewals.Current);
        double[] keptAtProposed = KeptAt(proposed);
        IEnumerable<LevelRetention> LevelsOf(Factor factor)
        {
            var levels = Breakdown.Of(factor, reviewed).Split(reviewed).On(renewals.Rows);
            double[] years = levels.Sum(customers.Weights);
            double[] keptNow = levels.Sum(keptAtCurrent);
            double[] keptNext = levels.Sum(keptAtProposed);
            return Selection
                .Where(years.Length, level => years[level] > 0)
                .Select(level => new LevelRetention(
                    factor.Column,
                    levels.Labels[level],
                    Share: years[level] / customers.TotalWeight,
                    CurrentRetention: keptNow[level] / years[level],
                    ProposedRetention: keptNext[level] / years[level],
                    CurrentShare: keptNow[level] / atCurrent[0].Kept,
                    ProposedShare: keptNext[level] / atProposed[0].Kept
                ));
        }

        return new LapseReview(
            customers.Count,
            AfterLapses.Of(atCurrent, customers),
            AfterLapses.Of(atProposed, customers),
            changes[0],
            changes.Min(),
            changes.Max(),
            [.. tariff.FactorsShown().SelectMany(LevelsOf)]
        );
    }
}
