namespace Ratewright.Reporting;

/// <summary>A chart's scale, with round ticks.</summary>
internal sealed class Axis
{
    private readonly double _low;
    private readonly double _high;
    private readonly bool _log;

    /// <param name="values">On a logarithmic axis, those not above 0 are ignored.</param>
    /// <param name="whole">Ticks fall on whole numbers only.</param>
    public Axis(IEnumerable<double> values, bool log, bool whole = false)
    {
        double[] all = [.. values.Where(value => !log || value > 0).DefaultIfEmpty(1)];
        (double low, double high, _log) = (all.Min(), all.Max(), log);
        if (log)
        {
            (_low, _high) = (Math.Log10(low) - 0.08, Math.Log10(high) + 0.08);
            int first = (int)Math.Floor(_low),
                decades = (int)Math.Ceiling(_high) - first;
            double[] marks =
                _high - _low > 3 ? [1]
                : _high - _low > 1.6 ? [1, 3]
                : _high - _low > 0.7 ? [1, 2, 5]
                : [1, 1.5, 2, 3, 4, 5, 7];
            Ticks =
            [
                .. Enumerable
                    .Range(first, decades + 1)
                    .Where(power => power % (1 + decades / 9) == 0)
                    .SelectMany(power => marks.Select(mark => mark * Math.Pow(10, power)))
                    .Where(tick => At(tick) is >= 0 and <= 1),
            ];
            return;
        }

        double span = high - low > 1e-9 * Math.Abs(high) ? high - low : Math.Max(Math.Abs(high), 1e-9) / 2,
            decade = Math.Pow(10, Math.Floor(Math.Log10(span / 6)));
        double step = Math.Max(
            whole ? 1 : 0,
            decade * ((double[])[1, 2, 5, 10]).First(multiple => multiple * decade >= span / 6)
        );
        (double from, double to) = (Math.Floor(low / step + 1e-9), Math.Ceiling(high / step - 1e-9));
        to = Math.Max(to, from + 1);
        (_low, _high, Ticks) = (
            from * step,
            to * step,
            [.. Enumerable.Range(0, (int)(to - from) + 1).Select(i => (from + i) * step)]
        );
    }

    public double[] Ticks { get; }

    /// <summary>A tick as text: 2.5M, 40k, 0.25.</summary>
    public string Label(double tick) =>
        (_log ? Math.Abs(tick) : Ticks.Max(Math.Abs)) switch
        {
            _ when tick == 0 => "0",
            >= 1e12 or < 1e-4 => $"{tick:0.##e+0}",
            >= 1e9 => $"{tick / 1e9:0.###}bn",
            >= 1e6 => $"{tick / 1e6:0.###}M",
            >= 1e4 => $"{tick / 1e3:0.###}k",
            _ => $"{tick:#,0.#####}",
        };

    /// <summary>From 0 to 1 along the axis.</summary>
    public double At(double value) => ((_log ? Math.Log10(Math.Max(value, 1e-300)) : value) - _low) / (_high - _low);
}
