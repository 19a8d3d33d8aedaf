using Ratewright.Studies.V1;

namespace Ratewright.Cli;

/// <summary>Writes to the terminal. Users' text cannot move its cursor or change its colours.</summary>
internal static class Terminal
{
    private const string ClearLine = "\r\e[K";
    private const int NarrowestWindow = 20;

    private static bool _statusShown;

    public static bool IsLive { get; } =
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static void Print(string line) => Write(Console.Out, line);

    public static void Note(string line) => Write(Console.Error, line);

    public static void Error(string message) => Note($"error: {message}");

    public static void Warn(string code, string message) => Note($"warning [{code}] {message}");

    /// <summary>Prints rows with their columns lined up.</summary>
    public static void Table(IReadOnlyList<string[]> rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        foreach (string[] row in rows)
        {
            var cells = row.Select((cell, column) => cell.PadRight(widths[column]));
            Print(string.Join("  ", cells).TrimEnd());
        }
    }

    /// <summary>A line that the next one replaces.</summary>
    public static void Status(string line)
    {
        int room = Math.Max(NarrowestWindow, Console.WindowWidth - 1);
        string shown = Plain(line[..Math.Min(line.Length, room)]);
        Console.Error.Write($"{ClearLine}{shown}");
        _statusShown = true;
    }

    public static void Warn(StudyResult result)
    {
        foreach (var (steps, warning) in Findings.Warnings(result))
        {
            string examples = warning.Examples.Count > 0 ? $" ({Findings.Examples(warning, 3)})" : "";
            Warn(warning.Code, $"{steps}: {warning.Message}{examples}");
        }
    }

    private static void Write(TextWriter stream, string line)
    {
        if (_statusShown)
            Console.Error.Write(ClearLine);
        _statusShown = false;
        stream.WriteLine(Plain(line));
    }

    private static string Plain(string text) => string.Concat(text.Select(letter => Steers(letter) ? ' ' : letter));

    /// <summary>Control characters, and those that reverse the direction of writing.</summary>
    private static bool Steers(char letter) => char.IsControl(letter) || letter is >= '\u202A' and <= '\u202E';
}
