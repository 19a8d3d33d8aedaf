namespace Ratewright.Reinsurance.Engine;

/// <summary>An observed claim.</summary>
/// <param name="Accident">
/// Shared by the claims of one accident in one treaty year; negative for an accident of its own.
/// </param>
public readonly record struct ObservedClaim(double Amount, int Period = 0, int Accident = -1)
{
    /// <summary>The claims that it stands for in the year being priced, beside any factor of its period.</summary>
    internal double CountFactor { get; init; } = 1;

    /// <summary>The middle of its period of loss, in years, where that is not its treaty period.</summary>
    internal double? OccurredAt { get; init; }

    /// <summary>The loss behind the amount; null if the claims have no limits or deductibles.</summary>
    internal GroundUpLoss? Loss { get; init; }

    /// <summary>The claim with its loss inflated, and its policy's terms applied again.</summary>
    internal ObservedClaim Times(double factor)
    {
        if (Loss is not { } loss || factor == 1)
            return this with { Amount = Amount * factor };

        var inflated = loss.Times(factor);
        return this with { Amount = inflated.Paid, Loss = inflated };
    }

    /// <summary>The claim under a treaty's cap, which acts as one more limit.</summary>
    internal ObservedClaim CappedAt(double cap) =>
        this with
        {
            Amount = Math.Min(Amount, cap),
            Loss = Loss is { } loss ? loss with { Limit = Math.Min(loss.Limit, cap) } : null,
        };

    /// <summary>One loss made of several. It falls in the first period of any.</summary>
    internal static ObservedClaim Sum(IEnumerable<ObservedClaim> parts)
    {
        ObservedClaim[] all = [.. parts];
        double amount = all.Sum(part => part.Amount);
        return all.MinBy(part => part.Period) with
        {
            Amount = amount,
            Accident = all.Max(part => part.Accident),
            CountFactor = all.Sum(part => part.Amount * part.CountFactor) / amount,
            Loss = all is [var only] ? only.Loss : Together([.. all.Select(part => part.Loss).OfType<GroundUpLoss>()]),
        };
    }

    /// <summary>
    /// Several losses as one, under the sums of their terms. It is what they pay plus their deductibles, so it is
    /// censored only if every part is at its limit.
    /// </summary>
    private static GroundUpLoss? Together(GroundUpLoss[] parts) =>
        parts.Length == 0
            ? null
            : GroundUpLoss.OfPayment(
                parts.Sum(part => part.Paid),
                parts.Sum(part => part.Deductible),
                parts.Sum(part => part.Limit)
            );
}
