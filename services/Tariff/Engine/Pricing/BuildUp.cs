namespace Ratewright.Tariff.Engine.Pricing;

/// <summary>The parts of a mean premium, each per year on risk and summed over the perils.</summary>
internal sealed class BuildUp
{
    private static readonly StepKind[] PureKinds =
    [
        StepKind.Base,
        StepKind.LargeLosses,
        StepKind.LateClaims,
        StepKind.FrequencyTrend,
        StepKind.Recoveries,
    ];

    private static readonly StepKind[] Order =
    [
        .. PureKinds,
        StepKind.Reinsurance,
        StepKind.Safety,
        StepKind.InvestmentIncome,
        StepKind.Expenses,
        StepKind.FixedExpense,
        StepKind.Commission,
        StepKind.VariableExpense,
        StepKind.Profit,
        StepKind.MinimumPremium,
        StepKind.Tax,
    ];

    private readonly Dictionary<StepKind, double> _amounts = [];

    public double Pure => PureKinds.Sum(_amounts.GetValueOrDefault);

    public double Total => Parts.Sum(part => part.Amount);

    public PremiumPart[] Parts =>
        [.. Order.Where(_amounts.ContainsKey).Select(kind => new PremiumPart(kind, _amounts[kind]))];

    /// <summary>
    /// Adds a peril's fitted cost, and what each loading adds to it. The balance counts with the cost.
    /// </summary>
    public void AddPeril(double fittedCost, PerilSteps steps)
    {
        double amount = fittedCost;
        Add(StepKind.Base, amount);
        foreach (var (kind, multiplier) in steps.All)
        {
            Add(kind == StepKind.Balance ? StepKind.Base : kind, amount * (multiplier - 1));
            amount *= multiplier;
        }
    }

    /// <summary>
    /// Adds the whole policy's loadings, and the tax on them. The minimum differs by row, so they are summed over the
    /// rows.
    /// </summary>
    public void AddCommercial(CommercialLoadings commercial, PortfolioPrices prices)
    {
        double years = prices.Exposure.Total();
        double insuredYears = 0;
        double commission = 0;
        double variableExpense = 0;
        double profit = 0;
        double toMinimum = 0;
        double tax = 0;
        foreach (var (row, exposure) in prices.Exposure.Index().Where(row => prices.IsInsured(row.Index)))
        {
            double loaded = prices.Loaded[row];
            double beforeMinimum = commercial.BeforeMinimum(loaded);
            double premium = commercial.Premium(loaded);
            insuredYears += exposure;
            commission += exposure * commercial.Commission * beforeMinimum;
            variableExpense += exposure * commercial.VariableExpense * beforeMinimum;
            profit += exposure * commercial.Profit * beforeMinimum;
            toMinimum += exposure * (premium - beforeMinimum);
            tax += exposure * (premium - loaded) * prices.Tax[row] / loaded;
        }

        AddUnlessZero(StepKind.FixedExpense, commercial.FixedExpense * (insuredYears / years));
        AddUnlessZero(StepKind.Commission, commission / years);
        AddUnlessZero(StepKind.VariableExpense, variableExpense / years);
        AddUnlessZero(StepKind.Profit, profit / years);
        AddUnlessZero(StepKind.MinimumPremium, toMinimum / years);
        AddUnlessZero(StepKind.Tax, tax / years);
    }

    private void AddUnlessZero(StepKind kind, double amount)
    {
        if (amount != 0)
            Add(kind, amount);
    }

    private void Add(StepKind kind, double amount) => _amounts[kind] = _amounts.GetValueOrDefault(kind) + amount;
}
