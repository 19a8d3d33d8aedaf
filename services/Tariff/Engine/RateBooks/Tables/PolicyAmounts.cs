namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>A book's amounts for the whole policy, for a year and before tax. Null if not given.</summary>
internal readonly record struct PolicyAmounts(double? Fee, double? Minimum)
{
    /// <summary>Those that a model's loadings give.</summary>
    public static PolicyAmounts Of(LoadedTariff? model)
    {
        if (model?.Commercial is not { } loadings)
            return default;

        return new PolicyAmounts(
            Fee: loadings.FixedExpense > 0 ? loadings.FixedExpense / loadings.ShareLeft : null,
            Minimum: loadings.MinimumPremium > 0 ? loadings.MinimumPremium : null
        );
    }

    /// <summary>A book with these amounts, or else its own, or else those of a model's loadings.</summary>
    public RateBook Onto(RateBook book, LoadedTariff? model) =>
        book with
        {
            StatedFee = Fee ?? book.StatedFee ?? Of(model).Fee,
            StatedMinimum = Minimum ?? book.StatedMinimum ?? Of(model).Minimum,
        };
}
