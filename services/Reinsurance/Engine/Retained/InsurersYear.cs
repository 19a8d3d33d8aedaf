namespace Ratewright.Reinsurance.Engine;

/// <param name="SimulatedYears">0 when computed by FFT.</param>
internal sealed record RetainedYear(Risk Risk, Exceedance[] Curve, int SimulatedYears = 0);

/// <summary>What layers leave the insurer of a year's claims.</summary>
internal sealed class InsurersYear(LossModel model, double confidence, Calculation calculation)
{
    private const string RetainedClaims = "the retained claims";
    private const double Unlimited = double.PositiveInfinity;

    /// <summary>The risk under layers that have no aggregate terms; null if its mean is infinite.</summary>
    /// <param name="subject">Its name in a warning.</param>
    public Risk? Under(IReadOnlyList<Layer> plainLayers, string subject) =>
        TotalUnder(plainLayers) is { } total ? Checked(total.Summarise(confidence), subject) : null;

    /// <param name="ceded">The layers' expected payments.</param>
    /// <returns>Null if the mean is infinite, or the losses are too many to simulate.</returns>
    public RetainedYear? Retained(IReadOnlyList<Layer> layers, double ceded, Risk? gross)
    {
        if (!layers.Any(layer => layer.HasAggregateTerms))
            return TotalUnder(layers) is { } total ? Plain(total, layers, gross) : null;
        if (layers is [var only] && gross is not null && TakesWholeLosses(only))
            return UnderStopLoss(only);
        return Simulated(layers, ceded, gross);
    }

    /// <summary>
    /// The layers recover between nothing and their yearly maxima, which a lattice's or a simulation's error must not
    /// contradict.
    /// </summary>
    private static Risk WithinBounds(Risk retained, IReadOnlyList<Layer> layers, Risk? gross)
    {
        if (gross is null)
            return retained;
        double most = layers.Sum(layer => layer.Share * layer.YearlyMaximum);
        return retained with
        {
            ValueAtRisk = Math.Clamp(retained.ValueAtRisk, gross.ValueAtRisk - most, gross.ValueAtRisk),
            TailValueAtRisk = Math.Clamp(retained.TailValueAtRisk, gross.TailValueAtRisk - most, gross.TailValueAtRisk),
        };
    }

    private AnnualLoss? TotalUnder(IReadOnlyList<Layer> layers)
    {
        var kept = model.Retained(layers);
        return double.IsFinite(kept.Mean) ? new AnnualLoss(model.Counts, kept, calculation) : null;
    }

    private Risk Checked(Risk risk, string subject)
    {
        Accuracy.Check(risk, subject, calculation);
        return risk;
    }

    private Exceedance[] CurveOf(AnnualLoss total)
    {
        double reach = total.CurveReach(0, Unlimited, confidence);
        return total.Curve(total.Overview(reach).Lattice, 0, reach, confidence);
    }

    private RetainedYear Plain(AnnualLoss total, IReadOnlyList<Layer> layers, Risk? gross) =>
        new(WithinBounds(Checked(total.Summarise(confidence), RetainedClaims), layers, gross), CurveOf(total));

    private bool TakesWholeLosses(Layer layer)
    {
        if (layer.Attachment > 0)
            return false;
        return double.IsInfinity(layer.Top)
            || model.Severity.SquaredExcess(layer.Top) < 1e-16 * Math.Pow(model.Severity.Mean, 2);
    }

    /// <summary>
    /// The insurer keeps the gross total up to the deductible, its own share of the cover, and all that is above it.
    /// </summary>
    /// <remarks>
    /// The three parts rise together, so their quantiles add up. Each pays only once those below it are full.
    /// </remarks>
    private RetainedYear UnderStopLoss(Layer layer)
    {
        var gross = TotalUnder([])!;
        Slice[] parts =
        [
            new(0, layer.AggregateDeductible, 1),
            new(layer.AggregateDeductible, layer.AggregateTop, 1 - layer.Share),
            new(layer.AggregateTop, Unlimited, 1),
        ];

        Estimate mean = default;
        Estimate variance = default;
        Estimate atRisk = default;
        Estimate tailAtRisk = default;
        double fullBelow = 0;
        foreach (var part in parts.Where(part => part.Share > 0 && part.To > part.From))
        {
            var payment = gross.Pay(part.From, part.To);
            var risk = gross.Summarise(part.From, part.To, payment, confidence).Times(part.Share);
            var covariance = Math.Max(0, fullBelow - mean.Value) * part.Share * payment.Mean;
            variance += part.Share * part.Share * payment.Variance + 2 * covariance;
            mean += part.Share * payment.Mean;
            atRisk += new Estimate(risk.ValueAtRisk, risk.NumericalError!.ValueAtRisk);
            tailAtRisk += new Estimate(risk.TailValueAtRisk, risk.NumericalError.TailValueAtRisk);
            fullBelow += part.Share * (part.To - part.From);
        }

        var curve = CurveOf(gross)
            .Select(point => point with { Amount = point.Amount - layer.Share * layer.Pay(point.Amount) });
        var lastAtEachAmount = curve.GroupBy(point => (float)point.Amount).Select(points => points.Last());
        return new RetainedYear(
            Checked(Risk.Of(mean, variance.SquareRoot(), atRisk, tailAtRisk), RetainedClaims),
            [.. lastAtEachAmount]
        );
    }

    private RetainedYear? Simulated(IReadOnlyList<Layer> layers, double ceded, Risk? gross)
    {
        Layer[] plainLayers = [.. layers.Where(layer => SimulatedYears.InPlainTower(layer, model))];
        if (TotalUnder(plainLayers) is not { } plain)
            return null;

        int mostLosses = SimulatedYears.MostLosses(layers.Count);
        if (model.Counts.Mean * model.Severity.Survival(layers.Min(layer => layer.Attachment)) > mostLosses)
        {
            calculation.Warn(
                "retained_not_simulated",
                $"Over {mostLosses:N0} losses a year reach layers with aggregate terms, too many to simulate, "
                    + "so no retained risk is given."
            );
            return null;
        }

        double cededPlainly = plainLayers.Sum(layer => layer.Share * model.Counts.Mean * model.Ceded(layer).Mean);
        var years = new SimulatedYears(model, layers, confidence, calculation);
        var simulation = new RetainedSimulation(years, plain, confidence);
        var risk = simulation.Summarise(plain.Mean + cededPlainly - ceded);
        if (Accuracy.Shortfalls(risk) is { } shortfalls)
            calculation.Warn(
                "retained_simulated",
                $"The retained risk under aggregate terms comes from {years.Count:N0} simulated years: {shortfalls}. "
                    + "The layers' prices are not simulated."
            );
        return new RetainedYear(WithinBounds(risk, layers, gross), simulation.Curve(), years.Count);
    }
}
