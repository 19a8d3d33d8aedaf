namespace Ratewright.Numerics;

/// <summary>Claims between the band before (or 0) and <paramref name="Upper"/>, which is null for an open last band.</summary>
public readonly record struct SeverityBand(double? Upper, double Count, double Mean);

/// <summary>A table of claim sizes by band.</summary>
/// <remarks>
/// Within a closed band the distribution function is t^γ, t from 0 to 1, with γ set by the band's mean; an open band is the
/// Pareto law of its mean. <see cref="Below"/> follows Lemaire instead, to reproduce his table.
/// </remarks>
public sealed class BandedSeverity : Severity
{
    private readonly (double Lower, double Upper, double Share, double Mean)[] _closed;
    private readonly GeneralisedParetoSeverity? _tail;
    private readonly double _tailShare;

    /// <exception cref="InputException">Bands overlap, or one holds a mean that it cannot have.</exception>
    public BandedSeverity(IReadOnlyList<SeverityBand> bands)
    {
        double total = bands.Select((band, i) => Require.NotNegative(band.Count, $"bands[{i}].count")).Sum(),
            lower = 0;
        Require.That(total > 0, "bands", "the bands hold no claim");
        List<(double, double, double, double)> closed = [];
        foreach (var (i, band) in bands.Index())
        {
            double upper = band.Upper ?? double.PositiveInfinity;
            Require.That(
                band.Upper is not null || (i > 0 && i == bands.Count - 1),
                $"bands[{i}].upper",
                "only the last of several bands may be open"
            );
            Require.That(upper > lower, $"bands[{i}].upper", $"the bands overlap: {upper} is not above {lower}");
            Require.That(
                band.Count == 0 || (band.Mean > lower && band.Mean < upper),
                $"bands[{i}].mean",
                $"a mean of {band.Mean} is impossible between {lower} and {upper}"
            );
            if (band.Count > 0 && double.IsFinite(upper))
                closed.Add((lower, upper, band.Count / total, band.Mean));
            else if (band.Count > 0)
                (_tail, _tailShare) = (
                    GeneralisedParetoSeverity.Pareto(band.Mean / (band.Mean - lower), lower),
                    band.Count / total
                );
            lower = upper;
        }

        _closed = [.. closed];
    }

    /// <summary>Where the fitted tail of an open last band starts, if there is one.</summary>
    public double? TailFrom => _tail?.Threshold;

    public override double Survival(double amount) =>
        _closed.Sum(band => band.Share * (1 - Math.Pow(Position(band, amount), Power(band))))
        + _tailShare * (_tail?.Survival(amount) ?? 0);

    public override double Layer(double attachment, double top) =>
        _tailShare * (_tail?.Layer(attachment, top) ?? 0)
        + _closed.Sum(band =>
        {
            double from = Position(band, attachment),
                to = Position(band, top),
                power = Power(band) + 1;
            double inside = to - from - (Math.Pow(to, power) - Math.Pow(from, power)) / power;
            return band.Share
                * (Math.Max(0, Math.Min(top, band.Lower) - attachment) + (band.Upper - band.Lower) * inside);
        });

    public override double SquaredExcess(double attachment) =>
        _tailShare * (_tail?.SquaredExcess(attachment) ?? 0)
        + _closed.Sum(band =>
        {
            double from = Position(band, attachment),
                power = Power(band),
                width = band.Upper - band.Lower,
                gap = band.Lower - attachment;
            double Moment(int k) => power / (power + k) * (1 - Math.Pow(from, power + k));
            return band.Share * (gap * gap * Moment(0) + 2 * gap * width * Moment(1) + width * width * Moment(2));
        });

    public override double InverseSurvival(double probability)
    {
        if (_tail is not null && probability <= _tailShare)
            return _tail.InverseSurvival(probability / _tailShare);
        double left = 1 - probability;
        foreach (var band in _closed)
        {
            if (left <= band.Share)
                return band.Lower + (band.Upper - band.Lower) * Math.Pow(left / band.Share, 1 / Power(band));
            left -= band.Share;
        }

        return _closed[^1].Upper;
    }

    /// <summary>Lemaire's reading: linear inside the band that the amount cuts, and the given mean for each whole band.</summary>
    public override (double Probability, double Cost) Below(double amount)
    {
        var (probability, cost) = _tail?.Below(amount) ?? (0, 0);
        (probability, cost) = (probability * _tailShare, cost * _tailShare);
        foreach (var band in _closed)
        {
            double part = Position(band, amount);
            probability += band.Share * part;
            cost += band.Share * (part == 1 ? band.Mean : part * (band.Lower + amount) / 2);
        }

        return (Math.Min(1, probability), cost);
    }

    private static double Position((double Lower, double Upper, double, double) band, double amount) =>
        Math.Clamp((amount - band.Lower) / (band.Upper - band.Lower), 0, 1);

    private static double Power((double Lower, double Upper, double, double Mean) band) =>
        (band.Mean - band.Lower) / (band.Upper - band.Mean);
}
