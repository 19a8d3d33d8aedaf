namespace Ratewright.Reinsurance.Engine;

/// <summary>The reinsurer asks for (1 + proportional) × expected payment + standard deviations × its standard deviation.</summary>
public readonly record struct ReinsurerLoading(double Proportional, double StandardDeviations);

/// <summary>Layers to price on observed claims, on a model, or on both.</summary>
public sealed record Tower(IReadOnlyList<Layer> Layers)
{
    public const double DefaultConfidence = 0.995;

    public ObservedClaims? Observed { get; init; }

    public LossAssumptions Losses { get; init; } = new();

    public ReinsurerLoading Loading { get; init; }

    /// <summary>The level of value at risk.</summary>
    public double Confidence { get; init; } = DefaultConfidence;

    /// <summary>Attachments to compare, each for one plain layer up to the top of the tower.</summary>
    public IReadOnlyList<double> Retentions { get; init; } = [];

    /// <exception cref="InputException">A term is out of range, or cannot be honoured with these claims or this model.</exception>
    public LayerPrices Price(Calculation calculation)
    {
        Check();
        var models = Layers
            .Select(layer => layer.View)
            .DefaultIfEmpty(new LossView(Losses.Basis))
            .Distinct()
            .ToDictionary(view => view, view => LossModel.Build(Losses, Observed, view, calculation));
        if (
            Losses.Severity is { } given
            && double.IsInfinity(given.SquaredExcess(0))
            && Layers.Any(layer => layer.Limit is null)
        )
            calculation.Warn(
                "tail_infinite_variance",
                "The severity has no finite variance, so an unlimited layer has no standard deviation."
            );

        var prices = InputException.Each("layers", Layers, layer =>
        {
            var modelled = models[layer.View] is { } model ? Model(layer, model, calculation) : null;
            return new LayerPrice(
                layer.Name,
                layer.Attachment,
                layer.Limit,
                Observed?.Apply(layer, layer.Premium * layer.Share ?? modelled?.LoadedPremium),
                modelled
            );
        });

        bool overlap = Layers
            .GroupBy(layer => layer.Basis)
            .Any(group => LossModel.Uncovered([.. group]).Any(slice => slice.Share < -1e-9));
        if (overlap)
            calculation.Warn(
                "layers_overlap",
                "Some layers cover the same loss, so they are priced as alternatives: no net claims, retained risk or margin for the tariff is given."
            );
        else if (models.Count > 1)
            calculation.Warn(
                "mixed_bases",
                "The layers differ in what one loss is. Each sees the gross claims, so two may pay for the same part, and the retained risk is not modelled."
            );

        var first = models.Values.First();
        bool whole = models.Count == 1 && models.Keys.Single().ClaimCap is null;
        return new LayerPrices(
            Confidence,
            first?.Counts.Mean ?? 0,
            prices,
            overlap ? [] : Observed?.Net([.. prices.Select(price => price.Experience!)]) ?? [],
            overlap || prices.Any(price => price.Model is null) || first is null
                ? null
                : Describe([.. prices.Select(price => price.Model!)], whole ? first : null, calculation),
            InputException.Each("retentions", Retentions, retention =>
                Option(retention, whole ? first : null, calculation)
            )
        );
    }

    internal static double CheckConfidence(double confidence) =>
        confidence is > 0 and <= 0.99999
            ? confidence
            : throw new InputException("confidence", $"must be above 0 and at most 0.99999, not {confidence}");

