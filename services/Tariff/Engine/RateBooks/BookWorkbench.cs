using Ratewright.Tariff.Engine.Reviews;

namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>A selected rate book as a tariff.</summary>
/// <param name="Renewals">Null without current premiums.</param>
/// <param name="MeanPremium">Per year on risk and with tax, on the rows under review.</param>
internal sealed record BuiltBook(
    RateBook Book,
    LoadedTariff Tariff,
    RateBookSelection Selection,
    Renewals? Renewals,
    double MeanPremium
);

/// <summary>
/// A current book that has been read, and set against a model. Any number of selections can be tried on it without a
/// fit, and threads may share it.
/// </summary>
internal sealed class BookWorkbench
{
    private readonly RatedRows _allRows;
    private readonly RatedRows _reviewed;
    private readonly Indication _indication;
    private readonly Reproduction? _reproduction;
    private readonly IReadOnlyList<Warning> _warnings;

    // By row under review and for the exposure reviewed, the policies' own premiums; null if they have none.
    private readonly double[]? _onLevel;
    private readonly double[]? _charged;

    private BookReviewer? _reviewer;

    /// <exception cref="InputException">The current book has faults, or does not suit the model.</exception>
    public BookWorkbench(BookSources sources, Calculation calculation)
    {
        Sources = sources;
        Require.That(
            sources.Current is not null || sources.Model is not null,
            "settings.current",
            "is needed without a model"
        );
        Require.That(sources.Portfolio is not null || sources.Model is null, "portfolio_id", "is needed with a model");
        Require.NotNegative(sources.Amounts.Fee ?? 0, "rate_book.fee");
        Require.NotNegative(sources.Amounts.Minimum ?? 0, "rate_book.minimum");
        _allRows = sources.Portfolio is { } all ? new RatedRows(all.Data) : RatedRows.None;
        _reviewed = sources.Portfolio is { } portfolio ? UnderReview(portfolio) : RatedRows.None;

        _onLevel = ForExposureReviewed(sources.Portfolio?.Current);
        _charged = ForExposureReviewed(sources.Portfolio?.Charged);

        // The warnings from reading and fitting are repeated for every book that is selected from here.
        var aside = calculation.Aside();
        Current = sources.Current is null ? null : InputException.Within("rate_book.current", () => ReadCurrent(aside));
        _indication = InputException.Within("rate_book", () => Indicate(sources.Model, aside));
        if (Current is not null && _onLevel is { } premiums)
            _reproduction = Reproduction.Of(PricedBook.Of(Current, _reviewed, aside), premiums, aside);
        WarnOfMaps(aside);
        WarnOfMinimum(aside);
        _warnings = aside.Warnings;
    }

    public BookSources Sources { get; }

    /// <summary>The tables in force.</summary>
    public RateBook? Current { get; }

    /// <param name="rule">Null for no limits on renewals.</param>
    /// <exception cref="InputException">A setting is out of range, or names what the book lacks.</exception>
    public BuiltBook Build(RateBookSettings settings, RenewalRule? rule, Calculation calculation)
    {
        calculation.WarnOfAll(_warnings);
        var selected = InputException.Within("rate_book", () => Select(_indication, settings, calculation));
        var renewals = RenewalsOf(selected.Premiums);
        var tariff = BookTariff.Of(selected.Book, Sources.Model);
        if (rule is not null)
        {
            Require.That(
                renewals is not null,
                "review",
                "needs the premium in force: name policies.premium, or give a current book"
            );
            tariff = tariff with { Limits = renewals.Restore(rule, calculation) };
        }

        var selection = selected.Selection with { Reproduction = _reproduction };
        double meanPremium = selection.Exposure > 0 ? selected.PremiumWithTax / selection.Exposure : 0;
        return new BuiltBook(selected.Book, tariff, selection, renewals, meanPremium);
    }

    /// <summary>The reviewer of this bench's books. There must be a model.</summary>
    /// <exception cref="InputException">Neither the policies nor a current book give premiums.</exception>
    public BookReviewer Reviewer(Calculation calculation) =>
        _reviewer ??= new BookReviewer(
            Sources.Model!,
            WithCurrentPremiums(Sources.Portfolio!, calculation),
            calculation
        );

    /// <summary>What the same choices would charge, had the model been another.</summary>
    /// <returns>By row of the whole portfolio, for its own exposure; 0 where the book has no price.</returns>
    public double[] PremiumsUnder(LoadedTariff model, RateBookSettings settings, Calculation calculation)
    {
        var book = Select(Indicate(model, calculation), settings, calculation).Book;
        return PricedBook.Of(book, _allRows, calculation).Premiums();
    }

