namespace Ratewright.Reinsurance.Engine;

/// <summary>What counts as one loss.</summary>
public enum Basis
{
    Claim = 1,
    Accident,
}

/// <summary>How claims become the losses that a layer sees.</summary>
/// <param name="ClaimCap">The most that a claim adds to its accident.</param>
internal readonly record struct LossView(Basis Basis, double? ClaimCap = null);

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
    internal double Top
    {
        get
        {
            double top = Attachment + (Limit ?? double.PositiveInfinity);
            return Basis == Basis.Claim && ClaimCap is { } cap ? Math.Clamp(cap, Attachment, top) : top;
        }
    }

    /// <summary>The most paid in a year; possibly infinite.</summary>
    internal double YearlyMaximum
    {
        get
        {
            double most = AggregateLimit ?? double.PositiveInfinity;
            return Reinstatements is { } rates && Limit is { } limit ? Math.Min(most, (rates.Count + 1) * limit) : most;
        }
    }

    internal bool HasAggregateTerms => AggregateDeductible > 0 || double.IsFinite(YearlyMaximum);

    /// <summary>What the layer sees of the claims: those of the same view share a model.</summary>
    internal LossView View => new(Basis, Basis == Basis.Accident ? ClaimCap : null);

    internal double Of(double loss) => Math.Clamp(loss, Attachment, Top) - Attachment;

    /// <summary>The payment on a year's losses to the layer.</summary>
    internal double Pay(double layerLosses) => Math.Clamp(layerLosses - AggregateDeductible, 0, YearlyMaximum);

    /// <summary>Reinstatement premiums as a share of the initial one. Only cover that can still be used is reinstated.</summary>
    /// <param name="paidBetween">The payment, or its mean, that falls between two amounts.</param>
    internal double ReinstatementShare(Func<double, double, double> paidBetween)
    {
        if (Reinstatements is null || Limit is not { } limit)
            return 0;

        double mostReinstated = YearlyMaximum - limit;
        double share = 0;
        foreach (var (earlier, rate) in Reinstatements.Index())
        {
            double from = earlier * limit;
            double to = Math.Min((earlier + 1) * limit, mostReinstated);
            if (rate > 0 && to > from)
                share += rate * paidBetween(from, to) / limit;
        }

        return share;
    }

    internal Layer Checked()
    {
        Require.NotNegative(Attachment, "attachment");
        Require.Share(Share, "share");
        Require.NotNegative(AggregateDeductible, "aggregate_deductible");
        Require.Positive(Limit ?? 1, "limit");
        Require.Positive(AggregateLimit ?? 1, "aggregate_limit");
        Require.Positive(ClaimCap ?? 1, "claim_cap");
        Require.Positive(Premium ?? 1, "premium");
        Require.That(
            Reinstatements is null || Limit is not null,
            "reinstatements",
            "a layer without a limit has nothing to reinstate"
        );
        Require.That(Reinstatements is null or { Count: <= 1_000 }, "reinstatements.rates", "list at most 1,000");
        foreach (double rate in Reinstatements ?? [])
            Require.NotNegative(rate, "reinstatements.rates");
        return this;
    }
}
