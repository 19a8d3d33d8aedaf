using Ratewright.Tariff.Engine.Reviews;

namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>What a rate book starts from.</summary>
/// <param name="Current">The rows of the tables in force; null if there are none.</param>
/// <param name="Factors">The study's.</param>
internal sealed record BookSources(IReadOnlyList<BookRow>? Current, bool DecimalComma, IReadOnlyList<Factor> Factors)
{
    public ProjectedBook? Portfolio { get; init; }

    /// <summary>The portfolio's rules for who holds each peril.</summary>
    public IReadOnlyList<TariffCover> Covers { get; init; } = [];

    /// <summary>The new book's fee and minimum, where the actuary chooses them.</summary>
    public PolicyAmounts Amounts { get; init; }

    /// <summary>Loaded, and built on the portfolio.</summary>
    public LoadedTariff? Model { get; init; }

    /// <summary>What the model's claims were capped by.</summary>
    public Capping? Capping { get; init; }
}
