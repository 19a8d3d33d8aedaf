namespace Ratewright.Reinsurance.Engine;

/// <summary>What counts as one loss.</summary>
public enum Basis
{
    Claim = 1,
    Accident,
}

/// <summary>One layer, limit xs attachment. Amounts are for 100% of it, and it sees the gross loss.</summary>
/// <param name="Limit">Null for no limit.</param>
public sealed record Layer(string Name, double Attachment, double? Limit)
{
    /// <summary>The share placed.</summary>
    public double Share { get; init; } = 1;

    public double AggregateDeductible { get; init; }

    public double? AggregateLimit { get; init; }

    /// <summary>Each reinstatement's price as a share of the initial premium. Null: free and unlimited.</summary>
    public IReadOnlyList<double>? Reinstatements { get; init; }

    public Basis Basis { get; init; } = Basis.Claim;

    /// <summary>Each claim counts for at most this, before an accident's claims are added.</summary>
    public double? ClaimCap { get; init; }

    /// <summary>The agreed initial premium, on which observed reinstatements are charged.</summary>
    public double? Premium { get; init; }

    /// <summary>The loss at which the layer stops growing; possibly infinite.</summary>
    internal double Top =>
        Math.Max(
            Attachment,
            Math.Min(
                Attachment + (Limit ?? double.PositiveInfinity),
                (Basis == Basis.Claim ? ClaimCap : null) ?? double.PositiveInfinity
            )
        );

    /// <summary>The most paid in a year; possibly infinite.</summary>
    internal double YearlyMaximum =>
        Math.Min(
            AggregateLimit ?? double.PositiveInfinity,
            (Reinstatements?.Count + 1) * Limit ?? double.PositiveInfinity
        );

    internal bool HasAggregateTerms => AggregateDeductible > 0 || double.IsFinite(YearlyMaximum);

    /// <summary>What the layer sees of the claims: those of the same view share a model.</summary>
    internal (Basis Basis, double? ClaimCap) View => (Basis, Basis == Basis.Accident ? ClaimCap : null);

    internal double Of(double loss) => Math.Clamp(loss, Attachment, Top) - Attachment;

    /// <summary>The payment on a year's losses to the layer.</summary>
    internal double Pay(double layerLosses) => Math.Clamp(layerLosses - AggregateDeductible, 0, YearlyMaximum);

    /// <summary>Reinstatement premiums as a share of the initial one. Only cover that can still be used is reinstated.</summary>
    /// <param name="paidBetween">The payment, or its mean, that falls between two amounts.</param>
    internal double ReinstatementShare(Func<double, double, double> paidBetween) =>
        Reinstatements is null || Limit is not { } limit
            ? 0
            : Reinstatements
                .Select(
                    (rate, k) => (Rate: rate, From: k * limit, To: Math.Min((k + 1) * limit, YearlyMaximum - limit))
                )
                .Where(part => part.To > part.From)
                .Sum(part => part.Rate * paidBetween(part.From, part.To) / limit);

    internal Layer Checked()
    {
        Require.NotNegative(Attachment, "attachment");
        Require.Share(Share, "share");
        Require.NotNegative(AggregateDeductible, "aggregate_deductible");
        foreach (
            var (value, field) in new[]
            {
                (Limit, "limit"),
                (AggregateLimit, "aggregate_limit"),
                (ClaimCap, "claim_cap"),
                (Premium, "premium"),
            }
        )
            Require.Positive(value ?? 1, field);
        Require.That(
            Reinstatements is null || Limit is not null,
            "reinstatements",
            "a layer without a limit has nothing to reinstate"
        );
        Require.That(!(Reinstatements?.Count > 1_000), "reinstatements.rates", "list at most 1,000");
        foreach (double rate in Reinstatements ?? [])
            Require.NotNegative(rate, "reinstatements.rates");
        return this;
    }
}