    private void Check()
    {
        Require.That(
            Layers.Count + Retentions.Count is > 0 and <= 200,
            "layers",
            "give from 1 to 200 layers and retentions"
        );
        Require.Distinct(Layers.Select(layer => layer.Name).Where(name => name.Length > 0), "layers");
        Require.NotNegative(Loading.Proportional, "loading.proportional");
        Require.NotNegative(Loading.StandardDeviations, "loading.standard_deviations");
        CheckConfidence(Confidence);
        InputException.Each("layers", Layers, layer =>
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
                "cannot be honoured by a severity of whole accidents, which does not show their claims"
            );
            return layer.Checked();
        });
    }

    private LayerModel? Model(Layer layer, LossModel model, Calculation calculation)
    {
        var loss = model.Ceded(layer);
        double from = layer.AggregateDeductible,
            to = from + layer.YearlyMaximum,
            share = layer.Share;
        if (double.IsInfinity(loss.Mean) && double.IsInfinity(to))
        {
            Require.That(Losses.Severity is null, "limit", "is needed, since the severity has no finite mean");
            calculation.Warn(
                "infinite_price",
                $"Layer '{layer.Name}' has no limit and the fitted tail no finite mean, so it has no modelled price."
            );
            return null;
        }

        if (Losses.Severity is null && model.Severity.Survival(layer.Attachment) == 1 && layer.Attachment > 0)
            calculation.Warn(
                "attachment_below_claims",
                $"Layer '{layer.Name}' attaches below the smallest claim. If smaller claims were not recorded, its price is too low."
            );

        if (Losses.Severity is null && model.Severity.InverseSurvival(0) is var end && end < layer.Top)
            calculation.Warn(
                "tail_ends_in_layer",
                $"The fitted tail ends at {end:N0}, so the model gives layer '{layer.Name}' no cost above that. Larger claims can happen: set losses.severity, or try another threshold."
            );
        var total = new AnnualLoss(model.Counts, loss, Confidence, double.IsFinite(to) ? to : from, calculation);
        var risk = total.Summarise(from, to);
        Require.That(
            Loading.StandardDeviations == 0 || risk.StandardDeviation is not null,
            "limit",
            "is needed for a loading by standard deviations, since the severity has no finite variance"
        );
        double margin = Loading.Proportional * risk.Mean + Loading.StandardDeviations * (risk.StandardDeviation ?? 0);
        double premiums = 1 + layer.ReinstatementShare((low, high) => total.Layer(from + low, from + high));
        double loaded = (risk.Mean + margin) / premiums;
        double? exhaustion =
            double.IsFinite(to) ? total.Reaches(to)
            : layer.Limit is { } limit ? model.Counts.Thinned(loss.Survival(limit * (1 - 1e-12))).AnyProbability
            : null;
        return new LayerModel(
            share * risk.Mean,
            share * risk.Mean / premiums,
            share * loaded,
            share * margin,
            share * risk.StandardDeviation,
            from == 0 ? total.AnyProbability : total.Passes(from),
            exhaustion,
            loaded / layer.Limit,
            share * risk.ValueAtRisk,
            share * risk.TailValueAtRisk,
            total.Curve(from, to, share),
            total.Grid
        );
    }

    /// <param name="model">Null where no one model describes the gross loss and every layer.</param>
    private Programme Describe(LayerModel[] layers, LossModel? model, Calculation calculation)
    {
        var programme = new Programme(
            layers.Sum(layer => layer.PurePremium),
            layers.Sum(layer => layer.Margin),
            null,
            null,
            [],
            0
        );
        if (model is null)
            return programme;

        var gross = Retain(model, [], calculation)?.Risk;
        programme = programme with { Gross = gross };
        Layer[] plainLayers = [.. Layers.Where(layer => RetainedSimulation.InPlainTower(layer, model))];
        if (Retain(model, plainLayers, calculation) is not { Risk: { } plainRisk } plain)
            return programme;
        if (!Layers.Any(layer => layer.HasAggregateTerms))
            return programme with
            {
                Retained = Within(plainRisk, gross),
                RetainedCurve = plain.Curve(0, double.PositiveInfinity, 1),
            };

        if (
            model.Counts.Mean * model.Severity.Survival(Layers.Min(layer => layer.Attachment))
            > RetainedSimulation.MostLosses
        )
        {
            calculation.Warn(
                "retained_not_simulated",
                $"Over {RetainedSimulation.MostLosses:N0} losses a year reach layers with aggregate terms, too many to simulate, so no retained risk is given."
            );
            return programme;
        }

        double mean =
            plain.Mean
            + plainLayers.Sum(layer => layer.Share * model.Counts.Mean * model.Ceded(layer).Mean)
            - programme.Ceded;
        var simulation = new RetainedSimulation(model, Layers, plain, Confidence, calculation);
        return programme with
        {
            Retained = Within(simulation.Risk(mean), gross),
            RetainedCurve = simulation.Curve(),
            SimulatedYears = simulation.Years,
        };
    }

    /// <summary>The layers recover between nothing and their yearly maxima, which a lattice's or a simulation's error must not contradict.</summary>
    private Risk Within(Risk retained, Risk? gross)
    {
        double most = Layers.Sum(layer => layer.Share * layer.YearlyMaximum);
        return gross is null
            ? retained
            : retained with
            {
                ValueAtRisk = Math.Clamp(retained.ValueAtRisk, gross.ValueAtRisk - most, gross.ValueAtRisk),
                TailValueAtRisk = Math.Clamp(
                    retained.TailValueAtRisk,
                    gross.TailValueAtRisk - most,
                    gross.TailValueAtRisk
                ),
            };
    }

    private RetentionOption Option(double retention, LossModel? model, Calculation calculation)
    {
        Require.That(model is not null, "", "needs one model of the gross loss for the whole tower");
        double top = Layers.Select(layer => layer.Top).DefaultIfEmpty(double.PositiveInfinity).Max();
        Require.That(
            Require.NotNegative(retention, "") < top,
            "",
            $"{retention} is not below the top of the tower, {top}"
        );
        var layer = new Layer($"xs {retention}", retention, double.IsFinite(top) ? top - retention : null);
        var price = Model(layer, model, calculation)
            ?? throw new InputException("", "needs a layer with a limit, since the fitted tail has no finite mean");
        return new RetentionOption(
            retention,
            price.PurePremium,
            price.Margin,
            Retain(model, [layer], calculation)?.Risk
        );
    }

    private AnnualLoss? Retain(LossModel model, IReadOnlyList<Layer> layers, Calculation calculation) =>
        model.Retained(layers) is { Mean: < double.PositiveInfinity } kept
            ? new AnnualLoss(model.Counts, kept, Confidence, 0, calculation)
            : null;
}
