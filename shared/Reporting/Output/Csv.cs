using System.Globalization;
using System.Text;
using nietras.SeparatedValues;

namespace Ratewright.Reporting;

/// <summary>Writes CSV that a spreadsheet opens without running any of its cells.</summary>
public sealed class Csv : IDisposable
{
    private readonly StreamWriter _text;
    private readonly SepWriter _writer;

    /// <param name="stream">Left open.</param>
    public Csv(Stream stream, IEnumerable<string> header)
    {
        _text = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };
        _writer = new Sep(',').Writer(options => options with { WriteHeader = false, Escape = true }).To(_text);
        Write([.. header]);
    }

    /// <param name="cells">Text, numbers or null.</param>
    public void Write(IReadOnlyList<object?> cells)
    {
        using var row = _writer.NewRow();
        for (int i = 0; i < cells.Count; i++)
            row[i]
                .Set(cells[i] is string text ? Inert(text) : Convert.ToString(cells[i], CultureInfo.InvariantCulture));
    }

    public void Dispose()
    {
        _writer.Dispose();
        _text.Dispose();
    }

    // A leading apostrophe makes a spreadsheet take as text what it would otherwise run.
    private static string Inert(string text) =>
        text.TrimStart() is ['=' or '+' or '-' or '@', ..]
        && !double.TryParse(text, CultureInfo.InvariantCulture, out _)
            ? $"'{text}"
            : text;
}
