namespace Ratewright.Reinsurance.Engine;

/// <summary>The lattice on which a distribution was computed.</summary>
/// <param name="MeanError">The lattice's mean over the exact one, less 1.</param>
public sealed record Grid(double Step, int Points, double MeanError);

/// <summary>The distribution of a year's total S on evenly spaced points, which start where its mass does.</summary>
/// <remarks>
/// A transform rounds every mass to about 1e-16. To read a rare total, the distribution is tilted until that total is
/// typical, and the tilt is undone afterwards. That is accurate only from there outwards, so the rest of the mass is
/// lumped in one point.
/// </remarks>
internal sealed class Lattice
{
    // Splitting each of a few losses moves their total by at most this many points.
    private const int Smear = 4;

    // A tilted lattice stays valid so far to the inner side of its focus.
    private const int InnerMargin = 3 * Smear;
    private const int FewestPoints = 8;

    private readonly double _first;
    private readonly double[] _masses;
    private readonly double[] _above;

    private Lattice(double first, double step, double[] masses)
    {
        _first = first;
        Step = step;
        _masses = masses;
        _above = new double[masses.Length];
        for (int point = masses.Length - 2; point >= 0; point--)
            _above[point] = _above[point + 1] + masses[point + 1];
    }

    public double Step { get; }

    public int Points => _masses.Length;

    public double Mean => Payment(0, double.PositiveInfinity, 0).Mean;

    /// <summary>A total that is known for sure.</summary>
    public static Lattice Certain(double total) => total > 0 ? new(0, total, [0, 1]) : new(0, 1, [1]);

    /// <param name="fewestPoints">The lattice is at least this long.</param>
    /// <exception cref="InputException">The lattice would be past its limit.</exception>
    public static Lattice Of(LatticeLosses losses, Calculation calculation, int fewestPoints = FewestPoints)
    {
        var (first, masses) = Transform(losses, fewestPoints, calculation);
        return new Lattice(first, losses.Step, masses);
    }

    /// <summary>
    /// The lattice that is accurate from <paramref name="focus"/> away from the mean, however rare such totals are.
    /// </summary>
    public static Lattice Of(LatticeLosses losses, double tilt, double focus, Calculation calculation)
    {
        var (first, masses) = Transform(losses.Tilted(tilt), FewestPoints, calculation);
        int side = Math.Sign(tilt);
        int lump = (int)Math.Clamp(Math.Round(focus / losses.Step) - first - side * InnerMargin, 0, masses.Length - 1);
        double cumulant = losses.Cumulant(tilt);
        double outer = 0;
        for (int point = 0; point < masses.Length; point++)
        {
            bool isOuter = side * (point - lump) > 0;
            masses[point] = isOuter ? masses[point] * Math.Exp(cumulant - tilt * (first + point)) : 0;
            outer += masses[point];
        }

        masses[lump] = 1 - outer;
        return new Lattice(first, losses.Step, masses);
    }

    public static InputException TooManyPoints(Calculation calculation) =>
        Limits.Exceeded(
            "",
            "the distribution needs more grid points",
            calculation.Limits.GridPoints,
            nameof(Limits.GridPoints)
        );

    /// <summary>The mass of the nearest point.</summary>
    public double Mass(double amount)
    {
        double point = Math.Round(amount / Step) - _first;
        return point >= 0 && point < Points ? Math.Max(0, _masses[(int)point]) : 0;
    }

    /// <summary>P(S &gt; amount).</summary>
    public double Survival(double amount) => Beyond(Math.Floor(amount / Step + 1e-7));

    /// <summary>P(S &gt; amount), where a total of just that amount may have been split between points.</summary>
    public double Passes(double amount) => Approach(amount, 1);

    /// <summary>P(S ≥ amount), likewise.</summary>
    public double Reaches(double amount) => Approach(amount, -1);

    /// <summary>The lowest point that is exceeded with at most this chance.</summary>
    public double PointExceeded(double chance) => AmountAt(PlaceExceeded(chance));

    /// <summary>
    /// The amount that is exceeded with this chance: between points where the masses are smooth, and else on one.
    /// </summary>
    /// <returns>The error is that of reading it off this lattice.</returns>
    public Estimate Exceeded(double chance)
    {
        const double Roughness = 0.05;
        int place = PlaceExceeded(chance);
        double mass = _masses[place];
        bool IsLevelWith(int other) =>
            other > 0 && other < Points && Math.Abs(_masses[other] - mass) < Roughness * mass;
        if (!IsLevelWith(place - 1) || !IsLevelWith(place + 1))
            return new Estimate(AmountAt(place), Step);

        double shareBelowTop = (chance - _above[place]) / mass;
        return new Estimate(AmountAt(place) + Step * (0.5 - shareBelowTop), 0);
    }

    /// <summary>The moments of min((S − from)+, to − from).</summary>
    /// <param name="centre">
    /// About the mean of S. Summing distances from it avoids subtracting two near-equal moments.
    /// </param>
    public (double Mean, double Variance) Payment(double from, double to, double centre)
    {
        double anchor = Math.Clamp(centre, from, to);
        double first = 0;
        double second = 0;
        for (int place = 0; place < Points; place++)
        {
            double distance = Math.Clamp(AmountAt(place), from, to) - anchor;
            first += _masses[place] * distance;
            second += _masses[place] * distance * distance;
        }

        return (Math.Clamp(anchor - from + first, 0, to - from), Math.Max(0, second - first * first));
    }

    private static (double First, double[] Masses) Transform(
        LatticeLosses losses,
        int fewestPoints,
        Calculation calculation
    )
    {
        calculation.Iterate();
        var (first, width) = losses.Window();
        double wanted = Math.Max(width, Math.Max(fewestPoints, FewestPoints));
        double length = Math.Pow(2, Math.Ceiling(Math.Log2(wanted)));
        if (!(length <= Math.Min(calculation.Limits.GridPoints, 1 << 30)))
            throw TooManyPoints(calculation);
        long millionsSoFar = calculation.AddGridPoints((long)length) / 1_000_000;
        if (millionsSoFar > calculation.Limits.GridWork)
            throw Limits.Exceeded(
                "",
                "the request needs more millions of grid points",
                calculation.Limits.GridWork,
                nameof(Limits.GridWork)
            );

        double[] wrapped = losses.WrappedTotal((int)length, calculation);
        int start = (int)(first % length);
        return (first, start == 0 ? wrapped : [.. wrapped.AsSpan(start), .. wrapped.AsSpan(0, start)]);
    }

    private double AmountAt(int place) => (_first + place) * Step;

    private int PlaceExceeded(double chance) => Array.FindIndex(_above, above => above <= chance);

    /// <summary>The chance of more than so many whole steps.</summary>
    private double Beyond(double steps)
    {
        double place = steps - _first;
        if (place < 0)
            return 1;
        return place < Points ? Math.Clamp(_above[(int)place], 0, 1) : 0;
    }

    /// <summary>
    /// The survival function's limit from one side: the line through two points clear of the split, kept within its
    /// reach.
    /// </summary>
    private double Approach(double amount, int side)
    {
        // The chance beyond a point stands for the middle of the next cell.
        double position = amount / Step - 0.5;
        double nearPoint = Math.Round(position + side * (Smear + 0.5));
        double near = Beyond(nearPoint);
        double far = Beyond(nearPoint + side * Smear);
        double onLine = near + (near - far) * Math.Abs(nearPoint - position) / Smear;
        double across = Beyond(Math.Round(position - side * 0.5));
        return Math.Clamp(onLine, Math.Min(near, across), Math.Max(near, across));
    }
}
