namespace Ratewright.Reporting;

/// <summary>
/// One column of a table as text. Its numbers share the decimals that suit its typical one, so that they line up.
/// </summary>
internal sealed class TableColumn
{
    private const double SmallestPValue = 0.001;

    private readonly CellStyle _style;
    private readonly object?[] _cells;

    /// <summary>The absolute values of its numbers as shown, zeros apart, in rising order.</summary>
    private readonly double[] _sizes;
    private readonly int _decimals;

    public TableColumn(string title, CellStyle style, object?[] cells)
    {
        Title = title;
        _style = style;
        _cells = cells;
        _sizes = [.. cells.OfType<double>().Where(value => value != 0).Select(value => Math.Abs(Shown(value))).Order()];
        _decimals = SharedDecimals();
        IsNumeric = cells.Any(cell => cell is double or int);
    }

    public string Title { get; }

    public bool IsNumeric { get; }

    public bool IsEmpty => _cells.All(cell => cell is null or "");

    private bool IsPercent => _style is CellStyle.Percent or CellStyle.Change;

    public string Text(int row) =>
        _cells[row] switch
        {
            double p when _style == CellStyle.PValue => p < SmallestPValue ? $"< {SmallestPValue}" : $"{p:F3}",
            double statistic when _style == CellStyle.Statistic => $"{statistic:N1}",
            double ratio when _style == CellStyle.Change => Words.Change(ratio),
            double value => Figure(Shown(value)),
            int whole => _style == CellStyle.Period ? $"{whole}" : $"{whole:N0}",
            bool flag => flag ? "yes" : "no",
            Enum choice => Words.Of(choice),
            IEnumerable<string> names => string.Join(", ", names),
            var other => $"{other}",
        };

    private double Shown(double value) =>
        _style == CellStyle.Modelled ? Words.Rounded(value) : value * (IsPercent ? 100 : 1);

    private int SharedDecimals()
    {
        bool allAreWhole = _sizes.All(size => Math.Abs(size - Math.Round(size)) < 1e-9);
        if (allAreWhole)
            return 0;
        double largest = _sizes[^1];
        double typical = Math.Max(_sizes[_sizes.Length / 2], largest / 100);
        int digits = IsPercent || _style == CellStyle.Modelled || largest < 1 ? 3 : 4;
        return Words.Decimals(typical, digits);
    }

    private string Figure(double value)
    {
        bool needsExponent =
            Math.Abs(value) >= Words.LargestPlain || (_sizes.Length > 0 && _sizes[^1] < Words.SmallestPlain);
        if (needsExponent)
            return Words.Number(value);

        // Adding 0 turns -0 into 0.
        double rounded = Math.Round(value, _decimals) + 0;
        return rounded.ToString($"N{_decimals}") + (IsPercent ? "%" : "");
    }
}
