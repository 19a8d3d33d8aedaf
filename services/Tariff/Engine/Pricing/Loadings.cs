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

/// <param name="Amount">Per year on risk. <see cref="StepKind.Base"/> is the capped cost.</param>
public sealed record PremiumPart(StepKind Kind, double Amount);

/// <summary>A tariff, and its premium per year on risk on the portfolio.</summary>
public sealed record BuiltTariff(
    LoadedTariff Tariff,
    double MeanPurePremium,
    double MeanPremium,
    IReadOnlyList<PremiumPart> BuildUp
)
{
    /// <summary>The share of a premium that commission, variable expense and profit leave for all other costs.</summary>
    public double VariablePermissibleLossRatio => Tariff.Commercial?.ShareLeft ?? 1;

    /// <summary>The loss ratio that the loadings allow: the pure premium over the premium before tax and the minimum.</summary>
    public double PermissibleLossRatio =>
        MeanPurePremium
        / BuildUp.Where(part => part.Kind is not (StepKind.Tax or StepKind.MinimumPremium)).Sum(part => part.Amount);
}

/// <summary>
/// The way from a fitted model to a commercial premium. Rates are shares of the pure premium, except tax, which is on
/// all before it.
/// </summary>
/// <remarks>Source: Grun-Rehomme, Benlagha and Vasechko, section 2.</remarks>
public sealed record Loadings
{
    /// <summary>A larger rate must have been written in per cent.</summary>
    private const double LargestRate = 3;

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
    ) => new TariffBuilder(this, new TariffBasis(data, years, capping, coefficient), calculation).Build(rating);

    internal double TaxOf(string peril) =>
        PerilTaxes.Where(tax => Level.Equality.Equals(tax.Peril, peril)).Select(tax => tax.Rate).FirstOrDefault(Tax);

    /// <exception cref="InputException">A rate is out of range, or names no peril of the rating.</exception>
    internal void Check(Rating rating)
    {
        Require.NotNegative(ReinsuranceMargin, "reinsurance_margin");
        Require.BelowOne(InvestmentIncome, "loadings.investment_income");
        CheckRatio(Tax, "loadings.tax");
        CheckRatio(Expenses, "loadings.expenses");
        Commercial?.Check("loadings");
        Require.Distinct(PerilTaxes.Select(tax => tax.Peril), "loadings.peril_taxes");
        foreach (var (peril, rate) in PerilTaxes)
        {
            CheckRatio(rate, "loadings.peril_taxes");
            bool isRated = rating.Perils.Any(rated => Level.Equality.Equals(rated.Peril, peril));
            Require.That(isRated, "loadings.peril_taxes", $"there is no peril '{peril}'");
        }
    }

    private static void CheckRatio(double rate, string field)
    {
        Require.NotNegative(rate, field);
        Require.That(rate <= LargestRate, field, $"is a ratio, such as 0.33, so {rate} cannot be meant");
    }
}
