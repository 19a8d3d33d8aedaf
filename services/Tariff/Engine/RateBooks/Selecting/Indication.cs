namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>
/// All that a selection starts from, and that no selection changes. A server keeps it between the edits of one book.
/// </summary>
/// <param name="Start">The book with its indicated relativities or, without a model, as it is.</param>
/// <param name="CurrentPremiums">By row; NaN or 0 where a row has none. Null if no row has one.</param>
internal sealed record Indication(RatedRows Rows, PricedBook Start, double[]? CurrentPremiums)
{
    /// <summary>The book in force. Its tables are those of <see cref="Start"/>.</summary>
    public RateBook? Current { get; private init; }

    /// <summary>Null without a model.</summary>
    public TechnicalPremium? Technical { get; private init; }

    /// <summary>By table and cell, the standard errors of the indicated effects; NaN where there is none.</summary>
    public double[]?[] Errors { get; private init; } = [];

    /// <summary>A book that no model stands behind.</summary>
    /// <param name="premiums">By row, if the policies show them. Default: the book's.</param>
    public static Indication AsItIs(
        RateBook current,
        PolicyAmounts amounts,
        RatedRows rows,
        double[]? premiums,
        Calculation calculation
    )
    {
        var priced = PricedBook.Of(current, rows, calculation);
        premiums ??= rows.Count > 0 ? priced.Premiums() : null;
        return new Indication(rows, priced with { Book = amounts.Onto(current, model: null) }, premiums)
        {
            Current = current,
        };
    }

    /// <summary>The relativities with which the tables in force, or else the model's own, meet the model.</summary>
    /// <param name="premiums">By row, if the policies show them. Default: those of the current book.</param>
    /// <exception cref="InputException">The book does not suit the model, or cannot meet it.</exception>
    public static Indication Of(
        RateBook? current,
        PolicyAmounts amounts,
        TechnicalModel model,
        RatedRows rows,
        double[]? premiums,
        Calculation calculation
    )
    {
        var own = current is null ? ModelBook.Of(model.Tariff) : null;
        var book = current ?? own ?? ModelBook.Flat(model.Tariff);
        var priced = PricedBook.Of(book, rows, calculation);
        premiums ??= current is null ? null : priced.Premiums();
        priced = priced with { Book = amounts.Onto(book, model.Tariff) };

        var technical = TechnicalPremium.Of(model, priced, rows, calculation);
        var errors = new double[book.Tables.Length][];
        foreach (var (peril, name) in book.Perils.Select(peril => peril.Name).Index())
        {
            int[] places = Selection.Where(book.Tables.Length, place => priced.Tables[place].Peril == peril);
            Require.That(
                technical.ByPeril[peril].Sum() > 0,
                "",
                $"the technical premium of '{name}' on the rows under review is not above the fee, which leaves "
                    + "no base rate; lower the fee"
            );
            // With its own fee, the model's tables meet its premium already, and the fit only gives their intervals.
            bool meetsAlready = own is not null && priced.Book.Fee == own.Fee;
            int[] fitted = meetsAlready ? PlacesWithIntervals(priced, places, calculation.Limits) : places;
            bool hasNothingToFit = meetsAlready && (fitted.Length == 0 || double.IsNaN(technical.Noise[peril]));
            if (hasNothingToFit)
                continue;

            var tables = Selection.Of(priced.Tables, fitted);
            var fit = new IndicatedFit(tables, [.. priced.Relative[peril]], technical.ByPeril[peril], calculation);
            foreach (var (place, indicated) in fitted.Zip(fit.Solve(technical.Noise[peril])))
            {
                errors[place] = indicated.Errors;
                if (!meetsAlready)
                    priced.Revalue(place, indicated.Table, calculation);
            }
        }

        return new Indication(rows, priced, premiums)
        {
            Current = current,
            Technical = technical,
            Errors = errors,
        };
    }

    /// <summary>The one-way tables among some; none if they have more parameters than a fit may.</summary>
    private static int[] PlacesWithIntervals(PricedBook priced, int[] places, Limits limits)
    {
        int[] oneWay = Array.FindAll(places, place => !priced.Tables[place].Table.IsPair);
        var slots = oneWay.Select(place => priced.Tables[place].Table.Values.Length + 1);

        // The largest table is solved apart, so it does not count.
        int parameters = slots.Order().SkipLast(1).Sum();
        return parameters < limits.Parameters ? oneWay : [];
    }
}
