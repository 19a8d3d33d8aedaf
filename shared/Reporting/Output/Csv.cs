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
        for (int column = 0; column < cells.Count; column++)
            row[column].Set(TextOf(cells[column]));
    }

    public void Dispose()
    {
        _writer.Dispose();
        _text.Dispose();
    }

    /// <summary>Text with a leading apostrophe if a spreadsheet would otherwise run it.</summary>
    public static string Inert(string text)
    {
        bool startsLikeFormula = text.TrimStart() is ['=' or '+' or '-' or '@', ..];
        bool wouldRun = startsLikeFormula && !double.TryParse(text, CultureInfo.InvariantCulture, out _);
        return wouldRun ? $"'{text}" : text;
    }

    private static string? TextOf(object? cell) =>
        cell is string text ? Inert(text) : Convert.ToString(cell, CultureInfo.InvariantCulture);
}
