using Ratewright.Tariff.Engine.Pricing;

namespace Ratewright.Tariff.Engine;

/// <summary>How a safety loading is set.</summary>
public enum SafetyPrinciple
{
    /// <summary>A share of the pure premium.</summary>
    Proportional,

    /// <summary>A multiple of the standard deviation of a year's total claims.</summary>
    StandardDeviations,

    /// <summary>That total's quantile at a level, less its mean.</summary>
    Quantile,
}

/// <summary>One peril's own loadings. What is null is the same as for the others.</summary>
internal sealed record PerilLoadingSettings(
    string Peril,
    (SafetyPrinciple Principle, double Value)? Safety,
    double? InvestmentIncome,
    double? Expenses,
    double? Tax
);

/// <summary>
/// The way from a fitted model to a commercial premium. Rates are shares of the pure premium, except tax, which is on
/// all before it.
/// </summary>
/// <remarks>Source: Grun-Rehomme, Benlagha and Vasechko, section 2.</remarks>
public sealed record Loadings
{
    /// <summary>Scale each peril so that the portfolio's pure premiums meet its cost.</summary>
    public bool Balance { get; init; } = true;

    /// <summary>
    /// What reinsurers charge a year beyond the losses that they pay, which the pure premium already holds.
    /// </summary>
    public double ReinsuranceMargin { get; init; }

    public (SafetyPrinciple Principle, double Value) Safety { get; init; }

    public double InvestmentIncome { get; init; }

    public double Expenses { get; init; }

    public double Tax { get; init; }

    public IReadOnlyList<(string Peril, double Rate)> PerilTaxes { get; init; } = [];

    /// <summary>The fixed expense, commission and minimum premium.</summary>
    public CommercialLoadings? Commercial { get; init; }

    /// <summary>Other loadings for some perils.</summary>
    internal IReadOnlyList<PerilLoadingSettings> Perils { get; init; } = [];

    /// <summary>The perils on which the reinsurers' margin falls. Empty: all.</summary>
    internal IReadOnlyList<string> ReinsuredPerils { get; init; } = [];

    /// <param name="data">With its costs uncapped.</param>
    /// <param name="years">The years that the portfolio covers.</param>
    /// <exception cref="InputException">
    /// A rate is out of range, or the rating does not price this portfolio's perils.
    /// </exception>
    public BuiltTariff Build(
        Rating rating,
        RatingData data,
        int years,
        Calculation calculation,
        Capping? capping = null,
        Coefficient? coefficient = null
    ) => new TariffBuilder(this, TariffBasis.AsRecorded(data, years, capping, coefficient), calculation).Build(rating);

    internal double TaxOf(string peril)
    {
        var listed = PerilTaxes.Where(tax => Level.Equality.Equals(tax.Peril, peril)).Select(tax => tax.Rate);
        return OwnOf(peril)?.Tax ?? listed.FirstOrDefault(Tax);
    }

    internal PerilLoadingSettings? OwnOf(string peril) =>
        Perils.FirstOrDefault(own => Level.SameName(own.Peril, peril));

    internal bool IsReinsured(string peril) =>
        ReinsuredPerils.Count == 0 || ReinsuredPerils.Any(name => Level.SameName(name, peril));

    /// <exception cref="InputException">A rate is out of range, or names no peril of the rating.</exception>
    internal void Check(Rating rating)
    {
        Require.NotNegative(ReinsuranceMargin, "reinsurance_margin");
        Require.BelowOne(InvestmentIncome, "loadings.investment_income");
        PlausibleRates.CheckLoading(Tax, "loadings.tax");
        PlausibleRates.CheckLoading(Expenses, "loadings.expenses");
        Commercial?.Check("loadings");
        Require.Distinct(PerilTaxes.Select(tax => tax.Peril), "loadings.peril_taxes");
        foreach (var (peril, rate) in PerilTaxes)
        {
            PlausibleRates.CheckLoading(rate, "loadings.peril_taxes");
            RequireRated(peril, rating, "loadings.peril_taxes");
        }

        foreach (string peril in ReinsuredPerils)
            RequireRated(peril, rating, "reinsured_perils");
        Require.Distinct(Perils.Select(own => own.Peril.Trim()), "loadings.perils");
        foreach (var (i, own) in Perils.Index())
        {
            string field = $"loadings.perils[{i}]";
            RequireRated(own.Peril, rating, $"{field}.peril");
            Require.BelowOne(own.InvestmentIncome ?? 0, $"{field}.investment_income");
            PlausibleRates.CheckLoading(own.Expenses ?? 0, $"{field}.expenses");
            PlausibleRates.CheckLoading(own.Tax ?? 0, $"{field}.tax");
            bool isTaxedTwice = own.Tax is not null && PerilTaxes.Any(tax => Level.SameName(tax.Peril, own.Peril));
            Require.That(!isTaxedTwice, $"{field}.tax", "is also given under peril_taxes");
        }
    }

    private static void RequireRated(string peril, Rating rating, string field) =>
        Require.That(
            rating.Perils.Any(rated => Level.SameName(rated.Peril, peril)),
            field,
            $"there is no peril '{peril}'"
        );
}
