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
    /// <summary>A larger rate must have been written in per cent.</summary>
    private const double LargestRate = 3;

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
    ) => BuildOver(years, rating, data, capping, coefficient, calculation);

    /// <summary>The same for experience of any length, in years.</summary>
    internal BuiltTariff BuildOver(
        double years,
        Rating rating,
        RatingData data,
        Capping? capping,
        Coefficient? coefficient,
        Calculation calculation
    )
    {
        CheckRating(rating, data, coefficient);
        CheckRates(rating);
        double[] weights = data.Exposure;
        if (coefficient is not null)
            (weights, coefficient) = coefficient.Weigh(data, rating.Factors.Select(rated => rated.Factor), calculation);
        var capped = capping?.Apply(data, calculation.Aside()) ?? data;
        var scorer = new RatingScorer(rating, data, calculation);
        double exposure = data.Exposure.Sum();
        double cost = data.Perils.Sum(Cost);
        var year = new YearOfClaims(data, years);
        Loading[] shared =
        [
            new(StepKind.Reinsurance, ReinsuranceMargin / year.Mean),
            new(StepKind.Safety, year.SafetyRate(Safety.Principle, Safety.Value)),
            new(StepKind.InvestmentIncome, -InvestmentIncome),
            new(StepKind.Expenses, Expenses),
        ];

        var buildUp = new BuildUp();
        List<PerilLoadings> perils = [];
        foreach (var (i, rated) in rating.Perils.Index())
        {
            double[] rates = scorer.Rates(rated.Components, null);
            double fittedCost = Cholesky.Dot(rates, weights, rates.Length);
            double cappedCost = Cost(capped.Perils[i]);
            Require.That(cappedCost > 0, "portfolio_id", $"peril '{rated.Peril}' has no cost to balance on");
            PriceSpread.Check(rated.Peril, rates, weights, cappedCost, calculation);
            Loading[] steps =
            [
                new(StepKind.Balance, Balance ? cappedCost / fittedCost - 1 : 0),
                new(StepKind.LargeLosses, Cost(data.Perils[i]) / cappedCost - 1),
                .. shared,
                new(StepKind.Tax, TaxOf(rated.Peril)),
            ];
            var loadings = new PerilLoadings(rated.Peril, [.. steps.Where(step => step.Rate != 0)]);
            buildUp.AddPeril(fittedCost / exposure, loadings);
            perils.Add(loadings);
        }

        if (!Balance)
            calculation.Warn(
                "not_balanced",
                $"The tariff is not balanced: its pure premiums are {100 * buildUp.Pure * exposure / cost:F1}% of the portfolio's cost."
            );
        var tariff = new LoadedTariff(rating, perils, coefficient);
        return new BuiltTariff(tariff, buildUp.Pure, buildUp.Total, buildUp.Parts);
    }

    private static double Cost(Peril peril) => peril.Costs?.Amounts.Sum() ?? 0;

    private static void CheckRatio(double rate, string field)
    {
        Require.NotNegative(rate, field);
        Require.That(rate <= LargestRate, field, $"is a ratio, such as 0.33, so {rate} cannot be meant");
    }

    private double TaxOf(string peril) =>
        PerilTaxes.Where(tax => Level.Equality.Equals(tax.Peril, peril)).Select(tax => tax.Rate).FirstOrDefault(Tax);

    private void CheckRating(Rating rating, RatingData data, Coefficient? coefficient)
    {
        Require.That(data.HasAmounts, "portfolio_id", "a tariff needs claim amounts for every peril");
        string[] perils = [.. data.Perils.Select(peril => peril.Name)];
        Require.That(
            rating.Perils.Select(rated => rated.Peril).SequenceEqual(perils),
            "rating",
            $"must be that of a converged model of the portfolio's perils ({string.Join(", ", perils)})"
        );
        Require.That(
            Balance || coefficient is not { Offset: false },
            "loadings.balance",
            "a tariff that is multiplied by a coefficient must be balanced with it"
        );
    }

    private void CheckRates(Rating rating)
    {
        Require.NotNegative(ReinsuranceMargin, "reinsurance_margin");
        Require.BelowOne(InvestmentIncome, "loadings.investment_income");
        CheckRatio(Tax, "loadings.tax");
        CheckRatio(Expenses, "loadings.expenses");
        Require.Distinct(PerilTaxes.Select(tax => tax.Peril), "loadings.peril_taxes");
        foreach (var (peril, rate) in PerilTaxes)
        {
            CheckRatio(rate, "loadings.peril_taxes");
            bool isRated = rating.Perils.Any(rated => Level.Equality.Equals(rated.Peril, peril));
            Require.That(isRated, "loadings.peril_taxes", $"there is no peril '{peril}'");
        }
    }
}
