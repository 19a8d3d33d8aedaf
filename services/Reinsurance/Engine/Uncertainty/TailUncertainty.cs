namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// How far prices move within what the claims allow of the fitted tail, and when its threshold moves.
/// </summary>
internal sealed class TailUncertainty
{
    // The nearby thresholds leave these multiples of the tail's claims above them.
    private static readonly double[] ClaimMultiples = [2, Math.Sqrt(2), Math.Sqrt(0.5), 0.5];

    private readonly LossModel _model;
    private readonly FittedTail _tail;
    private readonly ReinsurerLoading _loading;
    private readonly Calculation _calculation;
    private readonly TailRegion _region;
    private readonly TailFit[] _nearbyFits;

    public TailUncertainty(LossModel model, FittedTail tail, ReinsurerLoading loading, Calculation calculation)
    {
        _model = model;
        _tail = tail;
        _loading = loading;
        _calculation = calculation;
        _region = new TailRegion(tail.Losses, tail.Fit, calculation);
        var others = NearbyThresholds()
            .Select(threshold => TailFit.Above(tail.Losses, threshold, calculation))
            .OfType<TailFit>();
        _nearbyFits = [.. others.Prepend(tail.Fit).DistinctBy(fit => fit.Claims).OrderBy(fit => fit.Law.Threshold)];
    }

    public PriceUncertainty Of(Layer layer)
    {
        double claims = EffectiveClaims(layer);
        var lowest = Pricer(Extreme(layer, _region.Low, claims, side: -1));
        var highest = Pricer(Extreme(layer, _region.High, claims, side: 1));
        var interval = Range([lowest.PurePremium(layer), highest.PurePremium(layer)]);

        double[] byThreshold = [.. _nearbyFits.Select(fit => Pricer(Model(fit)).PurePremium(layer))];
        var overThresholds = Range(byThreshold);
        WarnIfThresholdMatters(layer, interval, overThresholds);

        ThresholdPrice Describe(TailFit fit, double price) =>
            new(fit.Law.Threshold, fit.Claims, fit.Law.Shape, Finite(price));

        return new PriceUncertainty(
            TailRegion.Level,
            interval,
            LoadedPremium: Range([lowest.LoadedPremium(layer), highest.LoadedPremium(layer)]),
            overThresholds,
            [.. _nearbyFits.Zip(byThreshold, Describe)]
        );
    }

    private static double? Finite(double price) => double.IsFinite(price) ? price : null;

    private static PriceRange Range(double[] prices) => new(prices.Min(), Finite(prices.Max()));

    private void WarnIfThresholdMatters(Layer layer, PriceRange interval, PriceRange overThresholds)
    {
        bool goesBelow = overThresholds.Lower < interval.Lower;
        bool goesAbove = (overThresholds.Upper ?? double.PositiveInfinity) > interval.Upper;
        string upper = overThresholds.Upper is { } finite ? $"{finite:N0}" : "infinity";
        if (goesBelow || goesAbove)
            _calculation.Warn(
                "threshold_sensitive",
                $"Nearby thresholds price layer '{layer.Name}' from {overThresholds.Lower:N0} to {upper}, outside its "
                    + $"{TailRegion.Level * 100:0}% interval. The choice of threshold matters more than that interval "
                    + "shows."
            );
    }

    private IEnumerable<double> NearbyThresholds()
    {
        int exact = _tail.Fit.Claims - _tail.Fit.CensoredClaims;
        return ClaimMultiples.Select(multiple => _tail.Losses.BelowLargest((int)Math.Round(multiple * exact)));
    }

    private LayerPricer Pricer(LossModel model) => new(model, _loading, _calculation);

    private LossModel Model(TailFit nearby) =>
        new(_model.Counts, new Splice(_tail.Losses, nearby.Law.Threshold).With(nearby.Law));

    private LossModel Model(GeneralisedParetoSeverity law, double countFactor) =>
        new(_model.Counts.Times(countFactor), _tail.Splice.With(law));

    /// <summary>
    /// The Poisson count that would be as uncertain as the layer's losses are, given the tail's distribution. It may be
    /// infinite.
    /// </summary>
    /// <remarks>
    /// Each claim of the tail counts for the tail's mean payment, and each one below it for its own. Above the
    /// threshold that gives the number of the tail's claims, less what a given count settles and with what varying
    /// years add.
    /// </remarks>
    private double EffectiveClaims(Layer layer)
    {
        var fit = _tail.Fit;
        double top = Math.Min(layer.Top, layer.Attachment + layer.AggregateTop);
        double ofTail = _tail.Splice.MeanOfTailClaim(fit.Law, layer.Attachment, top);
        double relativeVariance = 1.0 / fit.Claims;
        if (layer.Attachment < fit.Law.Threshold && ofTail is > 0 and < double.PositiveInfinity)
        {
            double sum = fit.Claims * ofTail;
            double sumOfSquares = sum * ofTail;
            foreach (double amount in _tail.Splice.PaidBelow)
            {
                double paid = Math.Clamp(amount, layer.Attachment, top) - layer.Attachment;
                sum += paid;
                sumOfSquares += paid * paid;
            }

            relativeVariance = sumOfSquares / (sum * sum);
        }

        return 1 / Math.Max(0, relativeVariance + _tail.AddedCountVariance);
    }

    /// <summary>The model on one part of the rim that gives the layer its lowest price, or its highest.</summary>
    private LossModel Extreme(Layer layer, RimPoint[,] rim, double claims, int side)
    {
        LossModel ModelAt(Cell cell)
        {
            var point = rim[cell.Row, cell.Column];
            return Model(point.Law, TailRegion.CountFactor(claims, point.CountDeviance, side));
        }

        // Without aggregate terms a price is a formula, so every cell can be tried. With them, that gives the start of
        // a climb.
        var plain = layer.WithoutAggregateTerms();
        var best = Cell.All.MaxBy(cell => side * Pricer(ModelAt(cell)).PurePremium(plain));
        if (layer.HasAggregateTerms)
            best = Climb(best, cell => side * Pricer(ModelAt(cell)).PurePremium(layer));
        return ModelAt(best);
    }

    /// <summary>Moves to the best neighbour until none is better, in strides of 4, 2 and 1.</summary>
    private static Cell Climb(Cell start, Func<Cell, double> height)
    {
        Dictionary<Cell, double> known = [];
        double HeightOf(Cell cell) => known.TryGetValue(cell, out double found) ? found : known[cell] = height(cell);

        var here = start;
        for (int stride = 4; stride > 0; )
        {
            var next = here.Neighbours(stride).MaxBy(HeightOf);
            if (HeightOf(next) > HeightOf(here))
                here = next;
            else
                stride /= 2;
        }

        return here;
    }

    private readonly record struct Cell(int Row, int Column)
    {
        public static IEnumerable<Cell> All =>
            from row in Enumerable.Range(0, TailRegion.Rows)
            from column in Enumerable.Range(0, TailRegion.Columns)
            select new Cell(row, column);

        public Cell[] Neighbours(int stride) =>
            [Moved(stride, 0), Moved(-stride, 0), Moved(0, stride), Moved(0, -stride)];

        private Cell Moved(int rows, int columns) =>
            new(
                Math.Clamp(Row + rows, 0, TailRegion.Rows - 1),
                Math.Clamp(Column + columns, 0, TailRegion.Columns - 1)
            );
    }
}
