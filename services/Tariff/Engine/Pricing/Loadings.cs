using MathNet.Numerics.Distributions;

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
);

/// <summary>The way from a fitted model to a commercial premium. Rates are shares of the pure premium, except tax, which is on all before it.</summary>
/// <remarks>Source: Grun-Rehomme, Benlagha and Vasechko, section 2.</remarks>
public sealed record Loadings
{
    /// <summary>Scale each peril so that the portfolio's pure premiums meet its cost.</summary>
    public bool Balance { get; init; } = true;

    /// <summary>What reinsurers charge a year beyond the losses that they pay, which the pure premium already holds.</summary>
    public double ReinsuranceMargin { get; init; }

    public (SafetyPrinciple Principle, double Value) Safety { get; init; }

    public double InvestmentIncome { get; init; }

    public double Expenses { get; init; }

    public double Tax { get; init; }

    public IReadOnlyList<(string Peril, double Rate)> PerilTaxes { get; init; } = [];

    /// <param name="data">With its costs uncapped.</param>
    /// <param name="years">The years that the portfolio covers.</param>
    /// <exception cref="InputException">A rate is out of range, or the rating does not price this portfolio's perils.</exception>
    public BuiltTariff Build(
        Rating rating,
        RatingData data,
        int years,
        Calculation calculation,
        Capping? capping = null,
        Coefficient? coefficient = null
    )
    {
        Check(rating, data, coefficient);
        var (weights, settled) = coefficient?.Weigh(data, rating.Factors.Select(rated => rated.Factor), calculation)
            ?? (data.Exposure, null!);
        var capped = capping?.Apply(data, calculation.Aside()) ?? data;
        var scorer = new RatingScorer(rating, data, calculation);
        double exposure = data.Exposure.Sum(),
            yearlyCost = data.Perils.Sum(Cost) / years,
            safety = SafetyRate(data, years, yearlyCost);

        var parts = new SortedDictionary<StepKind, double>();
        PerilLoadings[] perils =
        [
            .. rating.Perils.Select(
                (rated, i) =>
                {
                    double[] rates = scorer.Rates(rated.Components, null);
                    double amount = Cholesky.Dot(rates, weights, rates.Length),
                        cappedCost = Cost(capped.Perils[i]);
                    Require.That(cappedCost > 0, "portfolio_id", $"peril '{rated.Peril}' has no cost to balance on");
                    PriceSpread.Check(rated.Peril, rates, weights, cappedCost, calculation);
                    Loading[] steps =
                    [
                        new(StepKind.Balance, Balance ? cappedCost / amount - 1 : 0),
                        new(StepKind.LargeLosses, Cost(data.Perils[i]) / cappedCost - 1),
                        new(StepKind.Reinsurance, ReinsuranceMargin / yearlyCost),
                        new(StepKind.Safety, safety),
                        new(StepKind.InvestmentIncome, -InvestmentIncome),
                        new(StepKind.Expenses, Expenses),
                        new(
                            StepKind.Tax,
                            PerilTaxes
                                .FirstOrDefault(
                                    tax => Level.Equality.Equals(tax.Peril, rated.Peril),
                                    (Peril: "", Rate: Tax)
                                )
                                .Rate
                        ),
                    ];
                    var loadings = new PerilLoadings(rated.Peril, [.. steps.Where(step => step.Rate != 0)]);
                    parts[StepKind.Base] = parts.GetValueOrDefault(StepKind.Base) + amount / exposure;
                    foreach (var (step, multiplier) in loadings.Multipliers())
                    {
                        var kind = step.Kind == StepKind.Balance ? StepKind.Base : step.Kind;
                        (parts[kind], amount) = (
                            parts.GetValueOrDefault(kind) + amount * (multiplier - 1) / exposure,
                            amount * multiplier
                        );
                    }

                    return loadings;
                }
            ),
        ];

        double pure = parts[StepKind.Base] + parts.GetValueOrDefault(StepKind.LargeLosses);
        if (!Balance)
            calculation.Warn(
                "not_balanced",
                $"The tariff is not balanced: its pure premiums are {100 * pure * exposure / (yearlyCost * years):F1}% of the portfolio's cost."
            );
        return new BuiltTariff(
            new LoadedTariff(rating, perils, settled),
            pure,
            parts.Values.Sum(),
            [.. parts.Select(part => new PremiumPart(part.Key, part.Value))]
        );
    }

    private static double Cost(Peril peril) => peril.Costs?.Amounts.Sum() ?? 0;

    private void Check(Rating rating, RatingData data, Coefficient? coefficient)
    {
        Require.That(data.HasAmounts, "portfolio_id", "a tariff needs claim amounts for every peril");
        Require.That(
            rating.Perils.Select(rated => rated.Peril).SequenceEqual(data.Perils.Select(peril => peril.Name)),
            "rating",
            $"must be that of a converged model of the portfolio's perils ({string.Join(", ", data.Perils.Select(peril => peril.Name))})"
        );
        Require.That(
            Balance || coefficient is not { Offset: false },
            "loadings.balance",
            "a tariff that is multiplied by a coefficient must be balanced with it"
        );
        Require.NotNegative(ReinsuranceMargin, "reinsurance_margin");
        Require.BelowOne(InvestmentIncome, "loadings.investment_income");
        Require.Distinct(PerilTaxes.Select(tax => tax.Peril), "loadings.peril_taxes");
        foreach (
            var (rate, field) in PerilTaxes
                .Select(tax => (tax.Rate, "loadings.peril_taxes"))
                .Append((Tax, "loadings.tax"))
                .Append((Expenses, "loadings.expenses"))
        )
            Require.That(
                Require.NotNegative(rate, field) <= 3,
                field,
                $"is a ratio, such as 0.33, so {rate} cannot be meant"
            );
        foreach (var (peril, _) in PerilTaxes)
            Require.That(
                rating.Perils.Any(rated => Level.Equality.Equals(rated.Peril, peril)),
                "loadings.peril_taxes",
                $"there is no peril '{peril}'"
            );
    }

    // A year's total is compound Poisson on the observed claims, before reinsurance: its k-th cumulant is Σ cost^k per year.
    private double SafetyRate(RatingData data, int years, double yearlyCost)
    {
        if (Safety.Principle == SafetyPrinciple.Proportional)
            return Require.NotNegative(Safety.Value, "loadings.safety.proportional");
        Require.That(
            !data.IsSummed,
            "loadings.safety",
            "summed cells do not show the variance of claims, so only a proportional loading is possible"
        );
        double Cumulant(int order) =>
            data.Perils.Sum(peril => peril.Costs!.Amounts.Sum(amount => Math.Pow(amount, order))) / years;
        double variance = Cumulant(2);
        if (Safety.Principle == SafetyPrinciple.StandardDeviations)
            return Require.NotNegative(Safety.Value, "loadings.safety.standard_deviations")
                * Math.Sqrt(variance)
                / yearlyCost;

        // The quantile of the shifted gamma law with the same three cumulants.
        Require.That(
            Safety.Value is >= 0.5 and < 1,
            "loadings.safety.quantile",
            $"must be from 0.5 up to 1, not {Safety.Value}"
        );
        double rate = 2 * variance / Cumulant(3),
            shape = variance * rate * rate;
        return Math.Max(0, Gamma.InvCDF(shape, 1, Safety.Value) - shape) / rate / yearlyCost;
    }
}
