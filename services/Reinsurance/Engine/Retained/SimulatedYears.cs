using MathNet.Numerics.Distributions;

namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// Seeded years of what the insurer retains, under a tower and under a plain one with the same far tail.
/// </summary>
/// <remarks>Losses that reach a layer are drawn one by one, and the others as a total.</remarks>
internal sealed class SimulatedYears
{
    private const int Batches = 50;
    private const int FewestYears = 10_000;
    private const int MostYears = 200_000;
    private const double LossesDrawn = 2e7;

    // Math.NET counts in 32 bits.
    private const double LargestPoissonMean = 1e8;

    private readonly ClaimCounts _counts;
    private readonly Layer[] _layers;
    private readonly bool[] _isPlain;
    private readonly double _largeShare;
    private readonly double _cap;
    private readonly SmallLosses _small;
    private readonly Func<double, double> _sizeExceeded;

    public SimulatedYears(LossModel model, IReadOnlyList<Layer> layers, double confidence, Calculation calculation)
    {
        double lowestAttachment = layers.Min(layer => layer.Attachment);
        _counts = model.Counts;
        _layers = [.. layers];
        _isPlain = [.. layers.Select(layer => InPlainTower(layer, model))];
        _largeShare = model.Severity.Survival(lowestAttachment);
        _sizeExceeded = model.Severity is GammaSeverity or PaidSeverity
            ? new QuantileTable(model.Severity).Exceeded
            : model.Severity.InverseSurvival;
        _small = new SmallLosses(model.Severity, lowestAttachment, _sizeExceeded);

        // Beyond the cap both towers keep the same part of a loss, so a rare huge draw would only add noise.
        double rarest = Math.Min(_largeShare, (1 - confidence) / 20 / _counts.Mean);
        double rareLoss = rarest > 0 ? 2 * model.Severity.InverseSurvival(rarest) : 0;
        _cap = Math.Max(rareLoss, layers.Max(LastLossThatMatters));

        int yearsInBatch =
            (int)Math.Clamp(LossesDrawn / (1 + _counts.Mean * _largeShare), FewestYears, MostYears) / Batches;
        Retained = new double[Batches * yearsInBatch];
        RetainedPlainly = new double[Retained.Length];
        calculation.For(Batches, batch =>
        {
            var random = new Random(batch);
            var layerLosses = new double[_layers.Length];
            for (int year = batch * yearsInBatch; year < (batch + 1) * yearsInBatch; year++)
                Draw(year, random, layerLosses);
        });
    }

    public int Count => Retained.Length;

    public double[] Retained { get; }

    /// <summary>Under the layers that are <see cref="InPlainTower"/>, without their aggregate terms.</summary>
    public double[] RetainedPlainly { get; }

    /// <summary>The most losses a year that may reach so many layers.</summary>
    public static int MostLosses(int layers) => Math.Min(20_000, 200_000 / layers);

    /// <summary>
    /// A layer is nearer to its plain form than to no cover, unless a yearly maximum leaves the insurer most of it, or
    /// all its far tail.
    /// </summary>
    public static bool InPlainTower(Layer layer, LossModel model) =>
        double.IsInfinity(layer.YearlyMaximum)
        || (double.IsFinite(layer.Top) && model.Counts.Mean * model.Ceded(layer).Mean < layer.YearlyMaximum);

    private static double LastLossThatMatters(Layer layer) =>
        double.IsFinite(layer.Top)
            ? layer.Top
            : layer.Attachment + layer.AggregateDeductible + (layer.AggregateLimit ?? 0);

    private static double DrawCount(Random random, double mean) =>
        mean switch
        {
            <= 0 => 0,
            <= LargestPoissonMean => Poisson.Sample(random, mean),
            _ => Math.Round(Normal.Sample(random, mean, Math.Sqrt(mean))),
        };

    /// <param name="layerLosses">Room for each layer's total.</param>
    private void Draw(int year, Random random, double[] layerLosses)
    {
        double expected = _counts.Mean * (_counts.Shape is { } shape ? Gamma.Sample(random, shape, shape) : 1);
        double gross = _small.DrawTotal(random, DrawCount(random, expected * (1 - _largeShare)));
        Array.Clear(layerLosses);
        for (double left = DrawCount(random, expected * _largeShare); left > 0; left--)
        {
            double chance = _largeShare * (1 - random.NextDouble()) * (1 - 1e-12);
            double loss = Math.Min(_cap, _sizeExceeded(chance));
            gross += loss;
            for (int i = 0; i < _layers.Length; i++)
                layerLosses[i] += _layers[i].Of(loss);
        }

        Retained[year] = gross;
        RetainedPlainly[year] = gross;
        for (int i = 0; i < _layers.Length; i++)
        {
            Retained[year] -= _layers[i].Share * _layers[i].Pay(layerLosses[i]);
            if (_isPlain[i])
                RetainedPlainly[year] -= _layers[i].Share * layerLosses[i];
        }
    }
}
