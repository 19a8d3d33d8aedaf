namespace Ratewright.Tariff.Engine;

/// <summary>A step in the making of a price.</summary>
public enum StepKind
{
    Base = 1,
    Relativity,
    Balance,
    LargeLosses,
    Reinsurance,
    Safety,
    InvestmentIncome,
    Expenses,
    Tax,
    Coefficient,
    Exposure,

    /// <summary>The projection's factor on the number of claims: their trend, and those reported late.</summary>
    FrequencyTrend,
    FixedExpense,
    Commission,
    MinimumPremium,

    /// <summary>For a renewal, what restores the portfolio's total under the limits.</summary>
    RenewalScale,

    /// <summary>For a renewal, the limit on its change.</summary>
    ChangeLimit,
}

/// <summary>
/// Balance, large losses, the frequency trend and tax multiply the running amount by 1 + rate. The others add
/// rate × pure premium.
/// </summary>
public sealed record Loading(StepKind Kind, double Rate)
{
    /// <summary>The step is part of the pure premium.</summary>
    internal bool IsPure => Kind is StepKind.Balance or StepKind.LargeLosses or StepKind.FrequencyTrend;

    internal bool IsLoading => IsPure || Kind is >= StepKind.Reinsurance and <= StepKind.Tax;

    internal bool IsOnRunningAmount => IsPure || Kind == StepKind.Tax;
}

/// <summary>The steps from one peril's fitted cost to its premium, in order.</summary>
public sealed record PerilLoadings(string Peril, IReadOnlyList<Loading> Steps)
{
    /// <summary>
    /// The part of the balance that corrects the number of claims. It moves the expected claims, and no price.
    /// </summary>
    public double? ClaimsBalance { get; init; }
}

/// <summary>Everything needed to price a policy.</summary>
/// <param name="Loadings">For each peril of the rating, in its order.</param>
/// <param name="Coefficient">Present if the tariff was balanced with a bonus-malus coefficient.</param>
public sealed record LoadedTariff(Rating Rating, IReadOnlyList<PerilLoadings> Loadings, Coefficient? Coefficient)
{
    public CommercialLoadings? Commercial { get; init; }

    public ChangeLimits? Limits { get; init; }

    /// <exception cref="InputException">The loadings do not match the perils, or make no price.</exception>
    internal PerilSteps[] StepsByPeril()
    {
        var rated = Rating.Perils.Select(peril => peril.Peril);
        Require.That(
            Loadings.Count > 0 && rated.SequenceEqual(Loadings.Select(peril => peril.Peril)),
            "loadings",
            "a tariff needs at least one peril, and loadings for each in order"
        );
        return [.. Loadings.Select(loadings => PerilSteps.Of(loadings, this))];
    }
}
