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

/// <summary>A stretch of a year's payments that is reinstated at one price.</summary>
/// <param name="Price">The share of the initial premium that is due on each unit paid.</param>
internal readonly record struct ReinstatementBand(double From, double To, double Price);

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

    /// <summary>It moves the attachment, the limit and the aggregate terms, but not the claim cap.</summary>
    public IndexClause? IndexClause { get; init; }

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

    /// <summary>The year's losses to the layer at which it stops paying; possibly infinite.</summary>
    internal double AggregateTop => AggregateDeductible + YearlyMaximum;

    internal bool HasAggregateTerms => AggregateDeductible > 0 || double.IsFinite(YearlyMaximum);

    /// <summary>What the layer sees of the claims: those of the same view share a model.</summary>
    internal LossView View => new(Basis, Basis == Basis.Accident ? ClaimCap : null);

    internal double Of(double loss) => Math.Clamp(loss, Attachment, Top) - Attachment;

    /// <summary>The payment on a year's losses to the layer.</summary>
    internal double Pay(double layerLosses) => Math.Clamp(layerLosses - AggregateDeductible, 0, YearlyMaximum);

    /// <summary>
    /// The runs of reinstatements that have one price, above 0. Only cover that can still be used is reinstated.
    /// </summary>
    internal IEnumerable<ReinstatementBand> PaidReinstatements()
    {
        if (Reinstatements is not { } rates || Limit is not { } limit)
            yield break;

        double mostReinstated = YearlyMaximum - limit;
        int first = 0;
        for (int next = 1; next <= rates.Count; next++)
        {
            if (next < rates.Count && rates[next] == rates[first])
                continue;
            var band = new ReinstatementBand(
                first * limit,
                Math.Min(next * limit, mostReinstated),
                rates[first] / limit
            );
            if (band.Price > 0 && band.To > band.From)
                yield return band;
            first = next;
        }
    }

    /// <summary>The layer with its attachment, limit and aggregate terms multiplied.</summary>
    internal Layer Scaled(double factor) =>
        this with
        {
            Attachment = factor * Attachment,
            Limit = factor * Limit,
            AggregateDeductible = factor * AggregateDeductible,
            AggregateLimit = factor * AggregateLimit,
        };

    /// <summary>The layer that pays all that can count of each loss, however many there are.</summary>
    internal Layer WithoutAggregateTerms()
    {
        double limit = Math.Min(Limit ?? double.PositiveInfinity, AggregateTop);
        return this with
        {
            Limit = double.IsFinite(limit) ? limit : null,
            AggregateDeductible = 0,
            AggregateLimit = null,
            Reinstatements = null,
        };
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
        InputException.Within("index_clause", () => IndexClause?.Checked());
        return this;
    }
}
