namespace Ratewright.Tariff.Engine;

/// <summary>
/// The loadings of a whole policy, as opposed to those of each peril. Amounts are for a year and before tax.
/// </summary>
/// <param name="FixedExpense">The bonus-malus coefficient does not multiply it.</param>
/// <param name="Commission">A share of the premium.</param>
public sealed record CommercialLoadings(double FixedExpense, double Commission, double MinimumPremium)
{
    internal static CommercialLoadings None { get; } = new(0, 0, 0);

    /// <param name="loaded">The perils' loaded amounts, times the coefficient.</param>
    internal double BeforeMinimum(double loaded) => (loaded + FixedExpense) / (1 - Commission);

    /// <inheritdoc cref="BeforeMinimum"/>
    internal double Premium(double loaded) => Math.Max(MinimumPremium, BeforeMinimum(loaded));

    internal void Check(string field)
    {
        Require.NotNegative(FixedExpense, $"{field}.fixed_expense");
        Require.NotNegative(MinimumPremium, $"{field}.minimum_premium");
        Require.That(
            Commission is >= 0 and < 1,
            $"{field}.commission",
            $"is a share of the premium, such as 0.2, so {Commission} cannot be meant"
        );
    }
}

/// <summary>How far a renewal's premium may move from its current one. A null is no limit.</summary>
/// <param name="Scale">
/// Multiplies the new premium first, so that the limits leave the portfolio's total as it is.
/// </param>
public sealed record ChangeLimits(double? MaxIncrease, double? MaxDecrease, double Scale = 1)
{
    /// <summary>A larger limit must have been written in per cent.</summary>
    private const double LargestIncrease = 3;

    /// <summary>The most that a renewal pays for each unit of its current premium.</summary>
    internal double Ceiling => 1 + (MaxIncrease ?? double.PositiveInfinity);

    /// <summary>The least.</summary>
    internal double Floor => 1 - (MaxDecrease ?? 1);

    internal double Hold(double premium, double current) => Math.Clamp(premium, Floor * current, Ceiling * current);

    /// <summary>What a renewal pays.</summary>
    internal double Apply(double newPremium, double current) => Hold(Scale * newPremium, current);

    internal void Check(string field)
    {
        Require.Positive(Scale, $"{field}.scale");
        Require.That(
            MaxIncrease is null or (>= 0 and <= LargestIncrease),
            $"{field}.max_increase",
            $"is a share of the current premium, such as 0.15, so {MaxIncrease} cannot be meant"
        );
        Require.That(
            MaxDecrease is null or (>= 0 and < 1),
            $"{field}.max_decrease",
            $"is a share of the current premium without a sign, such as 0.10, so {MaxDecrease} cannot be meant"
        );
    }
}

/// <summary>What a quote gives beside the risk.</summary>
/// <param name="CurrentPremium">A renewal's, for those years.</param>
internal readonly record struct Cover(double? Coefficient, double Years, double? CurrentPremium)
{
    /// <summary>A yearly figure for this cover.</summary>
    public double Times(double yearly) => yearly * (Coefficient ?? 1) * Years;
}

/// <summary>
/// The steps that work on the sum of the perils: the coefficient, the commercial loadings and a renewal's limits.
/// </summary>
internal sealed class PolicySteps
{
    /// <summary>The most steps that any policy has.</summary>
    public const int Most = 6;

    private readonly CommercialLoadings _commercial;
    private readonly ChangeLimits? _limits;

    /// <exception cref="InputException">A loading or limit is out of range.</exception>
    public PolicySteps(CommercialLoadings? commercial, ChangeLimits? limits)
    {
        commercial?.Check("commercial");
        limits?.Check("limits");
        _commercial = commercial ?? CommercialLoadings.None;
        _limits = limits;
        Count = commercial is null && limits is null ? 1 : Most;
    }

    /// <summary>The most steps that a policy has under this tariff.</summary>
    public int Count { get; }

    /// <summary>
    /// Works out one policy's steps. A minimum or a limit that does not bind is a step that multiplies by 1.
    /// </summary>
    /// <param name="loaded">The sum of the perils' amounts for a year.</param>
    /// <returns>How many steps were written.</returns>
    public int Write(double loaded, Cover cover, Span<Multiplier> steps)
    {
        int count = 0;
        if (cover.Coefficient is { } coefficient)
        {
            steps[count++] = new Multiplier(StepKind.Coefficient, coefficient);
            loaded *= coefficient;
        }

        double premium = _commercial.Premium(loaded);
        if (_commercial.FixedExpense > 0)
            steps[count++] = new Multiplier(StepKind.FixedExpense, 1 + _commercial.FixedExpense / loaded);
        if (_commercial.Commission > 0)
            steps[count++] = new Multiplier(StepKind.Commission, 1 / (1 - _commercial.Commission));
        if (_commercial.MinimumPremium > 0)
            steps[count++] = new Multiplier(StepKind.MinimumPremium, premium / _commercial.BeforeMinimum(loaded));

        if (_limits is not null && cover is { CurrentPremium: { } current, Years: > 0 })
        {
            double scaled = _limits.Scale * premium;
            double held = _limits.Hold(scaled, current / cover.Years);
            steps[count++] = new Multiplier(StepKind.RenewalScale, _limits.Scale);
            steps[count++] = new Multiplier(StepKind.ChangeLimit, held / scaled);
        }

        return count;
    }
}
