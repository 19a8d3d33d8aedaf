namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// The reinsurer asks for (1 + proportional) × expected payment + standard deviations × its standard deviation.
/// </summary>
public readonly record struct ReinsurerLoading(double Proportional, double StandardDeviations);

/// <summary>Layers to price on observed claims, on a model, or on both.</summary>
public sealed record Tower(IReadOnlyList<Layer> Layers)
{
    public const double DefaultConfidence = 0.995;

    private const int MostLayers = 200;
    private const int MostDistributions = 10_000;
    private const double MostLossesPaid = 2e9;

    // The search for the ends of a price's interval computes about so many distributions.
    private const int DistributionsOfInterval = 50;

    public ObservedClaims? Observed { get; init; }

    public LossAssumptions Losses { get; init; } = new();

    public ReinsurerLoading Loading { get; init; }

    /// <summary>The level of value at risk.</summary>
    public double Confidence { get; init; } = DefaultConfidence;

    /// <summary>Attachments to compare, each for one plain layer up to the top of the tower.</summary>
    public IReadOnlyList<double> Retentions { get; init; } = [];

    /// <summary>
    /// The shares of a claim paid at the end of years 1, 2 and so on. Index clauses and interest need them.
    /// </summary>
    public IReadOnlyList<double> PaymentPattern { get; init; } = [];

    /// <summary>The yearly rate at which the layers' payments are discounted.</summary>
    public double? Interest { get; init; }

    /// <exception cref="InputException">
    /// A term is out of range, or cannot be honoured with these claims or this model.
    /// </exception>
    public LayerPrices Price(Calculation calculation)
    {
        CheckSettings();
        InputException.Each("layers", Layers, CheckLayer);
        CheckSize(calculation.Limits);
        return new TowerPricer(this, calculation).Price();
    }

    internal static double CheckConfidence(double confidence) =>
        confidence is > 0 and <= 0.99999
            ? confidence
            : throw new InputException("confidence", $"must be above 0 and at most 0.99999, not {confidence}");

    private void CheckSettings()
    {
        int covers = Layers.Count + Retentions.Count;
        Require.That(covers is > 0 and <= MostLayers, "layers", $"give from 1 to {MostLayers} layers and retentions");
        Require.Distinct(Layers.Select(layer => layer.Name).Where(name => name.Length > 0), "layers");
        Require.NotNegative(Loading.Proportional, "loading.proportional");
        Require.NotNegative(Loading.StandardDeviations, "loading.standard_deviations");
        CheckConfidence(Confidence);
        Require.That(Interest is null || PaymentPattern.Count > 0, "interest", "needs a payment_pattern");
        Require.That(
            PaymentPattern.Count == 0 || Layers.Count > 0,
            "payment_pattern",
            "needs layers; it has no bearing on retentions"
        );
    }

    private Layer CheckLayer(Layer layer)
    {
        Require.That(
            layer.Basis == Basis.Claim || Observed?.HasAccidents != false,
            "basis",
            "a layer per accident needs claims with an accident_id"
        );
        Require.That(
            Losses.Severity is null || layer.Basis == Losses.Basis,
            "basis",
            "differs from losses.basis, which says what one loss of the given severity is"
        );
        Require.That(
            Losses.Severity is null || layer.View.ClaimCap is null,
            "claim_cap",
            "cannot be applied to a severity of whole accidents, which does not show their claims"
        );
        Require.That(layer.IndexClause is null || PaymentPattern.Count > 0, "index_clause", "needs a payment_pattern");
        return layer.Checked();
    }

    private void CheckSize(Limits limits)
    {
        int perLayer = PaymentPattern.Count + (Losses.Severity is null ? DistributionsOfInterval : 0);
        int distributions = Layers
            .Where(layer => layer.HasAggregateTerms)
            .Sum(layer => layer.PaidReinstatements().Count() + perLayer);
        Require.That(
            distributions <= MostDistributions,
            "layers",
            $"their aggregate terms, reinstatement rates and payment years need {distributions:N0} distributions, "
                + $"and the most is {MostDistributions:N0}"
        );

        // Each cap on the claims of an accident needs its own copy of the losses.
        long views = Layers.Select(layer => layer.View).Distinct().Count();
        if (views > 2 && views * Observed?.Count > limits.Rows)
            throw Limits.Exceeded("layers", "their claim caps make more losses", limits.Rows, nameof(Limits.Rows));

        double lossesReaching = Layers.Sum(layer => (double)(Observed?.CountReaching(layer) ?? 0));
        double lossesPaid = (1 + PaymentPattern.Count) * lossesReaching;
        Require.That(
            lossesPaid <= MostLossesPaid,
            "layers",
            $"the claims that reach them make {lossesPaid:N0} payments over the payment_pattern, "
                + $"and the most is {MostLossesPaid:N0}"
        );
    }
}
