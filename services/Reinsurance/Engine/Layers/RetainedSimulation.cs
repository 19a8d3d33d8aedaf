using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Ratewright.Reinsurance.Engine;

/// <summary>The insurer's year under aggregate terms, which tie the layers' totals to the retained one as no single FFT can.</summary>
/// <remarks>
/// Seeded years measure only what the terms change, against a plain tower with the same far tail whose year is known by FFT.
/// Losses that reach a layer are drawn one by one. The others are bounded and many, so beyond a few their total is drawn from
/// the shifted gamma law with their first three moments.
/// </remarks>
internal sealed class RetainedSimulation
{
    /// <summary>The most losses a year that may reach the layers.</summary>
    public const int MostLosses = 20_000;

    private const int Batches = 50;
    private const int FewSmallLosses = 20;

    private readonly AnnualLoss _plain;
    private readonly double[] _plainTotals;
    private readonly double[] _totals;
    private readonly double _confidence;

    /// <param name="plain">What <see cref="InPlainTower"/> layers leave without their aggregate terms. Its mean is finite.</param>
    public RetainedSimulation(
        LossModel model,
        IReadOnlyList<Layer> layers,
        AnnualLoss plain,
        double confidence,
        Calculation calculation
    )
    {
        var severity = model.Severity;
        double large = severity.Survival(layers.Min(layer => layer.Attachment));
        Years = (int)Math.Clamp(2e7 / (1 + model.Counts.Mean * large), 10_000, 200_000) / Batches * Batches;
        (_plain, _plainTotals, _totals, _confidence) = (plain, new double[Years], new double[Years], confidence);

        // Beyond the cap both towers keep the same part of a loss, so a rare huge draw would only add noise.
        double rarest = Math.Min(large, (1 - confidence) / 20 / model.Counts.Mean);
        double cap = layers
            .Select(layer =>
                double.IsFinite(layer.Top)
                    ? layer.Top
                    : layer.Attachment + layer.AggregateDeductible + (layer.AggregateLimit ?? 0)
            )
            .Append(rarest > 0 ? 2 * severity.InverseSurvival(rarest) : 0)
            .Max();

        double[] small =
        [
            .. Enumerable
                .Range(0, 50_000)
                .Select(i => severity.InverseSurvival(large + (1 - large) * (i + 0.5) / 50_000)),
        ];
        double sampled = small.Average(),
            variance = small.Average(x => Math.Pow(x - sampled, 2)),
            third = small.Average(x => Math.Pow(x - sampled, 3));
        double mean = large < 1 ? severity.Below(layers.Min(layer => layer.Attachment)).Cost / (1 - large) : 0;
        double SmallTotal(Random random, int count)
        {
            if (count <= FewSmallLosses)
                return Enumerable.Range(0, count).Sum(_ => small[random.Next(small.Length)]);
            if (!(third > 1e-3 * Math.Pow(variance, 1.5)))
                return Normal.Sample(random, count * mean, Math.Sqrt(count * variance));
            double rate = 2 * variance / third,
                shape = count * variance * rate * rate;
            return count * mean - shape / rate + Gamma.Sample(random, shape, rate);
        }

        calculation.For(Batches, batch =>
        {
            var random = new Random(batch);
            var reached = new double[layers.Count];
            for (int year = batch * (Years / Batches); year < (batch + 1) * (Years / Batches); year++)
            {
                double expected =
                    model.Counts.Mean * (model.Counts.Shape is { } shape ? Gamma.Sample(random, shape, shape) : 1);
                double gross = SmallTotal(random, Count(random, expected * (1 - large)));
                Array.Clear(reached);
                for (int losses = Count(random, expected * large); losses > 0; losses--)
                {
                    double loss = Math.Min(
                        cap,
                        severity.InverseSurvival(large * (1 - random.NextDouble()) * (1 - 1e-12))
                    );
                    gross += loss;
                    for (int i = 0; i < layers.Count; i++)
                        reached[i] += layers[i].Of(loss);
                }

                (_totals[year], _plainTotals[year]) = (gross, gross);
                for (int i = 0; i < layers.Count; i++)
                {
                    _totals[year] -= layers[i].Share * layers[i].Pay(reached[i]);
                    _plainTotals[year] -= InPlainTower(layers[i], model) ? layers[i].Share * reached[i] : 0;
                }
            }
        });
        Array.Sort(_totals);
        Array.Sort(_plainTotals);
    }

    public int Years { get; }

    /// <summary>A layer is nearer to its plain form than to no cover, unless a yearly maximum leaves the insurer most of it, or all its far tail.</summary>
    public static bool InPlainTower(Layer layer, LossModel model) =>
        double.IsInfinity(layer.YearlyMaximum)
        || (double.IsFinite(layer.Top) && model.Counts.Mean * model.Ceded(layer).Mean < layer.YearlyMaximum);

    /// <param name="mean">The exact mean.</param>
    public Risk Risk(double mean)
    {
        int tail = Rank(_confidence);
        double Tail(double[] totals) =>
            totals[tail] + totals.Average(total => Math.Max(0, total - totals[tail])) / (1 - _confidence);
        double variance = _plain.Variance + _totals.PopulationVariance() - _plainTotals.PopulationVariance();
        return new Risk(
            mean,
            double.IsFinite(variance) ? Math.Sqrt(Math.Max(0, variance)) : null,
            Quantile(_confidence),
            _plain.Summarise(0, double.PositiveInfinity).TailValueAtRisk + Tail(_totals) - Tail(_plainTotals)
        );
    }

    public Exceedance[] Curve()
    {
        double amount = 0;
        return
        [
            .. Enumerable
                .Range(1, 60)
                .Select(i => Math.Pow((1 - _confidence) / 5, Math.Pow(i / 60.0, 2)))
                .Select(chance => new Exceedance(amount = Math.Max(amount, Quantile(1 - chance)), chance)),
        ];
    }

    private static int Count(Random random, double mean) => mean > 0 ? Poisson.Sample(random, mean) : 0;

    private int Rank(double level) => Math.Clamp((int)Math.Ceiling(level * Years) - 1, 0, Years - 1);

    private double Quantile(double level) =>
        Math.Max(0, _plain.Exceeded(1 - level) + _totals[Rank(level)] - _plainTotals[Rank(level)]);
}
