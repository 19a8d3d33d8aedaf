namespace Ratewright.Reporting;

/// <summary>A step of the whole policy as a sentence with its arithmetic.</summary>
internal static class StepWords
{
    public static string Of(PolicyStep step)
    {
        string scope = step.IsForRenewals ? ", for renewals only" : "";
        return $"{Title(step)}{scope}: take {Spell(step.After, isInner: false)}.";
    }

    public static string Title(PolicyStep step) =>
        step.Kind switch
        {
            Tariff.Engine.StepKind.RenewalScale => "Rebalancing factor",
            Tariff.Engine.StepKind.ChangeLimit => "Cap and floor",
            var kind => Words.Capital(Words.Of(kind)),
        };

    private static string Spell(Formula formula, bool isInner = true) =>
        formula switch
        {
            Formula.Constant constant => $"{constant.Value}",
            Formula.Figure figure => $"{figure.Value:#,0.######}",
            Formula.Input { Which: PolicyInput.Amount } => "the amount so far",
            Formula.Input { Which: PolicyInput.Coefficient } => "the bonus-malus coefficient",
            Formula.Input { Which: PolicyInput.CurrentPremium } => "the expiring premium",
            Formula.Input => "the new-business premium",
            Formula.Operation(Operator.Lesser, var left, var right) =>
                $"{Spell(left, isInner: false)}, but at most {Spell(right, isInner: false)}",
            Formula.Operation(Operator.Greater, var left, var right) =>
                $"{Spell(left, isInner: false)}, but at least {Spell(right, isInner: false)}",
            Formula.Operation operation => isInner ? $"({Arithmetic(operation)})" : Arithmetic(operation),
            _ => throw new ArgumentOutOfRangeException(nameof(formula)),
        };

    // A run of subtractions needs no brackets of its own.
    private static string Arithmetic(Formula.Operation operation)
    {
        bool continuesRun =
            operation is { Operator: Operator.Minus, Left: Formula.Operation { Operator: Operator.Minus } };
        char sign = operation.Operator switch
        {
            Operator.Times => '×',
            Operator.Minus => '−',
            var other => other.Sign(),
        };
        return $"{Spell(operation.Left, !continuesRun)} {sign} {Spell(operation.Right, isInner: true)}";
    }
}
