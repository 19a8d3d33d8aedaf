namespace Ratewright.Reinsurance.Engine;

/// <summary>A share of the part of a loss between two amounts; the upper one may be infinite.</summary>
internal readonly record struct Slice(double From, double To, double Share);

/// <summary>The law of what one party pays of a loss: Y, the sum of its slices. That covers a layer, and what layers leave.</summary>
internal sealed class LossShare
{
    private readonly Severity _severity;
    private readonly Slice[] _slices;

    /// <param name="slices">In rising order, without overlap.</param>
    public LossShare(Severity severity, IEnumerable<Slice> slices)
    {
        (_severity, _slices) = (severity, [.. slices.Where(slice => slice.Share > 1e-12 && slice.To > slice.From)]);
        (Mean, Maximum, Reached) = (Layer(0, double.PositiveInfinity), InverseSurvival(0), Survival(0));
    }

    public double Mean { get; }

    public double Maximum { get; }

    /// <summary>P(Y &gt; 0).</summary>
    public double Reached { get; }

    /// <summary>Y for a loss of this amount.</summary>
    public double Of(double loss)
    {
        double paid = 0;
        foreach (var slice in _slices)
            paid += slice.Share * Math.Max(0, Math.Min(loss, slice.To) - slice.From);
        return paid;
    }

    public double InverseSurvival(double probability) => Of(_severity.InverseSurvival(Math.Min(probability, 1)));

    public double Survival(double amount)
    {
        foreach (var slice in _slices)
        {
            double width = slice.Share * (slice.To - slice.From);
            if (amount < width)
                return _severity.Survival(slice.From + amount / slice.Share);
            amount -= width;
        }

        return 0;
    }

    /// <summary>The integral of Y's survival function.</summary>
    public double Layer(double from, double to)
    {
        double sum = 0,
            start = 0;
        foreach (var slice in _slices)
        {
            double end = start + slice.Share * (slice.To - slice.From);
            if (from < end && to > start)
                sum +=
                    slice.Share
                    * _severity.Layer(
                        slice.From + Math.Max(0, from - start) / slice.Share,
                        to >= end ? slice.To : slice.From + (to - start) / slice.Share
                    );
            start = end;
        }

        return sum;
    }

    /// <summary>E min(Y, cap)², to about 1e-6: ∫ 2y·S(y) dy on cells 0.3% wide, with the law's own formula for an unlimited end.</summary>
    public double SecondMoment(double cap)
    {
        double sum = 0;
        cap = Math.Min(cap, Maximum);
        if (double.IsInfinity(cap))
        {
            var last = _slices[^1];
            cap = Of(last.From);
            sum =
                last.Share * last.Share * _severity.SquaredExcess(last.From)
                + (cap > 0 ? 2 * cap * Layer(cap, double.PositiveInfinity) : 0);
        }

        double smallest = cap > 0 && Reached > 0 ? 1e-3 * Layer(0, cap) / Reached : cap;
        for (
            double from = 0, to = smallest;
            from < cap;
            (from, to) = (to, Math.Min(cap, to + Math.Max(smallest, 0.003 * to)))
        )
            sum += (from + to) * Layer(from, to);
        return sum;
    }
}
