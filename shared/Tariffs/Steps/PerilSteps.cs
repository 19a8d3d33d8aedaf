namespace Ratewright.Tariffs;

/// <summary>What one step multiplies the running amount by.</summary>
internal readonly record struct Multiplier(StepKind Kind, double Value);

/// <summary>One peril's loadings as multipliers, in the three runs in which a price takes them.</summary>
/// <param name="ToPure">From the fitted cost to the pure premium.</param>
/// <param name="ToLoaded">From there to the amount that the whole policy's steps work on.</param>
/// <param name="AfterPolicySteps">Tax, in a tariff with commercial loadings or limits, which are before tax.</param>
/// <param name="OnClaims">From the fitted frequency to the claims expected.</param>
internal sealed record PerilSteps(
    Multiplier[] ToPure,
    Multiplier[] ToLoaded,
    Multiplier[] AfterPolicySteps,
    double OnClaims
)
{
    /// <summary>The loadings as the tariff states them, one for each multiplier and in their order.</summary>
    public required IReadOnlyList<Loading> Stated { get; init; }

    /// <summary>The steps that come before those of the whole policy.</summary>
    public int EarlyCount => ToPure.Length + ToLoaded.Length;

    public int Count => ToPure.Length + ToLoaded.Length + AfterPolicySteps.Length;

    public IEnumerable<Multiplier> All => [.. ToPure, .. ToLoaded, .. AfterPolicySteps];

    /// <summary>The pure premium over the fitted cost.</summary>
    public double PureOverFitted => Product(ToPure);

    /// <summary>The amount before tax over the pure premium.</summary>
    public double LoadedOverPure => Product(ToLoaded.Where(step => step.Kind != StepKind.Tax));

    /// <summary>The amount that the whole policy's steps work on, over the fitted cost.</summary>
    public double BeforePolicyOverFitted => Product(ToPure) * Product(ToLoaded);

    /// <summary>What the steps that wait for those of the whole policy multiply by.</summary>
    public double AfterPolicy => Product(AfterPolicySteps);

    public double TaxRate => Product(All.Where(step => step.Kind == StepKind.Tax)) - 1;

    /// <exception cref="InputException">The loadings do not match the perils, or make no price.</exception>
    public static PerilSteps[] ByPeril(Rating rating, IReadOnlyList<PerilLoadings> loadings, LoadedTariff tariff)
    {
        var rated = rating.Perils.Select(peril => peril.Peril);
        Require.That(
            loadings.Count > 0 && rated.SequenceEqual(loadings.Select(peril => peril.Peril)),
            "loadings",
            "a tariff needs at least one peril, and loadings for each in order"
        );
        return [.. loadings.Select(peril => Of(peril, tariff))];
    }

    /// <exception cref="InputException">The steps are out of order, or make a price that is not positive.</exception>
    public static PerilSteps Of(PerilLoadings loadings, LoadedTariff tariff)
    {
        Multiplier[] all = Multipliers(loadings.Steps);
        int pureSteps = Array.FindLastIndex([.. loadings.Steps], step => step.IsPure) + 1;
        int stepsBeforeTax = pureSteps + all.Skip(pureSteps).TakeWhile(step => step.Kind != StepKind.Tax).Count();
        int earlySteps = tariff.TaxComesLast ? stepsBeforeTax : all.Length;
        Require.That(
            all[earlySteps..].All(step => step.Kind == StepKind.Tax),
            "loadings",
            "tax comes last in a tariff with commercial loadings or limits"
        );
        return new PerilSteps(
            all[..pureSteps],
            all[pureSteps..earlySteps],
            all[earlySteps..],
            ClaimsFactor(loadings, all, tariff)
        )
        {
            Stated = loadings.Steps,
        };
    }

    private static double Product(IEnumerable<Multiplier> steps) =>
        steps.Aggregate(1.0, (product, step) => product * step.Value);

    private static double ClaimsFactor(PerilLoadings loadings, Multiplier[] steps, LoadedTariff tariff)
    {
        double Of(StepKind kind) => Product(steps.Where(step => step.Kind == kind));

        // The first format stores one balance. With a coefficient, nearly all of it corrects the number of claims.
        double presumed = tariff.Coefficient is { Offset: false } ? Of(StepKind.Balance) : 1;
        double balance = Require.Positive(loadings.ClaimsBalance ?? presumed, "loadings.claims_balance");
        return balance * Product(steps.Where((_, place) => loadings.Steps[place].MovesClaims));
    }

    private static Multiplier[] Multipliers(IReadOnlyList<Loading> steps)
    {
        List<Multiplier> multipliers = [];
        double amountOverPure = 1;
        foreach (var step in steps)
        {
            Require.That(step.IsLoading, "loadings", $"{step.Kind} is not a loading");
            Require.That(
                !step.IsPure || amountOverPure == 1,
                "loadings",
                "balance, large losses, IBNR claims, the frequency trend and recoveries make the pure premium, "
                    + "so they come first"
            );
            double multiplier = 1 + (step.IsOnRunningAmount ? step.Rate : step.Rate / amountOverPure);
            Require.That(
                multiplier > 0 && double.IsFinite(multiplier),
                "loadings",
                $"{step.Kind} at {step.Rate} leaves no positive price"
            );
            if (!step.IsPure)
                amountOverPure *= multiplier;
            multipliers.Add(new Multiplier(step.Kind, multiplier));
        }

        return [.. multipliers];
    }
}
