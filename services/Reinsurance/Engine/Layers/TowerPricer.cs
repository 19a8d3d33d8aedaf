namespace Ratewright.Reinsurance.Engine;

/// <summary>Prices a checked tower: each layer, then the layers together, then the retentions to compare.</summary>
internal sealed class TowerPricer
{
    private readonly Tower _tower;
    private readonly Calculation _calculation;
    private readonly PaymentSchedule? _schedule;

    // The layers after their index clauses.
    private readonly Layer[] _layers;
    private readonly Dictionary<LossView, LossModel?> _models;
    private readonly Dictionary<FittedTail, TailUncertainty> _uncertainties = [];

    public TowerPricer(Tower tower, Calculation calculation)
    {
        _tower = tower;
        _calculation = calculation;
        _schedule = tower.PaymentPattern.Count > 0 ? new PaymentSchedule(tower.PaymentPattern, tower.Interest) : null;
        _layers = [.. tower.Layers.Select(layer => _schedule?.Indexed(layer) ?? layer)];
        var views = _layers.Select(layer => layer.View).DefaultIfEmpty(new LossView(tower.Losses.Basis)).Distinct();
        _models = views.ToDictionary(
            view => view,
            view => LossModel.Build(tower.Losses, tower.Observed, view, calculation)
        );
    }

    private LossModel? FirstModel => _models.Values.First();

    /// <summary>Null where no one model describes the gross loss and every layer.</summary>
    private LossModel? GrossModel => _models.Count == 1 && _models.Keys.Single().ClaimCap is null ? FirstModel : null;

    public LayerPrices Price()
    {
        WarnOfInfiniteVariance();
        var prices = InputException.Each("layers", _tower.Layers.Zip(_layers), pair =>
            PriceLayer(pair.First, pair.Second)
        );
        bool areAlternatives = AnyOverlap(_layers);
        if (areAlternatives)
            WarnOfOverlap();
        else if (_models.Count > 1)
            WarnOfMixedBases();
        var years = areAlternatives ? null : _tower.Observed?.Net([.. prices.Select(price => price.Experience!)]);
        bool isModelled = FirstModel is not null && prices.All(price => price.Model is not null);
        return new LayerPrices(
            _tower.Confidence,
            ClaimsPerYear: FirstModel?.Counts.Mean ?? 0,
            prices,
            years ?? [],
            isModelled && !areAlternatives ? Together([.. prices.Select(price => price.Model!)]) : null,
            InputException.Each("retentions", _tower.Retentions, PriceRetention)
        )
        {
            ExposureScale = _tower.Observed?.Years.ExposureScale,
        };
    }

    private LayerPrice PriceLayer(Layer stated, Layer indexed)
    {
        var model = _models[stated.View] is { } losses ? Model(indexed, stated.Limit, losses) : null;
        if (model is not null && _schedule is not null)
            model = model with { Settlement = _schedule.Settle(stated, Pricer(_models[stated.View]!).PurePremium) };

        LayerExperience? experience = null;
        if (_tower.Observed is { } observed)
        {
            WarnOfPartYear(stated, observed.Years);
            double? initialPremium = stated.Premium is { } agreed ? agreed * stated.Share : model?.LoadedPremium;
            experience = observed.Apply(indexed, initialPremium) with
            {
                Settlement = _schedule?.Settle(stated, observed.BurningCost),
            };
        }

        return new LayerPrice(stated.Name, stated.Attachment, stated.Limit, experience, model)
        {
            Indexed = stated.IndexClause is { } clause
                ? new IndexedTerms(_schedule!.Factor(clause), indexed.Attachment, indexed.Limit)
                : null,
        };
    }

    private LayerPricer Pricer(LossModel losses) => new(losses, _tower.Loading, _calculation);

    /// <returns>Null if the price is infinite.</returns>
    private LayerModel? Model(Layer layer, double? statedLimit, LossModel losses)
    {
        var pricer = Pricer(losses);
        if (!pricer.HasFinitePrice(layer))
        {
            Require.That(losses.Tail is not null, "limit", "is needed, since the severity has no finite mean");
            _calculation.Warn(
                "infinite_price",
                $"Layer '{layer.Name}' has no limit, and the fitted tail has no finite mean, so the layer "
                    + "has no modelled price. Give it a limit."
            );
            return null;
        }

        if (losses.Tail is not { } tail)
            return pricer.Model(layer, statedLimit, _tower.Confidence);

        WarnOfUnseenClaims(layer, losses.Severity, tail);
        if (!_uncertainties.TryGetValue(tail, out var uncertainty))
        {
            uncertainty = new TailUncertainty(losses, tail, _tower.Loading, _calculation);
            _uncertainties[tail] = uncertainty;
        }
        return pricer.Model(layer, statedLimit, _tower.Confidence) with { Uncertainty = uncertainty.Of(layer) };
    }

