namespace Ratewright.Reinsurance.Engine;

/// <summary>The tail that a model has fitted, and the losses that it was fitted to.</summary>
/// <param name="AddedCountVariance">
/// What the estimate of the mean count has of relative variance beyond a Poisson count's: more if years vary, and less
/// if the mean is given.
/// </param>
internal sealed record FittedTail(LossSample Losses, TailFit Fit, double AddedCountVariance)
{
    /// <summary>The claims, split at the fit's threshold.</summary>
    public Splice Splice { get; } = new(Losses, Fit.Law.Threshold);
}

/// <summary>The number and size of a year's losses, as one view of the claims has them.</summary>
/// <param name="Tail">Null where the severity is given.</param>
internal sealed record LossModel(ClaimCounts Counts, Severity Severity, FittedTail? Tail = null)
{
    /// <returns>Null if the observed claims are too few to fit a tail.</returns>
    public static LossModel? Build(
        LossAssumptions assumed,
        ObservedClaims? observed,
        LossView view,
        Calculation calculation
    )
    {
        double? PerYear(int? losses) =>
            observed?.Years is { } years ? losses * years.FrequencyFactor / years.EquivalentLength : null;
        if (assumed.Severity is { } given)
            return new LossModel(assumed.Counts(PerYear(observed?.Losses(view).Length)), given);

        Require.That(observed is not null, "losses.severity", "is needed without observed claims");
        var losses = observed.Losses(view);
        if (losses.Length == 0)
        {
            calculation.Warn("no_claims", "No claim has a cost, so no layer can be modelled.");
            return null;
        }

        // A given mean counts claims, so accidents keep their observed ratio to claims.
        var counts = assumed.Counts(PerYear(observed.Count)).Times((double)losses.Length / observed.Count);
        var sizes = SampleOf(losses);
        if (TailFit.Choose(sizes, assumed.TailThreshold, "tail_threshold", calculation) is not { } fit)
            return null;

        double addedCountVariance = assumed.ClaimsPerYear is null
            ? counts.Contagion / observed.Years.TreatyYears.Count
            : -1.0 / observed.Count;
        var tail = new FittedTail(sizes, fit, addedCountVariance);
        return new LossModel(counts, tail.Splice.With(fit.Law), tail);
    }

    /// <summary>
    /// The share of a loss left to the insurer between each two bounds of the layers; negative where they overlap.
    /// </summary>
    public static IEnumerable<Slice> Uncovered(IReadOnlyList<Layer> layers)
    {
        double Left(double from, double to) =>
            1 - layers.Where(layer => layer.Attachment <= from && layer.Top >= to).Sum(layer => layer.Share);

        var ends = layers.SelectMany(layer => new[] { layer.Attachment, layer.Top });
        double[] bounds = [.. ends.Union([0, double.PositiveInfinity]).Order()];
        return bounds.Zip(bounds.Skip(1), (from, to) => new Slice(from, to, Left(from, to)));
    }

    public LossShare Ceded(Layer layer) => new(Severity, [new Slice(layer.Attachment, layer.Top, 1)]);

    /// <summary>What the layers leave of each loss, before their aggregate terms.</summary>
    public LossShare Retained(IReadOnlyList<Layer> layers) => new(Severity, Uncovered(layers));

    private static LossSample SampleOf(ObservedClaim[] claims) =>
        claims.Any(claim => claim.Loss is not null)
            ? new LossSample(claims.Select(claim => claim.Loss ?? GroundUpLoss.OfPayment(claim.Amount)))
            : new LossSample(new EmpiricalSeverity(claims.Select(claim => claim.Amount)));
}
