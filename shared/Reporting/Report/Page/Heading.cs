namespace Ratewright.Reporting;

/// <summary>How a column writes its numbers.</summary>
internal enum CellStyle
{
    /// <summary>With the decimals that suit the column's typical value.</summary>
    Figure,

    /// <summary>A ratio, in per cent.</summary>
    Percent,

    /// <summary>To three decimals, or as "&lt; 0.001".</summary>
    PValue,

    /// <summary>To one decimal, as for a deviance, whose differences matter whatever its size.</summary>
    Statistic,

    /// <summary>A whole number that names something, such as a year, so without a thousands separator.</summary>
    Period,

    /// <summary>To three significant digits, for a figure that rests on a model.</summary>
    Modelled,

    /// <summary>A relative change, in per cent with its sign.</summary>
    Change,
}

/// <summary>A column of a table.</summary>
/// <param name="Read">A row's cell: text, a number, a flag or an enum's value. Null leaves it empty.</param>
internal sealed record Heading<T>(string Title, Func<T, object?> Read, CellStyle Style = CellStyle.Figure);
