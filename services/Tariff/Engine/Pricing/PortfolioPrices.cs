namespace Ratewright.Tariff.Engine.Pricing;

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
        var prices = new PortfolioPrices(
            data.Exposure,
            Pure: new double[data.Rows],
            Loaded: new double[data.Rows],
            Tax: new double[data.Rows],
            Claims: PerilPrices.HasFrequency(tariff) ? new double[data.Rows] : null,
            tariff.Commercial ?? CommercialLoadings.None
        );
        foreach (var peril in PerilPrices.Of(tariff, data, calculation))
            prices.Add(peril);
        return prices;
    }

    /// <summary>Each row's years, times its coefficient if the tariff has one.</summary>
    public static double[] WeightsOf(LoadedTariff tariff, RatingData data, Calculation calculation)
    {
        var factors = tariff.Rating.Factors.Select(rated => rated.Factor);
        return tariff.Coefficient?.Weigh(data, factors, calculation).Exposure ?? data.Exposure;
    }

    /// <summary>What a row pays as new business: before tax, and for its own exposure.</summary>
    public double Premium(int row) => IsInsured(row) ? Commercial.Premium(Loaded[row]) * Exposure[row] : 0;

    /// <summary>The row holds some cover, and no rate book refuses it.</summary>
    public bool IsInsured(int row) => Loaded[row] > 0;

    public double[] Premiums() => Array.ConvertAll(Selection.All(Exposure.Length), Premium);

    private void Add(PerilPrices peril)
    {
        double pureOverFitted = peril.Steps.PureOverFitted;
        double loadedOverFitted = pureOverFitted * peril.Steps.LoadedOverPure;
        double taxOverFitted = loadedOverFitted * peril.Steps.TaxRate;
        for (int row = 0; row < Pure.Length; row++)
        {
            Pure[row] += pureOverFitted * peril.Fitted[row];
            Loaded[row] += loadedOverFitted * peril.Fitted[row];
            Tax[row] += taxOverFitted * peril.Fitted[row];
            Claims?[row] += peril.Claims![row];
        }
    }
}
