namespace Ratewright.Tariff.Engine;

/// <summary>The parts of a mean premium, each per year on risk and summed over the perils.</summary>
internal sealed class BuildUp
{
    private static readonly StepKind[] PureKinds = [StepKind.Base, StepKind.LargeLosses];

    private static readonly StepKind[] Order =
    [
        .. PureKinds,
        StepKind.Reinsurance,
        StepKind.Safety,
        StepKind.InvestmentIncome,
        StepKind.Expenses,
        StepKind.Tax,
    ];

    private readonly Dictionary<StepKind, double> _amounts = [];

    public double Pure => PureKinds.Sum(_amounts.GetValueOrDefault);

    public double Total => Parts.Sum(part => part.Amount);

    public PremiumPart[] Parts =>
        [.. Order.Where(_amounts.ContainsKey).Select(kind => new PremiumPart(kind, _amounts[kind]))];

    /// <summary>Adds a peril's fitted cost, and what each loading adds to it. The balance counts with the cost.</summary>
    public void AddPeril(double fittedCost, PerilLoadings loadings)
    {
        double amount = fittedCost;
        Add(StepKind.Base, amount);
        foreach (var (step, multiplier) in loadings.Multipliers())
        {
            Add(step.Kind == StepKind.Balance ? StepKind.Base : step.Kind, amount * (multiplier - 1));
            amount *= multiplier;
        }
    }

    private void Add(StepKind kind, double amount) => _amounts[kind] = _amounts.GetValueOrDefault(kind) + amount;
}
