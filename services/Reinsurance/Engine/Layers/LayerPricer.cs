namespace Ratewright.Reinsurance.Engine;

/// <summary>A layer's premiums, for 100% of it.</summary>
/// <param name="PremiumsPerInitial">1 plus the expected reinstatement premiums per unit of the initial one.</param>
/// <param name="Margin">Infinite if it loads a standard deviation that is.</param>
internal sealed record Premiums(Payment Payment, Estimate PremiumsPerInitial, double Margin)
{
    public double Pure => Payment.Mean.Value;

    public Estimate Initial => Payment.Mean / PremiumsPerInitial;

    public double Loaded => (Pure + Margin) / PremiumsPerInitial.Value;
}

/// <summary>Prices layers on one model of the losses.</summary>
internal sealed class LayerPricer(LossModel model, ReinsurerLoading loading, Calculation calculation)
{
    public bool HasFinitePrice(Layer layer) =>
        double.IsFinite(layer.YearlyMaximum) || double.IsFinite(model.Ceded(layer).Mean);

    /// <summary>For the share placed; possibly infinite.</summary>
    public double PurePremium(Layer layer)
    {
        if (!HasFinitePrice(layer))
            return double.PositiveInfinity;
        if (!layer.HasAggregateTerms)
            return layer.Share * model.Counts.Mean * model.Ceded(layer).Mean;
        return layer.Share * TotalOf(layer).Pay(layer.AggregateDeductible, layer.AggregateTop).Mean.Value;
    }

    /// <summary>For the share placed; possibly infinite.</summary>
    public double LoadedPremium(Layer layer) =>
        HasFinitePrice(layer) ? layer.Share * PremiumsOf(layer, TotalOf(layer)).Loaded : double.PositiveInfinity;

    /// <param name="layer">After any index clause, and with a finite price.</param>
    /// <param name="statedLimit">The limit before any index clause, on which the rate on line is quoted.</param>
    public LayerModel Model(Layer layer, double? statedLimit, double confidence)
    {
        var total = TotalOf(layer);
        var premiums = PremiumsOf(layer, total);
        Require.That(
            double.IsFinite(premiums.Margin),
            "limit",
            "is needed for a loading by standard deviations, since the severity has no finite variance"
        );

        double share = layer.Share;
        double from = layer.AggregateDeductible;
        var risk = total.Summarise(from, layer.AggregateTop, premiums.Payment, confidence).Times(share);
        CheckAccuracy(layer, risk, share * premiums.Initial);

        double reach = total.CurveReach(from, layer.AggregateTop, confidence);
        var (lattice, grid) = total.Overview(reach);
        var curve = total
            .Curve(lattice, from, reach, confidence)
            .Select(point => point with { Amount = share * point.Amount });
        return new LayerModel(
            PurePremium: risk.Mean,
            InitialPremium: share * premiums.Initial.Value,
            LoadedPremium: share * premiums.Loaded,
            Margin: share * premiums.Margin,
            risk.StandardDeviation,
            premiums.Payment.Attaches,
            ExhaustionProbability(layer, premiums.Payment),
            RateOnLine: premiums.Loaded / statedLimit,
            risk.ValueAtRisk,
            risk.TailValueAtRisk,
            [.. curve],
            grid
        )
        {
            NumericalError = risk.NumericalError,
        };
    }

    private AnnualLoss TotalOf(Layer layer) => new(model.Counts, model.Ceded(layer), calculation);

    private Premiums PremiumsOf(Layer layer, AnnualLoss total)
    {
        double from = layer.AggregateDeductible;
        var payment = total.Pay(from, layer.AggregateTop);
        double margin = loading.Proportional * payment.Mean.Value;
        if (loading.StandardDeviations > 0)
            margin += loading.StandardDeviations * payment.Variance.SquareRoot().Value;

        var premiumsPerInitial = new Estimate(1);
        foreach (var band in layer.PaidReinstatements())
        {
            var used = total.Pay(from + band.From, from + band.To).Mean;
            premiumsPerInitial += band.Price * used;
            if (used.Value == 0)
                break;
        }

        return new Premiums(payment, premiumsPerInitial, margin);
    }

    private double? ExhaustionProbability(Layer layer, Payment payment)
    {
        if (double.IsFinite(layer.YearlyMaximum))
            return payment.Exhausts;
        if (layer.Limit is not { } limit)
            return null;

        // Just under the limit, so that a loss of exactly that size counts.
        double lastAmount = Math.BitDecrement(layer.Attachment + limit) * (1 - 1e-12);
        double totalLoss = layer.Top > lastAmount ? model.Severity.Survival(Math.Max(layer.Attachment, lastAmount)) : 0;
        return model.Counts.Times(totalLoss).AnyProbability;
    }

    private void CheckAccuracy(Layer layer, Risk risk, Estimate initialPremium)
    {
        Accuracy.Check(risk, $"layer '{layer.Name}'", calculation);
        if (layer.Reinstatements is not null && initialPremium.Error > Accuracy.OfMoments * initialPremium.Value)
            calculation.Warn(
                "numerical_error",
                $"The initial premium of layer '{layer.Name}' may be off by "
                    + $"{initialPremium.Error / initialPremium.Value:P1}."
            );
    }
}
