namespace Ratewright.Reporting;

/// <summary>A chart's scale, with round ticks.</summary>
internal sealed class Axis
{
    private const int WantedSteps = 6;
    private const int MostDecadeTicks = 9;

    // Room beyond the values on a logarithmic axis, in decades.
    private const double LogMargin = 0.08;
    private const double Rounding = 1e-9;

    private static readonly double[] RoundSteps = [1, 2, 5, 10];

    // The ends; on a logarithmic axis, their logarithms.
    private readonly double _low;
    private readonly double _high;
    private readonly bool _isLog;

    private Axis(double low, double high, bool isLog, double[] ticks)
    {
        _low = low;
        _high = high;
        _isLog = isLog;
        Ticks = ticks;
    }

    public double[] Ticks { get; }

    /// <param name="leastStep">1 keeps the ticks on whole numbers.</param>
    public static Axis Linear(IEnumerable<double> values, double leastStep = 0)
    {
        double[] all = [.. values.DefaultIfEmpty(1)];
        double low = all.Min();
        double high = all.Max();
        bool isFlat = high - low <= Rounding * Math.Abs(high);
        double span = isFlat ? Math.Max(Math.Abs(high), Rounding) / 2 : high - low;

        double exactStep = span / WantedSteps;
        double decade = Math.Pow(10, Math.Floor(Math.Log10(exactStep)));
        double step = Math.Max(leastStep, decade * RoundSteps.First(multiple => multiple * decade >= exactStep));
        double first = Math.Floor(low / step + Rounding);
        double last = Math.Max(first + 1, Math.Ceiling(high / step - Rounding));
        double[] ticks = [.. Enumerable.Range(0, (int)(last - first) + 1).Select(i => (first + i) * step)];
        return new Axis(first * step, last * step, isLog: false, ticks);
    }

    /// <param name="values">Those not above 0 are ignored.</param>
    public static Axis Logarithmic(IEnumerable<double> values)
    {
        double[] all = [.. values.Where(value => value > 0).DefaultIfEmpty(1)];
        double low = Math.Log10(all.Min()) - LogMargin;
        double high = Math.Log10(all.Max()) + LogMargin;
        double[] marksInDecade = (high - low) switch
        {
            > 3 => [1],
            > 1.6 => [1, 3],
            > 0.7 => [1, 2, 5],
            _ => [1, 1.5, 2, 3, 4, 5, 7],
        };

        int firstPower = (int)Math.Floor(low);
        int decades = (int)Math.Ceiling(high) - firstPower;
        int every = 1 + decades / MostDecadeTicks;
        var ticks =
            from power in Enumerable.Range(firstPower, decades + 1)
            where power % every == 0
            from mark in marksInDecade
            let tick = mark * Math.Pow(10, power)
            where Math.Log10(tick) >= low && Math.Log10(tick) <= high
            select tick;
        return new Axis(low, high, isLog: true, [.. ticks]);
    }

    /// <summary>A tick as text: 2.5M, 40k, 0.25.</summary>
    public string Label(double tick) =>
        (_isLog ? Math.Abs(tick) : Ticks.Max(Math.Abs)) switch
        {
            _ when tick == 0 => "0",
            >= 1e12 or < 1e-4 => $"{tick:0.##e+0}",
            >= 1e9 => $"{tick / 1e9:0.###}bn",
            >= 1e6 => $"{tick / 1e6:0.###}M",
            >= 1e4 => $"{tick / 1e3:0.###}k",
            _ => $"{tick:#,0.#####}",
        };

    /// <summary>From 0 to 1 along the axis.</summary>
    public double At(double value)
    {
        double scaled = _isLog ? Math.Log10(Math.Max(value, double.Epsilon)) : value;
        return (scaled - _low) / (_high - _low);
    }
}
