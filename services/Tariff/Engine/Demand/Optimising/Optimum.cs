using Ratewright.Tariff.Engine.RateBooks;

namespace Ratewright.Tariff.Engine.Demand;

internal sealed record ExpectedBook(double Retention, double Premium, double Margin)
{
    public static ExpectedBook Of(Outcome outcome, Customers customers) =>
        new(outcome.Kept / customers.TotalWeight, outcome.Premium, outcome.Margin);
}

internal sealed record MultiplierCount(double Multiplier, int Rows);

internal sealed record LevelMultiplier(string Factor, string Level, int Rows, double Multiplier);

internal sealed record OptimalPrices(IReadOnlyList<double> Prices);

/// <summary>The prices with the best expected margin.</summary>
/// <param name="Before">At the prices as they are.</param>
/// <param name="Bound">No choice on the grid that meets the floor has more margin.</param>
/// <param name="GainLower">With <paramref name="GainUpper"/>, the gain over the price effect's interval.</param>
internal sealed record Optimum(
    int Rows,
    ExpectedBook Before,
    ExpectedBook Best,
    double? Bound,
    bool IsProven,
    double GainLower,
    double GainUpper,
    IReadOnlyList<ExpectedBook> Frontier,
    IReadOnlyList<MultiplierCount> Multipliers
)
{
    public bool IsOnPortfolio { get; init; }

    public IReadOnlyList<LevelMultiplier> Levels { get; init; } = [];

    /// <summary>To add to a rate book's.</summary>
    public IReadOnlyList<RateSelection> Selections { get; init; } = [];

    /// <summary>The rate book's change that goes with the selections.</summary>
    public double? Change { get; init; }

    /// <summary>Under the book that the selections and the change give.</summary>
    public ExpectedBook? Pasted { get; init; }

    public OptimalPrices? Prices { get; init; }
}
