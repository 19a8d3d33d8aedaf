using MathNet.Numerics.Statistics;

namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// The insurer's year under aggregate terms, which tie the layers' totals to the retained one as no single FFT can.
/// </summary>
/// <remarks>
/// The simulated years measure only what the terms change, against a plain tower whose year is known by FFT.
/// </remarks>
/// <param name="plain">What the plain tower leaves. Its mean is finite.</param>
internal sealed class RetainedSimulation(SimulatedYears years, AnnualLoss plain, double confidence)
{
    private const int CurvePoints = 60;

    // The error is the half-width of a 99% interval, from the spread over ten groups of years (Student's t).
    private const int Groups = 10;
    private const double StandardErrors = 3.25;

    private readonly Sample _all = new(years, 0, years.Count);
    private readonly Sample[] _groups =
    [
        .. Enumerable
            .Range(0, Groups)
            .Select(group => new Sample(years, group * (years.Count / Groups), years.Count / Groups)),
    ];

    /// <param name="mean">The exact mean.</param>
    public Risk Summarise(double mean)
    {
        var known = plain.Summarise(confidence);
        var error = known.NumericalError!;
        var variance = new Estimate(plain.Variance) + Change(totals => totals.PopulationVariance());
        var atRisk =
            new Estimate(known.ValueAtRisk, error.ValueAtRisk) + Change(totals => Quantile(totals, confidence));
        var tailAtRisk = new Estimate(known.TailValueAtRisk, error.TailValueAtRisk) + Change(TailValueAtRisk);
        atRisk = atRisk with { Value = Math.Max(0, atRisk.Value) };
        return Risk.Of(new Estimate(mean), variance.SquareRoot(), atRisk, tailAtRisk);
    }

    public Exceedance[] Curve()
    {
        var lattice = plain.Overview(plain.CurveReach(0, double.PositiveInfinity, confidence)).Lattice;
        var curve = new Exceedance[CurvePoints];
        double amount = 0;
        for (int point = 0; point < CurvePoints; point++)
        {
            double chance = Math.Pow((1 - confidence) / 5, Math.Pow((point + 1.0) / CurvePoints, 2));
            double change = _all.Change(totals => Quantile(totals, 1 - chance));
            amount = Math.Max(amount, lattice.PointExceeded(chance) + change);
            curve[point] = new Exceedance(amount, chance);
        }

        return curve;
    }

    private static double Quantile(double[] sorted, double level) =>
        sorted[Math.Clamp((int)Math.Ceiling(level * sorted.Length) - 1, 0, sorted.Length - 1)];

    private double TailValueAtRisk(double[] sorted)
    {
        double atRisk = Quantile(sorted, confidence);
        return atRisk + sorted.Average(total => Math.Max(0, total - atRisk)) / (1 - confidence);
    }

    private Estimate Change(Func<double[], double> figure)
    {
        double spread = _groups.Select(group => group.Change(figure)).StandardDeviation();
        return new Estimate(_all.Change(figure), StandardErrors * spread / Math.Sqrt(Groups));
    }

    /// <summary>A run of the simulated years.</summary>
    private sealed class Sample(SimulatedYears years, int first, int count)
    {
        private readonly double[] _retained = Sorted(years.Retained[first..(first + count)]);
        private readonly double[] _retainedPlainly = Sorted(years.RetainedPlainly[first..(first + count)]);

        /// <summary>What the aggregate terms add to a figure of the sorted totals.</summary>
        public double Change(Func<double[], double> figure) => figure(_retained) - figure(_retainedPlainly);

        private static double[] Sorted(double[] totals)
        {
            Array.Sort(totals);
            return totals;
        }
    }
}
