namespace Ratewright.Tariff.Engine.Pricing;

/// <summary>
/// One peril of a tariff on every row of a portfolio: for a year, with the row's coefficient, and 0 if not held, or
/// refused by a rate book.
/// </summary>
/// <param name="Fitted">By row, the cost before any step.</param>
/// <param name="Claims">By row; null for a tariff without a frequency.</param>
internal sealed record PerilPrices(string Peril, double[] Fitted, double[]? Claims, PerilSteps Steps)
{
    /// <summary>Each peril in turn, so that a large portfolio need hold only one at a time.</summary>
    /// <exception cref="InputException">
    /// The tariff cannot price some row, or the rows do not say which covers they hold.
    /// </exception>
    public static IEnumerable<PerilPrices> Of(LoadedTariff tariff, RatingData data, Calculation calculation)
    {
        var refusals = tariff.RateBook is null ? null : new BookRefusals(tariff, data, calculation);
        var scorer = new RatingScorer(tariff.Rating, refusals?.Readable ?? data, calculation);
        double[] weights = PortfolioPrices.WeightsOf(tariff, data, calculation);
        bool hasFrequency = HasFrequency(tariff);
        foreach (var (peril, steps) in tariff.Rating.Perils.Zip(tariff.StepsByPeril()))
        {
            bool[]? holders = HoldersOf(peril.Peril, tariff, data);
            double[] rates = scorer.Rates(peril.Components[0]);
            for (int row = 0; row < rates.Length; row++)
            {
                bool isCharged = holders?[row] != false && refusals?.ByRow[row] is null;
                rates[row] *= isCharged ? weights[row] / data.Exposure[row] : 0;
            }

            double[]? claims = hasFrequency ? Array.ConvertAll(rates, rate => rate * steps.OnClaims) : null;
            yield return new PerilPrices(peril.Peril, scorer.Rates(peril.Components.Skip(1), rates), claims, steps);
        }
    }

    public static bool HasFrequency(LoadedTariff tariff) =>
        tariff.Rating.Perils.All(peril => peril.Components[0].Response == Response.Frequency);

    /// <returns>By row; null if the tariff charges the peril to all.</returns>
    public static bool[]? HoldersOf(string peril, LoadedTariff tariff, RatingData data)
    {
        if (!tariff.Covers.Any(cover => Level.SameName(cover.Peril, peril)))
            return null;
        return data.Perils.FirstOrDefault(own => Level.SameName(own.Name, peril))?.Holders
            ?? throw new InputException(
                "portfolio_id",
                $"does not say who holds '{peril}', which the tariff charges to its holders alone: name policies.covers"
            );
    }

    public double Pure(int row) => Fitted[row] * Steps.PureOverFitted;

    /// <summary>Before tax and the whole policy's steps.</summary>
    public double Loaded(int row) => Pure(row) * Steps.LoadedOverPure;
}
