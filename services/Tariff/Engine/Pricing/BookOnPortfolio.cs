namespace Ratewright.Tariff.Engine.Pricing;

/// <summary>What a stored rate book needs, beyond a fitted tariff, to be tried on a portfolio.</summary>
internal static class BookOnPortfolio
{
    private const int MostBandsShown = 40;

    /// <summary>
    /// The portfolio with the columns whose levels a rate book assumes, and with numbers for the levels that it bands.
    /// </summary>
    public static RatingData ReadBy(this RatingData data, LoadedTariff tariff)
    {
        if (tariff.RateBook is not { } book)
            return data;
        Column ColumnOf(string name)
        {
            var rated = tariff.Rating.Factors.FirstOrDefault(own => Level.SameName(own.Factor.Column, name));
            string? assumed = book.Assumed.FirstOrDefault(own => Level.SameName(own.Column, name))?.Level;
            bool takesNumber = rated?.Factor is { IsNumeric: true } or { IsBanded: true };
            return ColumnsAsRated.Read(data, name, takesNumber, assumed);
        }

        return data with
        {
            Column = ColumnOf,
        };
    }

    /// <summary>
    /// A tariff's factors as a review shows them: a rate book's numbers by the bands of their own tables.
    /// </summary>
    public static IEnumerable<Factor> FactorsShown(this LoadedTariff tariff)
    {
        var terms = tariff.Rating.Perils.SelectMany(peril => peril.Components).SelectMany(component => component.Terms);
        Factor Shown(Factor factor)
        {
            var own = terms
                .Where(term => term.Factors is [var only] && only == factor.Column)
                .SelectMany(term => term.Sides);
            double[] breaks = [.. own.SelectMany(side => side.Breaks).Distinct().Order()];
            bool hasFewBands = tariff.RateBook is not null && breaks.Length is > 0 and < MostBandsShown;
            return hasFewBands ? factor with { Breaks = breaks, Transform = Transform.Unspecified } : factor;
        }

        return tariff.Rating.Factors.Select(rated => Shown(rated.Factor));
    }
}