    private void WarnOfInfiniteVariance()
    {
        bool hasNoVariance = _tower.Losses.Severity is { } given && double.IsInfinity(given.SquaredExcess(0));
        if (hasNoVariance && _layers.Any(layer => layer.Limit is null))
            _calculation.Warn(
                "tail_infinite_variance",
                "The severity has no finite variance, so an unlimited layer has no standard deviation."
            );
    }

    private void WarnOfPartYear(Layer layer, ObservedYears years)
    {
        if (layer.HasAggregateTerms && years.PartYear is { } part)
            _calculation.Warn(
                "part_year",
                $"Only {12 * part.Length:0.#} months of treaty year {part.Year} were observed, but a whole year's "
                    + $"aggregate terms are applied to them in layer '{layer.Name}', so its burning cost is "
                    + "approximate."
            );
    }

    private void WarnOfUnseenClaims(Layer layer, Severity fitted, FittedTail tail)
    {
        if (layer.Attachment > 0 && fitted.Survival(layer.Attachment) == 1)
            _calculation.Warn(
                "attachment_below_claims",
                $"Layer '{layer.Name}' attaches below the smallest claim. "
                    + "If smaller claims were not recorded, its price is too low."
            );

        double end = fitted.InverseSurvival(0);
        if (end >= Math.Min(layer.Top, tail.Splice.HighestLimit))
            return;
        if (end >= tail.Splice.HighestLimitInTail)
            _calculation.Warn(
                "layer_above_tail_limits",
                $"The tail's claims all have limits of {end:N0} or less, so the model gives layer '{layer.Name}' no "
                    + "cost above that. Other policies have higher limits, so its price is too low: "
                    + "try a lower threshold."
            );
        else
            _calculation.Warn(
                "tail_ends_in_layer",
                $"The fitted tail ends at {end:N0}, so the model gives layer '{layer.Name}' no cost above that. "
                    + "Larger claims can happen: set losses.severity, or try another threshold."
            );
    }

    private void WarnOfOverlap()
    {
        string cause = AnyOverlap(_tower.Layers) ? "" : " once their index clauses have moved them";
        _calculation.Warn(
            "layers_overlap",
            $"Some layers cover the same loss{cause}, so they are priced as alternatives: no net claims, retained "
                + "risk or margin for the tariff is given."
        );
    }

    private void WarnOfMixedBases() =>
        _calculation.Warn(
            "mixed_bases",
            "The layers define a loss differently: by claim, by accident or under different claim caps. Each sees the "
                + "gross claims, so two may pay for the same part, and the retained risk is not modelled."
        );

    private static bool AnyOverlap(IEnumerable<Layer> layers)
    {
        // Where one layer ends and the next starts, rounding may leave a sliver under both.
        static bool IsCoveredTwice(Slice slice) => slice.Share < -1e-9 && slice.To > slice.From * (1 + 1e-14);
        return layers.GroupBy(layer => layer.Basis).Any(group => LossModel.Uncovered([.. group]).Any(IsCoveredTwice));
    }

    private Programme Together(LayerModel[] layers)
    {
        double ceded = layers.Sum(layer => layer.PurePremium);
        double margin = layers.Sum(layer => layer.Margin);
        var risks = GrossModel is { } model ? new InsurersYear(model, _tower.Confidence, _calculation) : null;
        var gross = risks?.Under([], "the gross claims");
        var retained = risks?.Retained(_layers, ceded, gross);
        return new Programme(
            ceded,
            margin,
            gross,
            retained?.Risk,
            retained?.Curve ?? [],
            retained?.SimulatedYears ?? 0
        );
    }

    private RetentionOption PriceRetention(double retention)
    {
        var losses = GrossModel
            ?? throw new InputException("", "needs one model of the gross loss for the whole tower");
        double top = _layers.Select(layer => layer.Top).DefaultIfEmpty(double.PositiveInfinity).Max();
        Require.NotNegative(retention, "");
        Require.That(retention < top, "", $"{retention} is not below the top of the tower, {top}");

        var layer = new Layer($"xs {retention}", retention, double.IsFinite(top) ? top - retention : null);
        var price = Model(layer, layer.Limit, losses)
            ?? throw new InputException("", "needs a layer with a limit, since the fitted tail has no finite mean");
        var year = new InsurersYear(losses, _tower.Confidence, _calculation);
        var retained = year.Under([layer], $"the retention of {retention}");
        return new RetentionOption(retention, price.PurePremium, price.Margin, retained)
        {
            Uncertainty = price.Uncertainty,
        };
    }
}
