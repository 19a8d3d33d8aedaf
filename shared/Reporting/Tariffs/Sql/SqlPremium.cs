namespace Ratewright.Reporting;

/// <summary>From the perils' costs to a year's premium in SQL: their loadings, the policy's steps, and tax.</summary>
/// <param name="coefficient">The policy's bonus-malus coefficient as a ratio, or 1.</param>
/// <param name="currentPremium">A renewal's annual premium before tax; null to price new business only.</param>
internal sealed class SqlPremium(PolicySteps steps, SqlRating charged, string coefficient, string? currentPremium)
{
    private const string Loaded = "loaded";

    private readonly PolicyStep[] _steps =
    [
        .. steps.Taken.Where(step => currentPremium is not null || !step.IsForRenewals),
    ];

    /// <summary>The whole premium; NULL if the tables give none.</summary>
    public string Total => string.Join(" + ", charged.Perils.Select(Of));

    /// <summary>One peril's part of it: its share of the amount after the policy's steps, with its tax.</summary>
    public string Of(RatedPeril peril) =>
        $"{charged.Cost(peril)} * {Sql.Number(peril.Steps.BeforePolicyOverFitted * peril.Steps.AfterPolicy)} * "
        + $"{AmountAfter(_steps.Length)} / NULLIF({Loaded}, 0)";

    public void AddStages(SqlQuery query)
    {
        var amounts = charged.Perils.Select(peril =>
            $"{charged.Cost(peril)} * {Sql.Number(peril.Steps.BeforePolicyOverFitted)}"
        );
        query.AddStage(
            "loaded",
            "The perils' costs with their own loadings",
            new SqlColumn(Loaded, string.Join("\n+ ", amounts))
        );
        foreach (var (place, step) in _steps.Index())
        {
            string before = AmountAfter(place);
            string after = Spell(step.After, before);
            if (step.IsForRenewals)
                after = Sql.Case([($"{currentPremium} IS NULL", before)], after);
            query.AddStage("step", StepWords.Title(step), new SqlColumn(AmountAfter(place + 1), after));
        }
    }

    private static string AmountAfter(int steps) => steps == 0 ? Loaded : $"amount_{steps}";

    private string Spell(Formula formula, string amount) =>
        formula switch
        {
            Formula.Constant constant => Sql.Number(constant.Value),
            Formula.Figure figure => Sql.Number(figure.Value),
            Formula.Input { Which: PolicyInput.Amount } => amount,
            Formula.Input { Which: PolicyInput.Coefficient } => coefficient,
            Formula.Input { Which: PolicyInput.CurrentPremium } => currentPremium!,
            Formula.Input => AmountAfter(_steps.Count(step => !step.IsForRenewals)),
            Formula.Operation operation => Spell(
                operation.Operator,
                Spell(operation.Left, amount),
                Spell(operation.Right, amount)
            ),
            _ => throw new ArgumentOutOfRangeException(nameof(formula)),
        };

    // The databases share no function for the lesser of two. An amount that is NULL stays so.
    private static string Spell(Operator operation, string left, string right) =>
        operation switch
        {
            Operator.Lesser => $"CASE WHEN {left} > {right} THEN {right} ELSE {left} END",
            Operator.Greater => $"CASE WHEN {left} < {right} THEN {right} ELSE {left} END",
            _ => $"({left} {operation.Sign()} {right})",
        };
}
