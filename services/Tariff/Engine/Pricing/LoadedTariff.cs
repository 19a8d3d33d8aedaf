namespace Ratewright.Tariff.Engine;

/// <summary>A step in the making of a price.</summary>
public enum StepKind
{
    Base = 1,
    Relativity,
    Balance,
    LargeLosses,
    Reinsurance,
    Safety,
    InvestmentIncome,
    Expenses,
    Tax,
    Coefficient,
    Exposure,
}

/// <summary>Balance, large losses and tax multiply the running amount by 1 + rate. The others add rate × pure premium.</summary>
public sealed record Loading(StepKind Kind, double Rate)
{
    /// <summary>The step is part of the pure premium.</summary>
    internal bool IsPure => Kind is StepKind.Balance or StepKind.LargeLosses;

    internal bool IsLoading => Kind is >= StepKind.Balance and <= StepKind.Tax;

    internal bool IsOnRunningAmount => IsPure || Kind == StepKind.Tax;
}

/// <summary>The steps from one peril's fitted cost to its premium, in order.</summary>
public sealed record PerilLoadings(string Peril, IReadOnlyList<Loading> Steps)
{
    /// <summary>What each step multiplies the running amount by.</summary>
    /// <exception cref="InputException">The steps are out of order, or make a price that is not positive.</exception>
    internal (Loading Step, double Multiplier)[] Multipliers()
    {
        List<(Loading Step, double Multiplier)> multipliers = [];
        double amountOverPure = 1;
        foreach (var step in Steps)
        {
            Require.That(step.IsLoading, "loadings", $"{step.Kind} is no loading");
            Require.That(
                !step.IsPure || amountOverPure == 1,
                "loadings",
                "balance and large losses make the pure premium, so they come first"
            );
            double multiplier = 1 + (step.IsOnRunningAmount ? step.Rate : step.Rate / amountOverPure);
            Require.That(
                multiplier > 0 && double.IsFinite(multiplier),
                "loadings",
                $"{step.Kind} at {step.Rate} leaves no positive price"
            );
            if (!step.IsPure)
                amountOverPure *= multiplier;
            multipliers.Add((step, multiplier));
        }

        return [.. multipliers];
    }
}

/// <summary>Everything needed to price a policy.</summary>
/// <param name="Loadings">For each peril of the rating, in its order.</param>
/// <param name="Coefficient">Present if the tariff was balanced with a bonus-malus coefficient.</param>
public sealed record LoadedTariff(Rating Rating, IReadOnlyList<PerilLoadings> Loadings, Coefficient? Coefficient);
