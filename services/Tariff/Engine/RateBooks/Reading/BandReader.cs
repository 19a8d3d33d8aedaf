namespace Ratewright.Tariff.Engine.RateBooks;

/// <summary>Gives typed bands their exact bounds. Where a band ends can depend on how the next one starts.</summary>
internal sealed class BandReader
{
    private readonly bool _decimalComma;
    private readonly BandEnd[] _starts;

    // The smallest step in which the bands are written: 1 for whole numbers.
    private readonly double _unit;

    /// <param name="labels">The bands that stand together.</param>
    public BandReader(IEnumerable<string> labels, bool decimalComma)
    {
        _decimalComma = decimalComma;
        TypedBand[] bands = [.. labels.Select(label => TypedBand.Parse(label, decimalComma)).OfType<TypedBand>()];
        _starts = [.. bands.Select(band => band.Lower).OfType<BandEnd>()];
        var ends = bands.Select(band => band.Upper).OfType<BandEnd>().Concat(_starts);
        _unit = Math.Pow(10, -ends.Select(end => end.Decimals).DefaultIfEmpty().Max());
    }

    /// <summary>
    /// A bound in words. One that is just above a number, as that of <c>&gt; 25</c> is, is named by it.
    /// </summary>
    public static string Describe(double bound)
    {
        // The next double above a typed number takes many more digits to write than that number does.
        const int ManyMoreDigits = 5;
        string exact = $"{bound}";
        string justBelow = $"{Math.BitDecrement(bound)}";
        return exact.Length > justBelow.Length + ManyMoreDigits ? $"just above {justBelow}" : exact;
    }

    /// <returns>Null if the label is no band, or holds no number.</returns>
    public SideRow? Read(string label)
    {
        if (BookWords.MeansMissing(label))
            return SideRow.Missing;
        if (TypedBand.Parse(label, _decimalComma) is not { } band)
            return null;
        double from = From(band);
        double below = Below(band);

        if (!(from < below))
            return null;

        // 10,000 would be read as another number once the book is saved with the other decimal mark.
        bool isUnambiguous = TypedBand.Parse(label, !_decimalComma) == band;
        return new SideRow(isUnambiguous ? label.Trim() : LabelOf(from, below)) { From = from, Below = below };
    }

    private static string LabelOf(double from, double below)
    {
        if (double.IsNegativeInfinity(from))
            return $"< {below}";
        return double.IsPositiveInfinity(below) ? $">= {from}" : $"[{from}, {below})";
    }

    private static double From(TypedBand band) =>
        band.Lower switch
        {
            null => double.NegativeInfinity,
            { IsIncluded: true } start => start.Value,
            { } start => Math.BitIncrement(start.Value),
        };

    private double Below(TypedBand band)
    {
        if (band.Upper is not { } end)
            return double.PositiveInfinity;
        if (!end.IsIncluded)
            return end.Value;

        // 18-25, then > 25.
        if (_starts.Any(start => start.Value == end.Value && !start.IsIncluded))
            return Math.BitIncrement(end.Value);

        // 1.5-2.5, then 2.5-4. Of whole numbers, 18-25 and 25-30 both hold 25.
        bool areWhole = _unit == 1;
        bool sharesItsEnd = band is { IsSpan: true, IsSingle: false } && _starts.Any(start => start.Value == end.Value);
        if (sharesItsEnd && !areWhole)
            return end.Value;

        // 18-25, then 26-69; or 0-9.99, then 10-19.99.
        var later = _starts.Where(start => start.IsIncluded && start.Value > end.Value).Select(start => start.Value);
        double next = later.DefaultIfEmpty(double.PositiveInfinity).Min();
        if (Math.Round((next - end.Value) / _unit) <= 1)
            return next;
        return band.IsSpan && areWhole ? end.Value + 1 : Math.BitIncrement(end.Value);
    }
}
