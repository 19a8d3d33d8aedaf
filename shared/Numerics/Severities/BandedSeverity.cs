namespace Ratewright.Numerics;

/// <summary>
/// Claims between the band before (or 0) and <paramref name="Upper"/>, which is null for an open last band.
/// </summary>
public readonly record struct SeverityBand(double? Upper, double Count, double Mean);

/// <summary>A table of claim sizes by band.</summary>
/// <remarks>
/// Within a closed band the distribution function is t^γ, t from 0 to 1, with γ set by the band's mean; an open band is
/// the Pareto distribution of its mean. <see cref="Below"/> follows Lemaire instead, to reproduce his table.
/// </remarks>
public sealed class BandedSeverity : Severity
{
    private readonly ClosedBand[] _closed;
    private readonly GeneralisedParetoSeverity? _tail;
    private readonly double _tailShare;
    private readonly double[] _uppers;

    // Entry i is the share of the closed bands from place i on.
    private readonly double[] _shareFrom;

    /// <exception cref="InputException">Bands overlap, or one holds a mean that it cannot have.</exception>
    public BandedSeverity(IReadOnlyList<SeverityBand> bands)
    {
        double claims = bands.Select((band, i) => Require.NotNegative(band.Count, $"bands[{i}].count")).Sum();
        Require.That(claims > 0, "bands", "the bands hold no claim");

        List<ClosedBand> closed = [];
        double lower = 0;
        foreach (var (i, band) in bands.Index())
        {
            double upper = band.Upper ?? double.PositiveInfinity;
            bool mayBeOpen = i > 0 && i == bands.Count - 1;
            Require.That(
                band.Upper is not null || mayBeOpen,
                $"bands[{i}].upper",
                "only the last of several bands may be open"
            );
            Require.That(upper > lower, $"bands[{i}].upper", $"the bands overlap: {upper} is not above {lower}");
            Require.That(
                band.Count == 0 || (band.Mean > lower && band.Mean < upper),
                $"bands[{i}].mean",
                $"a mean of {band.Mean} is impossible between {lower} and {upper}"
            );

            double share = band.Count / claims;
            if (share > 0 && double.IsFinite(upper))
            {
                closed.Add(new ClosedBand(lower, upper, share, band.Mean));
            }
            else if (share > 0)
            {
                double alpha = band.Mean / (band.Mean - lower);
                _tail = GeneralisedParetoSeverity.Pareto(alpha, lower);
                _tailShare = share;
            }

            lower = upper;
        }

        _closed = [.. closed];
        _uppers = [.. closed.Select(band => band.Upper)];
        _shareFrom = new double[_closed.Length + 1];
        for (int i = _closed.Length - 1; i >= 0; i--)
            _shareFrom[i] = _shareFrom[i + 1] + _closed[i].Share;
    }

    /// <summary>Where the fitted tail of an open last band starts, if there is one.</summary>
    public double? TailFrom => _tail?.Threshold;

    public override double Survival(double amount)
    {
        double inTail = _tailShare * (_tail?.Survival(amount) ?? 0);
        int cut = FirstEndingAbove(amount);
        return cut < _closed.Length
            ? _closed[cut].Share * _closed[cut].Survival(amount) + _shareFrom[cut + 1] + inTail
            : inTail;
    }

    public override double Layer(double attachment, double top)
    {
        double sum = _tailShare * (_tail?.Layer(attachment, top) ?? 0);
        for (int i = FirstEndingAbove(attachment); i < _closed.Length; i++)
        {
            if (_closed[i].Lower >= top)
                return sum + _shareFrom[i] * (top - attachment);
            sum += _closed[i].Share * _closed[i].Layer(attachment, top);
        }

        return sum;
    }

    public override double SquaredExcess(double attachment) =>
        _tailShare * (_tail?.SquaredExcess(attachment) ?? 0)
        + _closed.Sum(band => band.Share * band.SquaredExcess(attachment));

    public override double InverseSurvival(double probability)
    {
        if (_tail is not null && probability <= _tailShare)
            return _tail.InverseSurvival(probability / _tailShare);

        double chanceLeft = 1 - probability;
        foreach (var band in _closed)
        {
            if (chanceLeft <= band.Share)
                return band.Quantile(chanceLeft / band.Share);
            chanceLeft -= band.Share;
        }

        return _closed[^1].Upper;
    }

    /// <summary>
    /// Lemaire's reading: linear inside the band that the amount cuts, and the given mean for each whole band.
    /// </summary>
    public override (double Probability, double Cost) Below(double amount)
    {
        var inTail = _tail?.Below(amount) ?? (Probability: 0, Cost: 0);
        double probability = _tailShare * inTail.Probability;
        double cost = _tailShare * inTail.Cost;
        foreach (var band in _closed)
        {
            double part = band.Position(amount);
            double costOfPart = part == 1 ? band.Mean : part * (band.Lower + amount) / 2;
            probability += band.Share * part;
            cost += band.Share * costOfPart;
        }

        return (Math.Min(1, probability), cost);
    }

    private int FirstEndingAbove(double amount)
    {
        int found = Array.BinarySearch(_uppers, amount);
        return found >= 0 ? found + 1 : ~found;
    }

    /// <summary>The distribution of a claim, given that it falls in one band.</summary>
    /// <param name="Share">The band's share of all claims.</param>
    private readonly record struct ClosedBand(double Lower, double Upper, double Share, double Mean)
    {
        private double Width => Upper - Lower;

        /// <summary>γ.</summary>
        private double Power => (Mean - Lower) / (Upper - Mean);

        /// <summary>t: 0 up to the band's lower end, and 1 from its upper end.</summary>
        public double Position(double amount) => Math.Clamp((amount - Lower) / Width, 0, 1);

        public double Survival(double amount) => 1 - Math.Pow(Position(amount), Power);

        public double Quantile(double level) => Lower + Width * Math.Pow(level, 1 / Power);

        public double Layer(double attachment, double top)
        {
            double from = Position(attachment);
            double to = Position(top);
            double belowBand = Math.Max(0, Math.Min(top, Lower) - attachment);

            // The integral of 1 − t^γ.
            double raised = Power + 1;
            double inBand = to - from - (Math.Pow(to, raised) - Math.Pow(from, raised)) / raised;
            return belowBand + Width * inBand;
        }

        // The excess is gap + width × t wherever t is past the attachment.
        public double SquaredExcess(double attachment)
        {
            double gap = Lower - attachment;
            double from = Position(attachment);
            return gap * gap * MomentFrom(from, 0)
                + 2 * gap * Width * MomentFrom(from, 1)
                + Width * Width * MomentFrom(from, 2);
        }

        /// <summary>E[t^order; t &gt; from].</summary>
        private double MomentFrom(double from, int order) =>
            Power / (Power + order) * (1 - Math.Pow(from, Power + order));
    }
}
