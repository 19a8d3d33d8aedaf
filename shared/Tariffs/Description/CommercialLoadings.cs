namespace Ratewright.Tariff.Engine;

/// <summary>
/// The loadings of a whole policy, as opposed to those of each peril. Amounts are for a year and before tax.
/// </summary>
/// <param name="FixedExpense">The bonus-malus coefficient does not multiply it.</param>
/// <param name="Commission">A share of the premium.</param>
public sealed record CommercialLoadings(double FixedExpense, double Commission, double MinimumPremium)
{
    /// <summary>Shares that sum to 1 may leave this much by rounding.</summary>
    private const double LeastShareLeft = 1e-15;

    /// <summary>A share of the premium, as the commission is.</summary>
    public double VariableExpense { get; init; }

    /// <summary>A share of the premium, as the commission is.</summary>
    public double Profit { get; init; }

    internal static CommercialLoadings None { get; } = new(0, 0, 0);

    /// <summary>The share of the premium that commission, variable expense and profit leave.</summary>
    internal double ShareLeft => 1 - Commission - VariableExpense - Profit;

    /// <param name="loaded">The perils' loaded amounts, times the coefficient.</param>
    internal double BeforeMinimum(double loaded) => (loaded + FixedExpense) / ShareLeft;

    /// <inheritdoc cref="BeforeMinimum"/>
    internal double Premium(double loaded) => Math.Max(MinimumPremium, BeforeMinimum(loaded));

    internal void Check(string field)
    {
        Require.NotNegative(FixedExpense, $"{field}.fixed_expense");
        Require.NotNegative(MinimumPremium, $"{field}.minimum_premium");
        CheckShare(Commission, $"{field}.commission");
        CheckShare(VariableExpense, $"{field}.variable_expense");
        Require.That(
            Profit is > -1 and < 1,
            $"{field}.profit",
            $"must be a share of the premium, such as 0.05, not {Profit}"
        );
        Require.That(
            ShareLeft > LeastShareLeft,
            field,
            $"commission, variable_expense and profit take {100 * (1 - ShareLeft):G4}% of the premium, "
                + "which leaves nothing for claims"
        );
    }

    private static void CheckShare(double share, string field) =>
        Require.That(share is >= 0 and < 1, field, $"must be a share of the premium, such as 0.2, not {share}");
}
