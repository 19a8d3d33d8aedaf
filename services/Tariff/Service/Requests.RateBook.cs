using Ratewright.Portfolios;
using Ratewright.Tariff.Engine.RateBooks;

namespace Ratewright.Tariff.Service;

// Rate books.
internal static partial class Requests
{
    /// <param name="portfolio">Null if the request names none.</param>
    /// <param name="model">The request's, checked.</param>
    public static BookSources ToSources(this V1.BuildRateBookRequest request, Portfolio? portfolio, LoadedTariff? model)
    {
        var current = request.Settings?.Current;
        return new BookSources(
            current?.Rows.Select(ToDomain).ToArray(),
            current?.DecimalComma == true,
            request.Factors.ToDomain()
        )
        {
            Portfolio = portfolio?.ToBookPortfolio(),
            Model = model,
            Capping = request.Capping?.ToDomain(),
        };
    }

    public static RateBookSettings ToDomain(this V1.RateBookSettings settings) =>
        new(
            settings.Move.If(settings.HasMove),
            InputException.Each("rate_book.selections", settings.Selections, ToDomain),
            settings.Round?.Relativities.If(settings.Round.HasRelativities),
            settings.Round?.Base.If(settings.Round.HasBase),
            settings.Change.If(settings.HasChange)
        );

    private static BookPortfolio ToBookPortfolio(this Portfolio portfolio)
    {
        var book = portfolio.ToBook();
        int[] rows = book.Latest().Rows;
        return new BookPortfolio(book.Data, rows, Selection.Of(book.Data.Exposure, rows))
        {
            Current = book.Current is { } current ? Selection.Of(current, rows) : null,
            Charged = book.Charged is { } charged ? Selection.Of(charged, rows) : null,
        };
    }

    private static BookRow ToDomain(V1.RateBookRow row, int index) =>
        new(row.Peril.Trim(), row.Factor.Trim(), row.Level.Trim(), row.Relativity.If(row.HasRelativity))
        {
            Factor2 = row.Factor2.Trim(),
            Level2 = row.Level2.Trim(),
            Mark = row.Mark.Trim(),
            Reason = row.Reason,
            Place = row.Place.Length > 0 ? row.Place : $"rows[{index}]",
        };

    private static RateSelection ToDomain(V1.RateSelection selection)
    {
        Require.That(
            !selection.DeductibleCredits,
            "deductible_credits",
            "is for a study, which takes them from claim_sizes; here, give them as a table"
        );
        return new RateSelection(
            selection.Peril.Trim(),
            selection.Factor.Trim(),
            selection.Level.Trim(),
            selection.Factor2.Trim(),
            selection.Level2.Trim()
        )
        {
            Move = selection.Move.If(selection.HasMove),
            Relativity = selection.Relativity.If(selection.HasRelativity),
            Min = selection.Min.If(selection.HasMin),
            Max = selection.Max.If(selection.HasMax),
            MaxStep = selection.MaxStep.If(selection.HasMaxStep),
            Table =
            [
                .. selection.Table.Select(row => new SelectedLevel(
                    row.Level.Trim(),
                    row.Level2.Trim(),
                    row.Relativity
                )),
            ],
            Assume = selection.Assume.Trim(),
            Refer = selection.Refer,
            Decline = selection.Decline,
            Reason = selection.Reason,
        };
    }
}
