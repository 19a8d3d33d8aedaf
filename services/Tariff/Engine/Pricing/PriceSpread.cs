namespace Ratewright.Tariff.Engine;

/// <summary>Catches a model that has run wild on a few rows, which balancing would hide by cutting every other price.</summary>
internal static class PriceSpread
{
    private const double Extreme = 50;
    private const double LargestOffBalance = 10;
    private const string Remedy =
        "Look for an interaction, a rare level or a slope that rests on few claims, and group, band or shrink it";

    /// <param name="rates">Each row's fitted cost per unit of weight.</param>
    /// <param name="cost">What the rows really cost.</param>
    /// <exception cref="InputException">The model misses the cost tenfold, or a few extreme rows make it overshoot.</exception>
    public static void Check(string peril, double[] rates, double[] weights, double cost, Calculation calculation)
    {
        double weight = weights.Sum(),
            mean = cost / weight,
            predicted = Cholesky.Dot(rates, weights, rates.Length),
            onDear = 0;
        int dear = 0,
            cheap = 0;
        for (int row = 0; row < rates.Length; row++)
        {
            if (rates[row] > Extreme * mean)
                (dear, onDear) = (dear + 1, onDear + rates[row] * weights[row]);
            cheap += rates[row] < predicted / weight / Extreme ? 1 : 0;
        }

        string model = peril == "all" ? "model" : $"{peril} model",
            outliers = $"{dear:N0} rows are fitted at over {Extreme} times the mean cost";
        double ratio = predicted / cost;
        Require.That(
            ratio is > 1 / LargestOffBalance and < LargestOffBalance && !(ratio > 1.25 && onDear > predicted / 4),
            "rating",
            $"the {model} predicts {ratio:G3} times the cost{(dear > 0 ? $", and {outliers}" : "")}, so it cannot become a tariff. {Remedy}"
        );
        if (dear + cheap > 0)
            calculation.Warn(
                "extreme_prices",
                $"In the {model}, {outliers}, and {cheap:N0} at under 1/{Extreme} of it. {Remedy}.",
                dear + cheap
            );
    }
}
