using Ratewright.Tariff.Engine.Pricing;
using Ratewright.Tariff.Engine.Reviews;

namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>
/// Sets selected books against the premiums in force. The model's own review, which no choice changes, is made once.
/// </summary>
internal sealed class BookReviewer
{
    private readonly LoadedTariff _model;
    private readonly RateReview _indicated;
    private readonly IReadOnlyList<Warning> _warnings;
    private readonly LevelReviewer _levels;

    /// <param name="book">With the current premiums, whether the policies or the tables in force give them.</param>
    public BookReviewer(LoadedTariff model, ProjectedBook book, Calculation calculation)
    {
        var aside = calculation.Aside();
        _model = model;
        Book = book;
        _indicated = new RateReviewer(model, book, aside).Review();
        _warnings = aside.Warnings;
        _levels = new LevelReviewer(book);
    }

    /// <summary>The portfolio, with its current premiums.</summary>
    public ProjectedBook Book { get; }

    /// <exception cref="InputException">The book declines every policy that has a premium.</exception>
    public RateReview Review(BuiltBook built, Calculation calculation)
    {
        var renewals = built.Renewals
            ?? throw new InputException("rate_book", "prices no row that has a current premium");
        calculation.WarnOfAll(_warnings);

        var moves = RenewalMoves.Of(built.Tariff, renewals, _levels, Book.Data, calculation);
        double selectedChange = renewals.NewTotal / renewals.CurrentTotal - 1;
        double effectOfChoices = selectedChange - _indicated.Change;
        ChangeCause[] ofChoices =
            Math.Abs(effectOfChoices) > Movement.Noise ? [new(ChangeCauseKind.RateBook, effectOfChoices)] : [];
        bool declinesNone = renewals.Rows.Length == _indicated.Rows;
        return _indicated with
        {
            Rows = renewals.Rows.Length,
            CurrentPremium = renewals.CurrentTotal,
            NewPremium = renewals.NewTotal,
            IndicatedChange = _indicated.Change,
            Causes = [.. _indicated.Causes, .. ofChoices],
            PurePremium = declinesNone ? _indicated.PurePremium : PurePremiumOf(renewals, calculation),
            Levels = moves.Levels,
            Movement = moves.Movement,
            Changes = moves.Changes,
            Limited = moves.Limited,
            ChangeOnCharged = moves.ChangeOnCharged,
            MovementOnCharged = moves.MovementOnCharged,
            Covers = CoverReview.Of(built.Tariff, Book, renewals, calculation),
        };
    }

    private double PurePremiumOf(Renewals renewals, Calculation calculation)
    {
        double[] yearly = PortfolioPrices.Of(_model, Book.Data, calculation.Aside()).Pure;
        return Vectors.Dot(Selection.Of(yearly, renewals.Rows), renewals.Reviewed.Years);
    }
}
