namespace Ratewright.Reporting;

/// <summary>The steps that work on the sum of the perils, in the rater.</summary>
/// <param name="coefficient">The policy's bonus-malus coefficient as a ratio.</param>
/// <param name="currentPremium">A renewal's premium in force for a year, or 0 for new business.</param>
internal sealed class RaterPolicySteps(RaterSheets sheets, string isPriced, string coefficient, string currentPremium)
{
    private readonly Dictionary<Formula.Figure, string> _cellOfFigure = [];
    private string _amount = "";
    private string _newBusiness = "";

    /// <param name="perils">The cells of their amounts.</param>
    /// <returns>What the steps together multiply that sum by.</returns>
    public string Add(IReadOnlyList<PolicyStep> steps, IEnumerable<string> perils)
    {
        Formula.Figure[] figures = [.. steps.SelectMany(step => step.After.Figures)];
        if (figures.Length > 0)
            sheets.Tables.AddHeading("Policy-level adjustments", "", "Figure");
        foreach (var figure in figures)
            _cellOfFigure[figure] = sheets.Tables.Cell(
                'C',
                sheets.Tables.Add(Words.Capital(figure.Name), null, figure.Value)
            );

        sheets.Steps.AddHeading("Policy-level adjustments, for a year", "", "Multiplier", "Amount", "");
        string sum = _amount = _newBusiness = AddRow("Sum of the perils", $"SUM({string.Join(',', perils)})");
        foreach (var step in steps)
        {
            string after = step.IsForRenewals
                ? $"IF({currentPremium}>0,{Spell(step.After)},{_amount})"
                : Spell(step.After);
            string before = _amount;
            _amount = AddRow(StepWords.Title(step), after);
            sheets.Steps.Set('C', sheets.Steps.Next - 1, IfPriced($"{_amount}/{before}"));
            if (!step.IsForRenewals)
                _newBusiness = _amount;
        }

        return $"{_amount}/{sum}";
    }

    private Styled IfPriced(string formula) => new(new Live($"IF({isPriced},{formula},\"\")"), Look.Ratio);

    private string AddRow(string label, string amount) =>
        sheets.Steps.Cell('D', sheets.Steps.Add(label, null, null, IfPriced(amount)));

    private string Spell(Formula formula) =>
        formula switch
        {
            Formula.Constant constant => $"{constant.Value:R}",
            Formula.Figure figure => _cellOfFigure[figure],
            Formula.Input { Which: PolicyInput.Amount } => _amount,
            Formula.Input { Which: PolicyInput.Coefficient } => coefficient,
            Formula.Input { Which: PolicyInput.CurrentPremium } => currentPremium,
            Formula.Input => _newBusiness,
            Formula.Operation(Operator.Lesser, var left, var right) => $"MIN({Spell(left)},{Spell(right)})",
            Formula.Operation(Operator.Greater, var left, var right) => $"MAX({Spell(left)},{Spell(right)})",
            Formula.Operation(var operation, var left, var right) => $"({Spell(left)}{operation.Sign()}{Spell(right)})",
            _ => throw new ArgumentOutOfRangeException(nameof(formula)),
        };
}
