using MathNet.Numerics.Distributions;

namespace Ratewright.Reinsurance.Engine;

/// <summary>The insurer's year under aggregate terms, which tie the layers' totals to the retained one as no single FFT can.</summary>
/// <remarks>
/// Seeded. Losses that reach a layer are drawn one by one. The others are bounded and many, so beyond a few their total is
/// drawn from the shifted gamma law with their first three moments.
/// </remarks>
internal sealed class RetainedSimulation
{
    private const int Batches = 50;
    private const int FewSmallLosses = 20;

    private readonly double[] _totals;
    private readonly double _confidence;
    private readonly double _meanBeyondDraws;
    private readonly double _varianceBeyondDraws;

    public RetainedSimulation(LossModel model, IReadOnlyList<Layer> layers, double confidence, Calculation calculation)
    {
        var severity = model.Severity;
        double large = severity.Survival(layers.Min(layer => layer.Attachment));
        Require.That(model.Counts.Mean * large <= 20_000, "layers", "aggregate terms cannot be simulated with over 20,000 losses to the layers a year");
        Years = (int)Math.Clamp(2e7 / (1 + model.Counts.Mean * large), 10_000, 200_000) / Batches * Batches;
        (_totals, _confidence) = (new double[Years], confidence);
        double keptAtTop = 1 - layers.Where(layer => double.IsInfinity(layer.Top) && double.IsInfinity(layer.YearlyMaximum)).Sum(layer => layer.Share);

        // A heavy tail's moments lie in draws too rare to see, so losses are capped far out and the rest is added from the law.
        double rarest = Math.Min(large, (1 - confidence) / 20 / model.Counts.Mean);
        double cap = layers.Select(layer => double.IsFinite(layer.Top) ? layer.Top : layer.Attachment + layer.AggregateDeductible + (layer.AggregateLimit ?? 0))
            .Append(rarest > 0 ? 2 * severity.InverseSurvival(rarest) : 0).Max();
        _meanBeyondDraws = keptAtTop < 1e-9 ? 0 : keptAtTop * model.Counts.Mean * severity.Layer(cap, double.PositiveInfinity);

        double[] small = [.. Enumerable.Range(0, 50_000).Select(i => severity.InverseSurvival(large + (1 - large) * (i + 0.5) / 50_000))];
        double sampled = small.Average(), variance = small.Average(x => Math.Pow(x - sampled, 2)), third = small.Average(x => Math.Pow(x - sampled, 3));
        double mean = large < 1 ? severity.Below(layers.Min(layer => layer.Attachment)).Cost / (1 - large) : 0;
        double SmallTotal(Random random, int count)
        {
            if (count <= FewSmallLosses)
                return Enumerable.Range(0, count).Sum(_ => small[random.Next(small.Length)]);
            if (!(third > 1e-3 * Math.Pow(variance, 1.5)))
                return Normal.Sample(random, count * mean, Math.Sqrt(count * variance));
            double rate = 2 * variance / third, shape = count * variance * rate * rate;
            return count * mean - shape / rate + Gamma.Sample(random, shape, rate);
        }

        calculation.For(Batches, batch =>
        {
            var random = new Random(batch);
            var reached = new double[layers.Count];
            for (int year = batch * (Years / Batches); year < (batch + 1) * (Years / Batches); year++)
            {
                double expected = model.Counts.Mean * (model.Counts.Shape is { } shape ? Gamma.Sample(random, shape, shape) : 1);
                double total = SmallTotal(random, Count(random, expected * (1 - large)));
                Array.Clear(reached);
                for (int losses = Count(random, expected * large); losses > 0; losses--)
                {
                    double loss = Math.Min(cap, severity.InverseSurvival(large * (1 - random.NextDouble()) * (1 - 1e-12)));
                    total += loss;
                    for (int i = 0; i < layers.Count; i++)
                        reached[i] += layers[i].Of(loss);
                }

                for (int i = 0; i < layers.Count; i++)
                    total -= layers[i].Share * layers[i].Pay(reached[i]);
                _totals[year] = total;
            }
        });
        Array.Sort(_totals);

        // The excess over the cap has its own variance, and goes with a capped loss and with a year of many claims.
        double keptAtCap = cap - layers.Sum(layer => layer.Share * layer.Pay(layer.Of(cap)));
        _varianceBeyondDraws = keptAtTop < 1e-9 ? 0 : keptAtTop * keptAtTop * model.Counts.Mean * severity.SquaredExcess(cap)
            + _meanBeyondDraws * (2 * keptAtCap + ((_meanBeyondDraws + 2 * _totals.Average()) / model.Counts.Shape ?? 0));
    }

    public int Years { get; }

    /// <param name="mean">The exact mean.</param>
    public Risk Risk(double mean)
    {
        double atRisk = Quantile(_confidence), sampled = _totals.Average();
        double variance = _totals.Average(total => Math.Pow(total - sampled, 2)) + _varianceBeyondDraws;
        return new Risk(mean, double.IsFinite(variance) ? Math.Sqrt(variance) : null, atRisk,
            atRisk + (_totals.Average(total => Math.Max(0, total - atRisk)) + _meanBeyondDraws) / (1 - _confidence));
    }

    public Exceedance[] Curve() =>
        [.. Enumerable.Range(1, 60).Select(i => Math.Pow((1 - _confidence) / 5, Math.Pow(i / 60.0, 2))).Select(chance => new Exceedance(Quantile(1 - chance), chance))];

    private static int Count(Random random, double mean) => mean > 0 ? Poisson.Sample(random, mean) : 0;

    private double Quantile(double level) => _totals[Math.Clamp((int)Math.Ceiling(level * Years) - 1, 0, Years - 1)];
}
