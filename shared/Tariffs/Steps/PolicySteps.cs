namespace Ratewright.Tariffs;

/// <summary>The steps that work on the sum of a policy's perils, in their order.</summary>
internal sealed class PolicySteps
{
    /// <summary>Each gives a tariff's step, or null. Those for renewals alone come last.</summary>
    private static readonly Func<LoadedTariff, PolicyStep?>[] Order =
    [
        CoefficientStep.Of,
        FixedExpenseStep.Of,
        PremiumSharesStep.Of,
        MinimumPremiumStep.Of,
        RenewalScaleStep.Of,
        ChangeLimitStep.Of,
        NewBusinessCeilingStep.Of,
    ];

    private readonly PolicyStep[] _taken;

    /// <exception cref="InputException">A loading or limit is out of range.</exception>
    public PolicySteps(LoadedTariff tariff)
    {
        tariff.Commercial?.Check("commercial");
        tariff.Limits?.Check("limits");
        Stated = [.. Order.Select(stepOf => stepOf(tariff)).OfType<PolicyStep>()];
        _taken = [.. Stated.Where(step => !step.IsIdle)];
    }

    /// <summary>The steps that a price takes.</summary>
    public IReadOnlyList<PolicyStep> Taken => _taken;

    /// <summary>Those, and the idle ones.</summary>
    public IReadOnlyList<PolicyStep> Stated { get; }

    /// <summary>
    /// Works out one policy's steps. A minimum or a limit that does not bind is a step that multiplies by 1.
    /// </summary>
    /// <param name="loaded">The sum of the perils' amounts for a year.</param>
    /// <returns>How many steps were written.</returns>
    public int Write(double loaded, in QuoteTerms terms, Span<Multiplier> steps)
    {
        double? current = terms.AnnualCurrentPremium;
        var policy = new PolicyAmounts(loaded, terms.Coefficient ?? 1, current ?? double.NaN, NewBusiness: loaded);
        int count = 0;
        foreach (var step in _taken)
        {
            if (step.IsForRenewals && current is null)
                break;
            steps[count++] = new Multiplier(step.Kind, step.Take(ref policy));
            if (!step.IsForRenewals)
                policy.NewBusiness = policy.Amount;
        }

        return count;
    }
}
