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
        var settings = request.Settings ?? new();
        var current = settings.Current;
        return new BookSources(
            current?.Rows.Select(ToDomain).ToArray(),
            current?.DecimalComma == true,
            request.Factors.ToDomain()
        )
        {
            Amounts = new(settings.Fee.If(settings.HasFee), settings.Minimum.If(settings.HasMinimum)),
            Portfolio = portfolio?.ToBook(request.Review?.Rows),
            Covers = portfolio?.CoverRules() ?? [],
            Model = model,
            Capping = request.Capping?.ToDomain(),
        };
    }

    public static RateBookSettings ToChoices(this V1.BuildRateBookRequest request)
    {
        var settings = request.Settings ?? new();
        RateSelection SelectionOf(V1.RateSelection selection) =>
            selection.DeductibleCredits ? WithCredits(ToDomain(selection), request.ClaimSizes) : ToDomain(selection);

        return new RateBookSettings(
            settings.Move.If(settings.HasMove),
            InputException.Each("rate_book.selections", settings.Selections, SelectionOf),
            settings.Round?.Relativities.If(settings.Round.HasRelativities),
            settings.Round?.Base.If(settings.Round.HasBase),
            settings.Change.If(settings.HasChange)
        );
    }

    /// <summary>The selection of the table that the credits make.</summary>
    private static RateSelection WithCredits(RateSelection selection, V1.ClaimSizes? sizes)
    {
        static DeductibleCredits CreditsOf(V1.PerilSizes peril) =>
            new(peril.Peril, [.. peril.DeductibleCredits.Select(credit => (credit.Amount, credit.Ratio))]);

        V1.PerilSizes[] perils = [.. sizes?.Perils.Where(peril => peril.DeductibleCredits.Count > 0) ?? []];
        Require.That(
            perils.Length > 0,
            "deductible_credits",
            "needs the credits that claim_sizes gives for its deductibles"
        );
        Require.That(selection.Table.Count == 0, "table", "cannot be combined with deductible_credits");
        return selection with
        {
            Level = "",
            Table = [.. perils.SelectMany(peril => CreditsOf(peril).Table(selection.Level))],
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

    private static SelectedLevel ToDomain(V1.SelectedLevel row) =>
        new(row.Level.Trim(), row.Level2.Trim(), row.Relativity);

    private static RateSelection ToDomain(V1.RateSelection selection) =>
        new(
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
            Table = [.. selection.Table.Select(ToDomain)],
            Assume = selection.Assume.Trim(),
            Refer = selection.Refer,
            Decline = selection.Decline,
            Reason = selection.Reason,
        };
}
