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

    /// <summary>The trend in the number of claims. Before format 3, it includes the IBNR claims.</summary>
    FrequencyTrend,
    FixedExpense,
    Commission,
    MinimumPremium,

    /// <summary>For a renewal, what restores the portfolio's total under the limits.</summary>
    RenewalScale,

    /// <summary>For a renewal, the limit on its change.</summary>
    ChangeLimit,
    VariableExpense,
    Profit,

    /// <summary>Commission, variable expense and profit together, since one division loads them all.</summary>
    PremiumShares,

    /// <summary>For a renewal, the fall to the price of new business.</summary>
    NewBusinessCeiling,

    /// <summary>The claims incurred but not yet reported.</summary>
    LateClaims,

    /// <summary>The recoveries that belong to no claim, which lower the cost.</summary>
    Recoveries,
}

/// <summary>
/// Balance, large losses, IBNR claims, the frequency trend, recoveries and tax multiply the running amount by 1 + rate.
/// The others add rate × pure premium.
/// </summary>
public sealed record Loading(StepKind Kind, double Rate)
{
    /// <summary>The step is part of the pure premium.</summary>
    internal bool IsPure => Kind is StepKind.Balance or StepKind.LargeLosses or StepKind.Recoveries || MovesClaims;

    /// <summary>It multiplies the expected claims too.</summary>
    internal bool MovesClaims => Kind is StepKind.LateClaims or StepKind.FrequencyTrend;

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

    /// <summary>Who holds each peril. Empty: every policy is charged for them all, and a quote names none.</summary>
    public IReadOnlyList<TariffCover> Covers { get; init; } = [];

    /// <summary>Present if the rating's tables were chosen, and not fitted.</summary>
    public RateBookParts? RateBook { get; init; }

    /// <summary>Some steps work on the sum of the perils before tax, so tax waits for them.</summary>
    internal bool TaxComesLast => Commercial is not null || Limits is not null;

    /// <exception cref="InputException">The loadings do not match the perils, or make no price.</exception>
    internal PerilSteps[] StepsByPeril() => PerilSteps.ByPeril(Rating, Loadings, this);
}
