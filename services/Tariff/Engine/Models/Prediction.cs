namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// A rating's claims and cost per year on risk for each row of a portfolio, over the perils that it holds. They are
/// what the row's records should show, and so include its count offsets.
/// </summary>
/// <param name="Frequency">Null for a rating without one.</param>
/// <param name="Cost">Null without amounts.</param>
/// <param name="Balance">By peril, on these rows and before any scaling.</param>
internal sealed record Prediction(double[]? Frequency, double[]? Cost, OffBalance[] Balance)
{
    /// <summary>What orders the risks: cost, or claims without amounts.</summary>
    public double[] Rates => Cost ?? Frequency!;

    /// <param name="weights">Each row's years, times its coefficient if that is an offset.</param>
    /// <param name="correction">By peril, an off-balance to divide out.</param>
    public static Prediction Of(
        Rating rating,
        RatingData data,
        double[] weights,
        OffBalance[]? correction,
        Calculation calculation
    )
    {
        var scorer = new RatingScorer(rating, data, calculation);
        bool hasFrequency = rating.Perils[0].Components[0].Response == Response.Frequency;
        double[]? frequency = null;
        double[]? cost = null;

        // The sum takes the place of the peril's rates, which spares a large portfolio another column.
        double[] AddedTo(double[]? earlierPerils, double[] rates, double[] own, double? ratioToCorrect)
        {
            double scale = 1 / (ratioToCorrect ?? 1);
            for (int row = 0; row < rates.Length; row++)
                rates[row] = (earlierPerils?[row] ?? 0) + scale * rates[row] * (own[row] / data.Exposure[row]);
            return rates;
        }

        var balance = new OffBalance[data.Perils.Count];
        foreach (var (index, peril) in data.Perils.Index())
        {
            var components = rating.Perils[index].Components;
            double[] own = peril.AsRecorded(weights);
            double[] rates = scorer.Rates(components[0]);
            double? claimsRatio = null;
            double? costRatio = null;
            if (hasFrequency)
            {
                claimsRatio = Vectors.Dot(rates, own) / peril.Counts.Total();
                frequency = AddedTo(
                    frequency,
                    data.HasAmounts ? [.. rates] : rates,
                    own,
                    correction?[index].ClaimsRatio
                );
            }

            if (data.HasAmounts)
            {
                rates = scorer.Rates(components.Skip(1), rates);
                costRatio = Vectors.Dot(rates, own) / peril.Costs!.Amounts.Sum();
                cost = AddedTo(cost, rates, own, correction?[index].CostRatio);
            }

            balance[index] = new OffBalance(peril.Name, claimsRatio, costRatio);
        }

        return new Prediction(frequency, cost, balance);
    }

    /// <summary>A rating whose perils each meet their cost, or without amounts their claims.</summary>
    public static Rating Balanced(Rating rating, OffBalance[] offBalance)
    {
        static PerilRating Balance(PerilRating peril, OffBalance off)
        {
            // The survey's frequency has no constant by which to scale it, so alone it stays as it is.
            var last = peril.Components[^1];
            var balanced = last.Link == Link.Log ? last.Times(1 / (off.CostRatio ?? off.ClaimsRatio ?? 1)) : last;
            return peril with { Components = [.. peril.Components.SkipLast(1), balanced] };
        }

        return rating with
        {
            Perils = [.. rating.Perils.Zip(offBalance, Balance)],
        };
    }
}
