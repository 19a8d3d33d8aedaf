namespace Ratewright.Tariff.Engine;

/// <summary>The experience that a tariff is balanced on.</summary>
/// <param name="Data">With its costs projected and uncapped.</param>
/// <param name="Years">The length of the experience.</param>
internal sealed record TariffBasis(RatingData Data, double Years, Capping? Capping, Coefficient? Coefficient)
{
    /// <summary>The projection's factor on the number of claims.</summary>
    public double FrequencyFactor { get; init; } = 1;
}

/// <summary>Balances a rating on a portfolio, and loads it.</summary>
internal sealed class TariffBuilder(Loadings loadings, TariffBasis basis, Calculation calculation)
{
    /// <summary>
    /// Beyond this share of the exposure at the minimum premium, the factors have lost most of their say.
    /// </summary>
    private const double MostlyAtMinimum = 0.5;

    private RatingData Data => basis.Data;

    /// <exception cref="InputException">
    /// A rate is out of range, or the rating does not price this portfolio's perils.
    /// </exception>
    public BuiltTariff Build(Rating rating)
    {
        Check(rating);
        double[] weights = Data.Exposure;
        var coefficient = basis.Coefficient;
        if (coefficient is not null)
            (weights, coefficient) = coefficient.Weigh(Data, rating.Factors.Select(rated => rated.Factor), calculation);

        var capped = basis.Capping?.Apply(Data, calculation.Aside()) ?? Data;
        var scorer = new RatingScorer(rating, Data, calculation);
        Loading[] shared = SharedSteps();
        var fittedCosts = new double[rating.Perils.Count];
        var perils = new PerilLoadings[rating.Perils.Count];
        foreach (var (i, rated) in rating.Perils.Index())
        {
            double[] rates = scorer.Rates(rated.Components[0]);
            double? claimsBalance = ClaimsBalance(rated.Components[0], rates, weights, Data.Perils[i]);
            rates = scorer.Rates(rated.Components.Skip(1), rates);
            fittedCosts[i] = Total(rates, weights);

            double cappedCost = Cost(capped.Perils[i]);
            Require.That(cappedCost > 0, "portfolio_id", $"peril '{rated.Peril}' has no cost to balance on");
            PriceSpread.Check(rated.Peril, rates, weights, cappedCost, calculation);
            Loading[] steps =
            [
                new(StepKind.Balance, loadings.Balance ? cappedCost / fittedCosts[i] - 1 : 0),
                new(StepKind.LargeLosses, Cost(Data.Perils[i]) / cappedCost - 1),
                .. shared,
                new(StepKind.Tax, loadings.TaxOf(rated.Peril)),
            ];
            perils[i] = new PerilLoadings(rated.Peril, [.. steps.Where(step => step.Rate != 0)])
            {
                ClaimsBalance = claimsBalance,
            };
        }

        var commercial = loadings.Commercial == CommercialLoadings.None ? null : loadings.Commercial;
        return Describe(new LoadedTariff(rating, perils, coefficient) { Commercial = commercial }, fittedCosts);
    }

    private static double Cost(Peril peril) => peril.Costs?.Amounts.Sum() ?? 0;

    private static double Total(double[] rates, double[] weights) => Vectors.Dot(rates, weights);

    private void Check(Rating rating)
    {
        Require.That(Data.HasAmounts, "portfolio_id", "a tariff needs claim amounts for every peril");
        string[] perils = [.. Data.Perils.Select(peril => peril.Name)];
        Require.That(
            rating.Perils.Select(rated => rated.Peril).SequenceEqual(perils)
                && rating.Perils.All(rated => rated.Components.Count > 0),
            "rating",
            $"must be that of a converged model of the portfolio's perils ({string.Join(", ", perils)})"
        );
        Require.That(
            loadings.Balance || basis.Coefficient is not { Offset: false },
            "loadings.balance",
            "a tariff that is multiplied by a coefficient must be balanced with it"
        );
        loadings.Check(rating);
    }

    /// <summary>The steps that are the same for every peril.</summary>
    private Loading[] SharedSteps()
    {
        // More claims a year are the same claims in fewer years.
        var year = new YearOfClaims(Data, basis.Years / basis.FrequencyFactor);
        return
        [
            new(StepKind.FrequencyTrend, basis.FrequencyFactor - 1),
            new(StepKind.Reinsurance, loadings.ReinsuranceMargin / year.Mean),
            new(StepKind.Safety, year.SafetyRate(loadings.Safety.Principle, loadings.Safety.Value)),
            new(StepKind.InvestmentIncome, -loadings.InvestmentIncome),
            new(StepKind.Expenses, loadings.Expenses),
        ];
    }

    /// <summary>
    /// A GLM's frequencies meet the claims until a coefficient multiplies them. The 1971 model's miss them in any case.
    /// </summary>
    /// <returns>Null if the frequencies need no balance.</returns>
    private double? ClaimsBalance(Component first, double[] frequencies, double[] weights, Peril peril)
    {
        if (first.Response != Response.Frequency || !loadings.Balance)
            return null;
        if (first.Link == Link.LogOnePlus)
            return peril.Costs!.Counts.Sum(count => (double)count) / Total(frequencies, weights);
        if (basis.Coefficient is { Offset: false })
            return Total(frequencies, Data.Exposure) / Total(frequencies, weights);
        return null;
    }

    private BuiltTariff Describe(LoadedTariff tariff, double[] fittedCosts)
    {
        double exposure = Data.Exposure.Sum();
        var buildUp = new BuildUp();
        foreach (var (fittedCost, steps) in fittedCosts.Zip(tariff.StepsByPeril()))
            buildUp.AddPeril(fittedCost / exposure, steps);
        if (tariff.Commercial is { } commercial)
        {
            var prices = PortfolioPrices.Of(tariff, Data, calculation.Aside());
            buildUp.AddCommercial(commercial, prices);
            WarnIfMostlyAtMinimum(prices, exposure);
        }

        if (!loadings.Balance)
        {
            double share = buildUp.Pure * exposure / (Data.Perils.Sum(Cost) * basis.FrequencyFactor);
            calculation.Warn(
                "not_balanced",
                $"The tariff is not balanced: its pure premiums are {100 * share:F1}% of the portfolio's cost."
            );
        }

        return new BuiltTariff(tariff, buildUp.Pure, buildUp.Total, buildUp.Parts);
    }

    private void WarnIfMostlyAtMinimum(PortfolioPrices prices, double exposure)
    {
        bool IsAtMinimum(int row) =>
            prices.Commercial.BeforeMinimum(prices.Loaded[row]) < prices.Commercial.MinimumPremium;

        double share = Data.Exposure.Where((_, row) => IsAtMinimum(row)).Sum() / exposure;
        if (share > MostlyAtMinimum)
            calculation.Warn(
                "mostly_minimum_premium",
                $"{100 * share:F0}% of the exposure pays the minimum premium, whatever its risk. "
                    + "The minimum is for a year, before tax."
            );
    }
}
