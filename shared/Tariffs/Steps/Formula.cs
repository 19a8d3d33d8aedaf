using System.Runtime.CompilerServices;

namespace Ratewright.Tariffs;

/// <summary>What a policy's step may read. Amounts are for a year, and before tax.</summary>
internal enum PolicyInput
{
    /// <summary>The amount before the step.</summary>
    Amount,

    /// <summary>The bonus-malus coefficient, as a ratio.</summary>
    Coefficient,

    /// <summary>A renewal's premium in force.</summary>
    CurrentPremium,

    /// <summary>The amount before the first step that is for renewals alone.</summary>
    NewBusiness,
}

/// <summary>One policy's value of each <see cref="PolicyInput"/>.</summary>
internal record struct PolicyAmounts(double Amount, double Coefficient, double CurrentPremium, double NewBusiness)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Of(PolicyInput input) =>
        input switch
        {
            PolicyInput.Amount => Amount,
            PolicyInput.Coefficient => Coefficient,
            PolicyInput.CurrentPremium => CurrentPremium,
            _ => NewBusiness,
        };
}

internal enum Operator
{
    Plus,
    Minus,
    Times,
    Over,
    Lesser,
    Greater,
}

internal static class OperatorSigns
{
    /// <summary>For the four that are written between their operands.</summary>
    public static char Sign(this Operator operation) =>
        operation switch
        {
            Operator.Plus => '+',
            Operator.Minus => '-',
            Operator.Times => '*',
            Operator.Over => '/',
            _ => throw new ArgumentOutOfRangeException(nameof(operation)),
        };
}

/// <summary>The arithmetic of one step. A quote evaluates it, and each export spells it in its own language.</summary>
internal abstract record Formula
{
    public static Formula Amount { get; } = new Input(PolicyInput.Amount);

    public static Formula Coefficient { get; } = new Input(PolicyInput.Coefficient);

    public static Formula CurrentPremium { get; } = new Input(PolicyInput.CurrentPremium);

    public static Formula NewBusiness { get; } = new Input(PolicyInput.NewBusiness);

    /// <summary>The tariff's figures in it, from left to right.</summary>
    public IEnumerable<Figure> Figures =>
        this switch
        {
            Figure figure => [figure],
            Operation operation => operation.Left.Figures.Concat(operation.Right.Figures),
            _ => [],
        };

    public static implicit operator Formula(double value) => new Constant(value);

    public static Formula operator +(Formula left, Formula right) => new Operation(Operator.Plus, left, right);

    public static Formula operator -(Formula left, Formula right) => new Operation(Operator.Minus, left, right);

    public static Formula operator *(Formula left, Formula right) => new Operation(Operator.Times, left, right);

    public static Formula operator /(Formula left, Formula right) => new Operation(Operator.Over, left, right);

    public Formula AtMost(Formula limit) => new Operation(Operator.Lesser, this, limit);

    public Formula AtLeast(Formula limit) => new Operation(Operator.Greater, this, limit);

    /// <summary>The same formula with its constant parts worked out, which is quicker to evaluate.</summary>
    public Formula Folded() =>
        this switch
        {
            Figure figure => new Constant(figure.Value),
            Operation operation => (operation.Left.Folded(), operation.Right.Folded()) switch
            {
                (Constant left, Constant right) => new Constant(operation.On(left.Value, right.Value)),
                var (left, right) => new Operation(operation.Operator, left, right),
            },
            _ => this,
        };

    // Most parts are constants or inputs, and testing for those costs less than a call.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Evaluate(in PolicyAmounts policy) =>
        this switch
        {
            Constant constant => constant.Value,
            Input input => policy.Of(input.Which),
            Operation operation => operation.Result(policy),
            _ => ((Figure)this).Value,
        };

    internal sealed record Constant(double Value) : Formula;

    /// <summary>One of the tariff's own numbers.</summary>
    /// <param name="Name">In the exported tables.</param>
    /// <param name="Use">What someone who prices by hand does with it.</param>
    internal sealed record Figure(string Name, double Value, string Use) : Formula
    {
        /// <summary>In a comparison of two tariffs.</summary>
        public string Title { get; init; } = Name;
    }

    internal sealed record Input(PolicyInput Which) : Formula;

    internal sealed record Operation(Operator Operator, Formula Left, Formula Right) : Formula
    {
        public double Result(in PolicyAmounts policy) => On(Left.Evaluate(policy), Right.Evaluate(policy));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double On(double left, double right) =>
            Operator switch
            {
                Operator.Plus => left + right,
                Operator.Minus => left - right,
                Operator.Times => left * right,
                Operator.Over => left / right,
                Operator.Lesser => Math.Min(left, right),
                _ => Math.Max(left, right),
            };
    }
}