    private static RatedRows UnderReview(ProjectedBook portfolio)
    {
        var (rows, years) = portfolio.UnderReview;
        var data = rows.Length == portfolio.Data.Rows ? portfolio.Data : portfolio.Data.On(rows);
        return new RatedRows(data with { Exposure = years });
    }

    private double[]? ForExposureReviewed(double[]? byRow) =>
        byRow is null ? null : Sources.Portfolio!.UnderReview.Amounts(_allRows.Years, row => byRow[row]);

    private ProjectedBook WithCurrentPremiums(ProjectedBook portfolio, Calculation calculation)
    {
        if (portfolio.Current is not null || Current is null)
            return portfolio;
        var priced = PricedBook.Of(Current, _allRows, calculation);
        double[] premiums = Array.ConvertAll(priced.Premiums(), premium => premium > 0 ? premium : double.NaN);
        bool pricesEachCover = Current is { IsOfWholePolicy: false, Covers.Count: > 0 };
        return portfolio.WithPremiums(premiums, pricesEachCover ? priced.PremiumsByPeril() : null);
    }

    private RateBook ReadCurrent(Calculation calculation)
    {
        var model = Sources.Model;
        var study = new BookSurroundings(Sources.Factors, model?.Coefficient, model?.Covers ?? Sources.Covers)
        {
            TaxOf = model is null ? null : peril => TechnicalPremium.TaxOf(model, peril),
            HasModel = model is not null,
        };
        return CurrentBook.Read(Sources.Current!, Sources.DecimalComma, study, _allRows, calculation);
    }

    private Indication Indicate(LoadedTariff? model, Calculation calculation)
    {
        if (model is null)
            return Indication.AsItIs(Current!, Sources.Amounts, _reviewed, _onLevel, calculation);

        var data = Sources.Portfolio!.Data;
        bool isFittedToPortfolio = model.RateBook is null && data.HasPerilsOf(model.Rating);
        Require.That(isFittedToPortfolio, "", "needs a fitted model of the portfolio's perils");
        var capped = Sources.Capping?.Apply(data, calculation.Aside()) ?? data;
        return Indication.Of(
            Current,
            Sources.Amounts,
            TechnicalModel.Of(model, capped),
            _reviewed,
            _onLevel,
            calculation
        );
    }

    private SelectedBook Select(Indication indication, RateBookSettings settings, Calculation calculation) =>
        BookSelector.Select(indication, settings, BookColumns.Of(Sources.Factors, _allRows), _allRows, calculation);

    /// <param name="premiums">By row under review; 0 for one that is declined.</param>
    private Renewals? RenewalsOf(double[] premiums)
    {
        if (_indication.CurrentPremiums is not { } current)
            return null;
        var kept = new List<int>(premiums.Length);
        int withoutPremium = 0;
        for (int place = 0; place < premiums.Length; place++)
        {
            if (premiums[place] > 0 && current[place] > 0)
                kept.Add(place);
            else if (premiums[place] > 0)
                withoutPremium++;
        }

        if (kept.Count == 0)
            return null;
        int[] places = [.. kept];
        T[] Kept<T>(T[] byPlace) => places.Length == byPlace.Length ? byPlace : Selection.Of(byPlace, places);

        var all = Sources.Portfolio!.UnderReview;
        var reviewed = all with { Rows = Kept(all.Rows), Years = Kept(all.Years) };
        return new Renewals(reviewed, Kept(current), Kept(premiums), withoutPremium)
        {
            Charged = Kept(_charged ?? current),
        };
    }

    private void WarnOfMinimum(Calculation calculation)
    {
        double kept = _indication.Start.Book.Minimum;
        bool isChosen = Sources.Amounts.Minimum is not null;
        if (isChosen || PolicyAmounts.Of(Sources.Model).Minimum is not { } ofLoadings || ofLoadings == kept)
            return;

        calculation.Warn(
            "book_keeps_its_minimum",
            $"The new rate book keeps the current minimum premium of {kept:N2}, although the loadings give "
                + $"{ofLoadings:N2}. Set rate_book.minimum to the one that you want."
        );
    }

    private void WarnOfMaps(Calculation calculation)
    {
        if (Current is not null)
            return;

        var factors = Sources.Model!.Rating.Factors.Select(rated => rated.Factor);
        foreach (var factor in factors.Where(factor => factor.Location is not null))
            calculation.Warn(
                "book_without_map",
                $"The rate book has relativities only for the levels of '{factor.Column}' in the experience, and "
                    + "cannot price a new one from its coordinates. Add a row for any new level that you will quote."
            );
    }
}
