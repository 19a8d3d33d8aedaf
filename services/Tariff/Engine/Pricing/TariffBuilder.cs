namespace Ratewright.Tariff.Engine.Pricing;

/// <summary>Balances a rating on a portfolio, and loads it.</summary>
internal sealed class TariffBuilder(Loadings loadings, TariffBasis basis, Calculation calculation)
{
    /// <summary>
    /// Beyond this share of the exposure at the minimum premium, the rating factors hardly matter.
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
        var fittedCosts = new double[rating.Perils.Count];
        var perils = new PerilLoadings[rating.Perils.Count];
        foreach (var (i, rated) in rating.Perils.Index())
            (perils[i], fittedCosts[i]) = Load(rated, i, scorer, weights, Cost(capped.Perils[i]));

        var commercial = loadings.Commercial == CommercialLoadings.None ? null : loadings.Commercial;
        var tariff = new LoadedTariff(rating, perils, coefficient) { Commercial = commercial, Covers = basis.Covers };
        return Describe(tariff, fittedCosts);
    }

    private static double Cost(Peril peril) => peril.Costs?.Amounts.Sum() ?? 0;

    /// <summary>One peril's steps, and its fitted cost on the portfolio before them.</summary>
    /// <param name="weights">Each row's exposure, times its coefficient if there is one.</param>
    private (PerilLoadings Loadings, double FittedCost) Load(
        PerilRating rated,
        int place,
        RatingScorer scorer,
        double[] weights,
        double cappedCost
    )
    {
        var peril = Data.Perils[place];
        double[] held = peril.Held(weights);
        double[] rates = scorer.Rates(rated.Components[0]);
        double? claimsBalance = ClaimsBalance(rated.Components[0], rates, held, peril);
        rates = scorer.Rates(rated.Components.Skip(1), rates);
        double fittedCost = Vectors.Dot(rates, held);
        Require.That(cappedCost > 0, "portfolio_id", $"peril '{rated.Peril}' has no cost to balance on");
        PriceSpread.Check(rated.Peril, rates, held, cappedCost, calculation);

        Loading[] steps =
        [
            new(StepKind.Balance, loadings.Balance ? cappedCost / fittedCost - 1 : 0),
            new(StepKind.LargeLosses, Cost(peril) / cappedCost - 1),
            .. ToPricedCost(basis.Levels[place]),
            .. LoadingsOf(rated.Peril),
            new(StepKind.Tax, loadings.TaxOf(rated.Peril)),
        ];
        Loading[] taken = Array.FindAll(steps, step => step.Rate != 0);
        return (new PerilLoadings(rated.Peril, taken) { ClaimsBalance = claimsBalance }, fittedCost);
    }

    private void Check(Rating rating)
    {
        Require.That(Data.HasAmounts, "portfolio_id", "a tariff needs claim amounts for every peril");
        string[] perils = [.. Data.Perils.Select(peril => peril.Name)];
        Require.That(
            Data.HasPerilsOf(rating) && rating.Perils.All(rated => rated.Components.Count > 0),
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

    private static Loading[] ToPricedCost(PerilLevel level) =>
        [
            new(StepKind.LateClaims, level.LateClaims - 1),
            new(StepKind.FrequencyTrend, level.FrequencyTrend - 1),
            new(StepKind.Recoveries, level.NetOfRecoveries - 1),
        ];

    /// <summary>What is added to a peril's pure premium, each as a share of it.</summary>
    private Loading[] LoadingsOf(string peril)
    {
        var own = loadings.OwnOf(peril);
        double margin = loadings.IsReinsured(peril)
            ? loadings.ReinsuranceMargin / basis.Year.Of(loadings.IsReinsured).Mean
            : 0;
        var atRisk = own?.Safety is null ? basis.Year : basis.Year.Of(name => name == peril);
        var (principle, value) = own?.Safety ?? loadings.Safety;
        return
        [
            new(StepKind.Reinsurance, margin),
            new(StepKind.Safety, new SafetyLoading(atRisk, Data.HidesSingleClaims, calculation).Rate(principle, value)),
            new(StepKind.InvestmentIncome, -(own?.InvestmentIncome ?? loadings.InvestmentIncome)),
            new(StepKind.Expenses, own?.Expenses ?? loadings.Expenses),
        ];
    }

    /// <summary>
    /// A GLM's frequencies sum to the claims, unless a coefficient multiplies them or some claims are of policies
    /// without the cover. Those of the 1971 model never do.
    /// </summary>
    /// <returns>Null if the frequencies need no balance.</returns>
    private double? ClaimsBalance(Component first, double[] frequencies, double[] weights, Peril peril)
    {
        if (first.Response != Response.Frequency || !loadings.Balance)
            return null;
        if (first.Link == Link.LogOnePlus || peril.Holders is not null)
            return peril.Costs!.Counts.Total() / Vectors.Dot(frequencies, weights);
        if (basis.Coefficient is { Offset: false })
            return Vectors.Dot(frequencies, Data.Exposure) / Vectors.Dot(frequencies, weights);
        return null;
    }

    private BuiltTariff Describe(LoadedTariff tariff, double[] fittedCosts)
    {
        double exposure = Data.Exposure.Total();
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
            WarnOfOffBalance(buildUp.Pure * exposure);

        return new BuiltTariff(tariff, buildUp.Pure, buildUp.Total, buildUp.Parts);
    }

    private void WarnOfOffBalance(double purePremium)
    {
        double cost = Data.Perils.Zip(basis.Levels, (peril, level) => Cost(peril) * level.OnCost).Sum();
        double share = purePremium / cost;
        calculation.Warn(
            "not_balanced",
            $"The tariff is not balanced: its pure premiums are {100 * share:F1}% of the portfolio's cost. Leave out "
                + "loadings.balance: false to correct the off-balance."
        );
    }

    private void WarnIfMostlyAtMinimum(PortfolioPrices prices, double exposure)
    {
        bool IsAtMinimum(int row) =>
            prices.IsInsured(row)
            && prices.Commercial.BeforeMinimum(prices.Loaded[row]) < prices.Commercial.MinimumPremium;

        double share = Data.Exposure.Where((_, row) => IsAtMinimum(row)).Sum() / exposure;
        if (share > MostlyAtMinimum)
            calculation.Warn(
                "mostly_minimum_premium",
                $"{100 * share:F0}% of the exposure pays the minimum premium, whatever its risk. "
                    + "Check that loadings.minimum_premium is an annual amount before tax."
            );
    }
}
