namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>
/// Sets selected books against the premiums in force. The model's own review, which no choice changes, is made once.
/// </summary>
internal sealed class BookReviewer
{
    private readonly ProjectedBook _book;
    private readonly RateReview _indicated;
    private readonly IReadOnlyList<Warning> _warnings;
    private readonly LevelReviewer _levels;

    /// <param name="book">With the current premiums, whether the policies or the tables in force give them.</param>
    public BookReviewer(LoadedTariff model, ProjectedBook book, Calculation calculation)
    {
        var aside = calculation.Aside();
        _book = book;
        _indicated = new RateReviewer(model, book, aside).Review();
        _warnings = aside.Warnings;
        _levels = new LevelReviewer(book);
    }

    /// <exception cref="InputException">The book declines every policy that has a premium.</exception>
    public RateReview Review(BuiltBook built, Calculation calculation)
    {
        var renewals = built.Renewals
            ?? throw new InputException("rate_book", "prices no row that has a current premium");
        foreach (var warning in _warnings)
            calculation.Warn(warning.Code, warning.Message, warning.Count, warning.Examples);

        var limits = built.Tariff.Limits;
        double[]? underLimits = limits is null ? null : renewals.Under(limits);
        var limited = limits is null ? null : LimitedRenewals.Of(renewals, limits, underLimits!);
        limited?.Warn(renewals.Rows.Length, calculation);

        var data = _book.Data.ReadBy(built.Tariff);
        Factor[] factors = [.. built.Tariff.FactorsShown()];
        var levels = new LevelReview[factors.Length][];
        calculation.For(factors.Length, place =>
            levels[place] = _levels.Of(factors[place], data, renewals, underLimits)
        );

        double choices = renewals.NewTotal / renewals.CurrentTotal - 1 - _indicated.Change;
        ChangeCause[] ofChoices = Math.Abs(choices) > Movement.Noise ? [new(ChangeCauseKind.RateBook, choices)] : [];
        return _indicated with
        {
            Rows = renewals.Rows.Length,
            CurrentPremium = renewals.CurrentTotal,
            NewPremium = renewals.NewTotal,
            IndicatedChange = _indicated.Change,
            Causes = [.. _indicated.Causes, .. ofChoices],
            Levels = [.. levels.SelectMany(own => own)],
            Movement = Movement.Of(renewals.New, renewals.Current),
            Changes = renewals.Distribution(underLimits),
            Limited = limited,
            ChangeOnCharged = (limited?.Premium ?? renewals.NewTotal) / renewals.Charged.Sum() - 1,
            MovementOnCharged = Movement.Of(underLimits ?? renewals.New, renewals.Charged),
        };
    }
}
