namespace Ratewright.Reinsurance.Engine;

/// <summary>The chance that a year's total exceeds an amount.</summary>
public sealed record Exceedance(double Amount, double Probability);

/// <summary>A year's total, summarised.</summary>
/// <param name="StandardDeviation">Null if infinite.</param>
/// <param name="TailValueAtRisk">The mean of the quantiles above the value at risk.</param>
public sealed record Risk(double Mean, double? StandardDeviation, double ValueAtRisk, double TailValueAtRisk);

/// <summary>The distribution of S, a year's total of one party's losses.</summary>
/// <remarks>
/// An unbounded loss is capped beyond every amount that will be asked about. A year with such a loss exceeds those amounts
/// either way, so probabilities below the cap are exact, and moments take the part above it from the loss's own law.
/// </remarks>
internal sealed class AnnualLoss
{
    private const int CurvePoints = 60;

    // Splitting each of a few losses moves their total by at most this many points.
    private const int Smear = 4;

    private readonly double[] _masses = [1];
    private readonly double[] _above;
    private readonly double _validTo = double.PositiveInfinity;
    private readonly double _meanBeyondCap;
    private readonly double _confidence;

    /// <param name="reach">The highest finite amount that will be asked about, apart from the value at risk.</param>
    public AnnualLoss(
        ClaimCounts counts,
        LossShare loss,
        double confidence,
        double reach,
        Calculation calculation,
        double? step = null,
        int? points = null
    )
    {
        _confidence = confidence;
        AnyProbability = counts.Thinned(loss.Reached).AnyProbability;
        (Grid, _above) = (new Grid(step ?? 1, 1, 0), [0]);
        if (!(counts.Mean * loss.Reached > 1e-200))
            return;
        Mean = counts.Mean * loss.Mean;
        Variance = counts.TotalVariance(loss.Mean, loss.SecondMoment(double.PositiveInfinity));

        double rare = loss.InverseSurvival(Math.Min(loss.Reached / 100, (1 - confidence) / 10 / counts.Mean)),
            body = loss.Layer(0, rare);
        double far = Math.Max(
            1.01 * reach,
            rare + counts.Mean * body + 4 * Math.Sqrt(counts.TotalVariance(body, loss.SecondMoment(rare)))
        );
        for (; ; far *= 2)
        {
            bool capped = far < loss.Maximum;
            (_masses, Grid, double cap) = Lattice.Compute(
                counts,
                loss,
                capped ? far : loss.Maximum,
                step,
                points,
                calculation
            );
            _above = new double[_masses.Length];
            for (int point = _masses.Length - 2; point >= 0; point--)
                _above[point] = _above[point + 1] + _masses[point + 1];
            (_validTo, _meanBeyondCap) = capped
                ? (cap - Grid.Step, counts.Mean * loss.Layer(cap, double.PositiveInfinity))
                : (double.PositiveInfinity, 0);
            if (ValueAtRisk < _validTo)
                return;
        }
    }

    public Grid Grid { get; }

    /// <summary>Exact; possibly infinite.</summary>
    public double Mean { get; }

    /// <summary>From the loss's own moments; possibly infinite.</summary>
    public double Variance { get; }

    /// <summary>P(S &gt; 0), exactly.</summary>
    public double AnyProbability { get; }

    public double ValueAtRisk => Exceeded(1 - _confidence);

    /// <summary>Null if the mean is infinite.</summary>
    public Risk? Risk => double.IsFinite(Mean) ? Summarise(0, double.PositiveInfinity) : null;

    /// <summary>The smallest lattice point that is exceeded with at most this probability.</summary>
    public double Exceeded(double probability) => Array.FindIndex(_above, above => above <= probability) * Grid.Step;

    public double Mass(double amount) =>
        Math.Round(amount / Grid.Step) is var point && point < _masses.Length ? _masses[(int)point] : 0;

    /// <summary>P(S &gt; amount).</summary>
    public double Survival(double amount) =>
        amount < 0 ? 1
        : Math.Floor(amount / Grid.Step + 1e-7) is var point && point < _above.Length ? Math.Min(1, _above[(int)point])
        : 0;

    /// <summary>P(S &gt; amount), where a total of just that amount may have been split between lattice points.</summary>
    public double Passes(double amount) => Approach(amount, 1);

    /// <summary>P(S ≥ amount), likewise.</summary>
    public double Reaches(double amount) => Approach(amount, -1);

    /// <summary>E min((S − from)+, to − from).</summary>
    public double Layer(double from, double to) =>
        double.IsInfinity(to)
            ? from == 0
                ? Mean
                : Sum(from, to).First + _meanBeyondCap
            : to > from
                ? Sum(from, to).First
                : 0;

    /// <summary>The risk of min((S − from)+, to − from), whose mean must be finite.</summary>
    public Risk Summarise(double from, double to)
    {
        double mean = Layer(from, to),
            variance;
        if (double.IsFinite(to) || (from > 0 && double.IsInfinity(_validTo)))
            variance = Sum(from, to).Second - mean * mean;
        else
        {
            // (S − d)+² = (S − d)² − (d − S)+².
            double shortfall = _masses
                .Take((int)(from / Grid.Step) + 1)
                .Select((mass, point) => mass * Math.Pow(from - point * Grid.Step, 2))
                .Sum();
            variance = Variance + (Math.Pow(Mean - from, 2) - mean * mean) - shortfall;
        }

        double atRisk = Math.Clamp(ValueAtRisk, from, to);
        return new Risk(
            mean,
            double.IsFinite(variance) ? Math.Sqrt(Math.Max(0, variance)) : null,
            atRisk - from,
            atRisk - from + Layer(atRisk, to) / (1 - _confidence)
        );
    }

    /// <summary>The loss curve of share × min((S − from)+, to − from), over the amounts where it is neither flat nor negligible.</summary>
    public Exceedance[] Curve(double from, double to, double share)
    {
        double low = Math.Max(from, Exceeded(1 - 1e-4));
        double high = Math.Min(
            Math.Min(to - Grid.Step, _validTo),
            Exceeded(Math.Min((1 - _confidence) / 5, Survival(from) / 20))
        );
        return
        [
            .. Enumerable
                .Range(0, high > low ? CurvePoints + 1 : 0)
                .Select(i => low + (high - low) * i / CurvePoints)
                .Select(amount => new Exceedance(
                    share * (amount - from),
                    amount == 0 ? AnyProbability : Survival(amount)
                )),
        ];
    }

    /// <summary>The survival function's limit from one side: the line through two points clear of the split, kept within its reach.</summary>
    private double Approach(double amount, int side)
    {
        double At(int steps) => Survival(amount + side * (steps + 0.5) * Grid.Step);
        double near = At(Smear),
            across = Survival(amount - side * Grid.Step / 2);
        return Math.Clamp(2 * near - At(2 * Smear), Math.Min(near, across), Math.Max(near, across));
    }

    private (double First, double Second) Sum(double from, double to)
    {
        double first = 0,
            second = 0;
        for (int point = (int)Math.Min(from / Grid.Step, _masses.Length); point < _masses.Length; point++)
        {
            double paid = Math.Max(0, Math.Min(point * Grid.Step, to) - from);
            (first, second) = (first + _masses[point] * paid, second + _masses[point] * paid * paid);
        }

        return (first, second);
    }
}
