using Ratewright.Tariff.Engine.Pricing;

namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>A loaded model, and the claims that it rests on.</summary>
/// <param name="Claims">
/// By peril, as the model saw them; null for summed cells, which do not show how they vary.
/// </param>
internal sealed record TechnicalModel(LoadedTariff Tariff, Tally[]? Claims)
{
    /// <param name="data">The whole portfolio, with its claims capped.</param>
    public static TechnicalModel Of(LoadedTariff tariff, RatingData data)
    {
        static Tally ClaimsOf(Peril peril) =>
            peril.Costs is { } costs ? Tally.Total(costs.Amounts.Zip(costs.Counts, Tally.Of)) : default;

        return new TechnicalModel(tariff, data.IsSummed ? null : [.. data.Perils.Select(ClaimsOf)]);
    }
}

/// <summary>
/// What a book's tables are to meet: the model's premium, less the book's fee and before any minimum.
/// </summary>
/// <param name="ByPeril">By the book's peril and by row, for the row's years; 0 where the book has no price.</param>
/// <param name="Total">By row, over the perils.</param>
/// <param name="Noise">By peril, the process variance of the whole amount over its square.</param>
internal sealed record TechnicalPremium(double[][] ByPeril, double[] Total, double[] Noise)
{
    public static TechnicalPremium Of(TechnicalModel model, PricedBook priced, RatedRows rows, Calculation calculation)
    {
        var book = priced.Book;
        int[] all = Selection.All(rows.Count);
        var perils = PerilPrices.Of(model.Tariff, rows.Data, calculation.Aside());
        double[][] loaded = [.. perils.Select(peril => Array.ConvertAll(all, peril.Loaded))];
        var commercial = model.Tariff.Commercial ?? CommercialLoadings.None;
        double[][] byPeril = Array.ConvertAll(book.Perils, _ => new double[rows.Count]);
        var total = new double[rows.Count];
        var fromClaims = new double[book.Perils.Length];
        for (int row = 0; row < rows.Count; row++)
        {
            double ofPolicy = 0;
            foreach (double[] amounts in loaded)
                ofPolicy += amounts[row];
            if (!(priced.Years[row] > 0 && ofPolicy > 0))
                continue;

            // The perils share the fixed expense and the fee as they share the loaded amount.
            total[row] = (commercial.BeforeMinimum(ofPolicy) - book.Fee) * priced.Years[row];
            for (int peril = 0; peril < loaded.Length; peril++)
            {
                int place = book.IsOfWholePolicy ? 0 : peril;
                byPeril[place][row] += total[row] * loaded[peril][row] / ofPolicy;
                fromClaims[place] += loaded[peril][row] / commercial.ShareLeft * priced.Years[row];
            }
        }

        // Only the part that follows the claims varies with them.
        double NoiseOf(int place)
        {
            if (model.Claims is not { } claims)
                return double.NaN;
            var own = book.IsOfWholePolicy ? Tally.Total(claims) : claims[place];
            double relativeVarianceOfClaims = own.TypicalClaim / own.Sum;
            double shareFromClaims = fromClaims[place] / byPeril[place].Sum();
            return relativeVarianceOfClaims * Math.Pow(shareFromClaims, 2);
        }

        return new TechnicalPremium(byPeril, total, [.. Enumerable.Range(0, byPeril.Length).Select(NoiseOf)]);
    }

    public static double TaxOf(LoadedTariff tariff, string peril)
    {
        var steps = tariff.Loadings.First(own => own.Peril == peril).Steps;
        return steps.Where(step => step.Kind == StepKind.Tax).Sum(step => step.Rate);
    }
}
