namespace Ratewright.Portfolios;

/// <summary>The rows of a file in any format, titles and header included, as text.</summary>
internal abstract class RowCursor : IDisposable
{
    private const int SampleRows = 100;

    /// <summary>The current row's place in its file, from 1.</summary>
    public int Line { get; protected set; }

    /// <summary>The current row's cells.</summary>
    public int Count { get; protected set; }

    public abstract bool MoveNext();

    /// <summary>Valid until the next call.</summary>
    public abstract ReadOnlySpan<char> Cell(int index);

    public abstract void Dispose();

    /// <summary>The first rows, from which the header is found.</summary>
    public List<SampleRow> Sample(Limits limits, int throughLine = 0)
    {
        List<SampleRow> rows = [];
        while ((rows.Count < SampleRows || Line < throughLine) && MoveNext())
        {
            if (Count > limits.Columns)
                throw Limits.Exceeded("", $"line {Line} has more columns", limits.Columns, nameof(Limits.Columns));
            rows.Add(
                new SampleRow(
                    Line,
                    [
                        .. Enumerable
                            .Range(0, Count)
                            .Select(index => Cell(index).TrimStart(TextColumn.Typed).Trim().ToString()),
                    ]
                )
            );
        }

        return rows;
    }

    /// <summary>A typed cell as text that reads back as the same value.</summary>
    protected static string Format(object? value) =>
        value switch
        {
            null => "",
            double number => TextColumn.OfNumber(number),
            float number => TextColumn.OfNumber(double.Parse($"{number}")),
            decimal number => decimal.IsInteger(number)
                ? $"{number:F0}"
                : TextColumn.OfNumber(double.Parse($"{number}")),
            DateTime or DateTimeOffset or DateOnly => $"{value:yyyy-MM-dd}",
            bool flag => flag ? "TRUE" : "FALSE",
            byte[] bytes => System.Text.Encoding.UTF8.GetString(bytes),
            ReadOnlyMemory<byte> bytes => System.Text.Encoding.UTF8.GetString(bytes.Span),
            _ => $"{value}",
        };
}

/// <summary>One of a file's first rows, with its cells trimmed.</summary>
internal sealed record SampleRow(int Line, string[] Cells);
