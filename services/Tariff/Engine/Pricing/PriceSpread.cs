namespace Ratewright.Tariff.Engine.Pricing;

/// <summary>
/// Catches a model with extreme predictions on a few rows, which balancing would hide by cutting every other price.
/// </summary>
internal static class PriceSpread
{
    private const double Extreme = 50;
    private const double LargestOffBalance = 10;
    private const double Overshoot = 1.25;
    private const double ShareOnHighRows = 0.25;
    private const string Remedy =
        "Look for an interaction, a rare level or a slope that rests on few claims, and group, band or shrink it";

    /// <param name="rates">Each row's fitted cost per unit of weight.</param>
    /// <param name="cost">What the rows really cost.</param>
    /// <exception cref="InputException">
    /// The model misses the cost tenfold, or a few extreme rows make it overshoot.
    /// </exception>
    public static void Check(string peril, double[] rates, double[] weights, double cost, Calculation calculation)
    {
        double totalWeight = weights.Sum();
        double predicted = Vectors.Dot(rates, weights);
        double highAbove = Extreme * cost / totalWeight;
        double lowBelow = predicted / totalWeight / Extreme;
        int highRows = 0;
        int lowRows = 0;
        double predictedOnHighRows = 0;
        for (int row = 0; row < rates.Length; row++)
        {
            if (weights[row] == 0)
                continue;
            if (rates[row] > highAbove)
            {
                highRows++;
                predictedOnHighRows += rates[row] * weights[row];
            }

            if (rates[row] < lowBelow)
                lowRows++;
        }

        string model = peril == "all" ? "model" : $"{peril} model";
        string outliers = $"{highRows:N0} rows are fitted at over {Extreme} times the mean cost";
        double offBalance = predicted / cost;
        bool isNearTheCost = offBalance is > 1 / LargestOffBalance and < LargestOffBalance;
        bool overshootsOnFewRows = offBalance > Overshoot && predictedOnHighRows > ShareOnHighRows * predicted;
        string andOutliers = highRows > 0 ? $", and {outliers}" : "";
        Require.That(
            isNearTheCost && !overshootsOnFewRows,
            "rating",
            $"the {model} predicts {offBalance:G3} times the cost{andOutliers}, so it cannot become a tariff. {Remedy}"
        );
        if (highRows + lowRows > 0)
            calculation.Warn(
                "extreme_prices",
                $"In the {model}, {outliers}, and {lowRows:N0} at under 1/{Extreme} of it. {Remedy}.",
                highRows + lowRows
            );
    }
}
