using System.Runtime.CompilerServices;

namespace Ratewright.Tariffs;

/// <summary>A step that works on the sum of a policy's perils, for a year and before tax.</summary>
/// <param name="After">The amount after it.</param>
internal sealed record PolicyStep(StepKind Kind, Formula After)
{
    private readonly Formula _folded = After.Folded();

    // Most steps are one operation on the amount, which a quote then shows with the tariff's own figure.
    private readonly Formula.Operation? _onAmount =
        After.Folded() is Formula.Operation operation && operation.Left == Formula.Amount ? operation : null;

    /// <summary>A policy without a current premium passes it by.</summary>
    public bool IsForRenewals { get; init; }

    /// <summary>Its figure is 0, so that only a comparison of tariffs shows it.</summary>
    public bool IsIdle { get; init; }

    /// <summary>For a step without a figure: its name, and what someone who prices by hand does.</summary>
    public (string Name, string Use)? Instruction { get; init; }

    /// <summary>Moves a policy's amount on.</summary>
    /// <returns>What the step multiplied it by.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Take(ref PolicyAmounts policy)
    {
        double before = policy.Amount;
        if (_onAmount is null)
        {
            policy.Amount = _folded.Evaluate(policy);
            return policy.Amount / before;
        }

        double operand = _onAmount.Right.Evaluate(policy);
        policy.Amount = _onAmount.On(before, operand);
        return _onAmount.Operator switch
        {
            Operator.Times => operand,
            Operator.Over => 1 / operand,
            Operator.Plus => 1 + operand / before,
            _ => policy.Amount / before,
        };
    }
}
