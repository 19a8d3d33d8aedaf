namespace Ratewright.Tariff.Engine;

/// <summary>A rating's claims and cost per year on risk for each row of a portfolio, over all perils.</summary>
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
        double[]? frequency = hasFrequency ? new double[data.Rows] : null;
        double[]? cost = data.HasAmounts ? new double[data.Rows] : null;

        // Adds one peril's rates to a total, and returns what they predict over what was observed.
        double? Add(double[]? total, double[] rates, double observed, double? ratioToCorrect)
        {
            if (total is null)
                return null;
            double scale = 1 / ratioToCorrect ?? 1;
            for (int row = 0; row < rates.Length; row++)
                total[row] += scale * rates[row] * (weights[row] / data.Exposure[row]);
            return Cholesky.Dot(rates, weights, rates.Length) / observed;
        }

        var balance = new OffBalance[data.Perils.Count];
        foreach (var (index, peril) in data.Perils.Index())
        {
            var components = rating.Perils[index].Components;
            double[] rates = scorer.Rates(components[0]);
            double? claimsRatio = Add(
                frequency,
                rates,
                peril.Counts.Sum(count => (double)count),
                correction?[index].ClaimsRatio
            );
            rates = scorer.Rates(components.Skip(1), rates);
            double? costRatio = Add(cost, rates, peril.Costs?.Amounts.Sum() ?? 0, correction?[index].CostRatio);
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
