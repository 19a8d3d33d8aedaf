namespace Ratewright.Tariff.Engine;

/// <summary>
/// A tariff on every row of a portfolio. The arrays are for a year, and include the row's coefficient.
/// </summary>
/// <param name="Loaded">The sum of the perils before tax and the whole policy's steps.</param>
/// <param name="Tax">The tax on that sum.</param>
/// <param name="Claims">Null for a tariff without a frequency.</param>
internal sealed record PortfolioPrices(
    double[] Exposure,
    double[] Pure,
    double[] Loaded,
    double[] Tax,
    double[]? Claims,
    CommercialLoadings Commercial
)
{
    /// <exception cref="InputException">The tariff cannot price some row.</exception>
    public static PortfolioPrices Of(LoadedTariff tariff, RatingData data, Calculation calculation)
    {
        var scorer = new RatingScorer(tariff.Rating, data, calculation);
        double[] weights = WeightsOf(tariff, data, calculation);
        bool hasFrequency = tariff.Rating.Perils.All(peril => peril.Components[0].Response == Response.Frequency);
        var prices = new PortfolioPrices(
            data.Exposure,
            Pure: new double[data.Rows],
            Loaded: new double[data.Rows],
            Tax: new double[data.Rows],
            Claims: hasFrequency ? new double[data.Rows] : null,
            tariff.Commercial ?? CommercialLoadings.None
        );

        void Add(double[] totals, double[] rates, double multiplier)
        {
            for (int row = 0; row < totals.Length; row++)
                totals[row] += multiplier * rates[row] * (weights[row] / data.Exposure[row]);
        }

        foreach (var (peril, steps) in tariff.Rating.Perils.Zip(tariff.StepsByPeril()))
        {
            double[] rates = scorer.Rates(peril.Components[0]);
            if (prices.Claims is not null)
                Add(prices.Claims, rates, steps.OnClaims);

            rates = scorer.Rates(peril.Components.Skip(1), rates);
            double loadedOverFitted = steps.PureOverFitted * steps.LoadedOverPure;
            Add(prices.Pure, rates, steps.PureOverFitted);
            Add(prices.Loaded, rates, loadedOverFitted);
            Add(prices.Tax, rates, loadedOverFitted * steps.TaxRate);
        }

        return prices;
    }

    /// <summary>Each row's years, times its coefficient if the tariff has one.</summary>
    public static double[] WeightsOf(LoadedTariff tariff, RatingData data, Calculation calculation)
    {
        var factors = tariff.Rating.Factors.Select(rated => rated.Factor);
        return tariff.Coefficient?.Weigh(data, factors, calculation).Exposure ?? data.Exposure;
    }

    /// <summary>What a row pays as new business: before tax, and for its own exposure.</summary>
    public double Premium(int row) => Commercial.Premium(Loaded[row]) * Exposure[row];

    public double[] Premiums() => Array.ConvertAll(Selection.All(Exposure.Length), Premium);
}
