using Ratewright.Tariff.Engine.Pricing;

namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>
/// Two tariffs' premiums on the rows under review: as new business, before tax, and for the exposure reviewed.
/// </summary>
/// <param name="Rows">Those that both tariffs price.</param>
internal sealed record PriceComparison(
    int Rows,
    double OldPremium,
    double NewPremium,
    Movement Movement,
    int RowsNewlyRefused,
    int RowsNewlyPriced
)
{
    /// <exception cref="InputException">A tariff cannot read the rows, or no row has a price from both.</exception>
    public static PriceComparison Of(LoadedTariff old, LoadedTariff next, ProjectedBook book, Calculation calculation)
    {
        var before = PortfolioPrices.Of(old, book.Data, calculation);
        var after = PortfolioPrices.Of(next, book.Data, calculation);
        var priced = book.UnderReview.Where(row => before.IsInsured(row) && after.IsInsured(row));
        Require.That(priced.Rows.Length > 0, "portfolio_id", "no row under review has a price from both tariffs");

        double[] AsNewBusiness(LoadedTariff tariff, PortfolioPrices prices) =>
            priced.Amounts(prices.Exposure, row =>
                tariff.Limits?.NewBusiness(prices.Premium(row)) ?? prices.Premium(row)
            );
        double[] oldPremiums = AsNewBusiness(old, before);
        double[] newPremiums = AsNewBusiness(next, after);
        return new PriceComparison(
            priced.Rows.Length,
            oldPremiums.Sum(),
            newPremiums.Sum(),
            Movement.Of(newPremiums, oldPremiums),
            RowsNewlyRefused: book.UnderReview.Rows.Count(row => before.IsInsured(row) && !after.IsInsured(row)),
            RowsNewlyPriced: book.UnderReview.Rows.Count(row => !before.IsInsured(row) && after.IsInsured(row))
        );
    }
}
