using Ratewright.Tariff.Engine.RateBooks;

namespace Ratewright.Tariff.Engine.Demand;

/// <summary>Optimises the prices of a table of offers.</summary>
internal static class OfferOptimiser
{
    private const int BandsOfNumber = 10;

    /// <param name="book">The rate book whose levels <c>by</c> means; null for the offers' own.</param>
    /// <exception cref="InputException">A setting is out of range, or the price effect is unfit.</exception>
    public static Optimum Run(
        DemandModel model,
        Offers offers,
        OptimiseSettings settings,
        RateBook? book,
        Calculation calculation
    )
    {
        var customers = Customers.Of(model, offers, calculation.Aside());
        var optimiser = new PriceOptimiser(model, customers, offers.Offered, settings, calculation);
        var held = Held(offers, settings);
        if (settings.By.Count == 0)
            return optimiser.ByPolicy(held);

        if (book is null)
        {
            var factors = InputException.Each("optimise.by", settings.By, column => LevelsOf(column, offers));
            return optimiser.ByLevel(factors, held.Times).Optimum;
        }

        var tables = new BookLevels(book, settings.By);
        var optimum = optimiser.ByLevel(tables.On(offers.Data, calculation), held.Times).Optimum;
        return optimum with { Selections = tables.Selections(optimum.Levels) };
    }

    private static OptimisedFactor LevelsOf(string column, Offers offers)
    {
        var factor = offers
            .Settings.Factors.Concat(offers.Settings.Controls)
            .FirstOrDefault(own => Level.SameName(own.Column, column));
        var levels = Breakdown
            .Of(factor ?? new Factor(column), offers.Data, BandsOfNumber, int.MaxValue)
            .Split(offers.Data);
        return new OptimisedFactor(column, levels.Labels, levels.Codes.Lookup<int>(levels.LevelOfCode));
    }

    /// <summary>As for a tariff's renewals, the ceiling prevails over the limit on a cut.</summary>
    private static HeldPrices Held(Offers offers, OptimiseSettings settings)
    {
        Require.That(
            !settings.HasLimits || !offers.Settings.IsOfConversion,
            "optimise",
            "max_increase and max_decrease are on a renewal's previous premium, which new business lacks"
        );
        double[]? ceilings = settings.Ceiling.Length > 0 ? offers.Prices(settings.Ceiling, "optimise.ceiling") : null;
        double CeilingOf(int offer) => ceilings?[offer] ?? double.MaxValue;
        double[] Limit(double ratio) =>
            [.. offers.Reference.Select((previous, offer) => Math.Min(ratio * previous, CeilingOf(offer)))];

        return new HeldPrices(offers.Offered, Limit(settings.Limits.Floor), Limit(settings.Limits.Ceiling));
    }
}
