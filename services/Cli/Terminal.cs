using Ratewright.Studies.V1;

namespace Ratewright.Cli;

/// <summary>Writes to the terminal. Users' text cannot move its cursor or change its colours.</summary>
internal static class Terminal
{
    private static bool _statusShown;

    public static bool IsLive { get; } =
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static void Print(string line) => Write(Console.Out, line);

    public static void Note(string line) => Write(Console.Error, line);

    public static void Error(string message) => Note($"error: {message}");

    /// <summary>A line that the next one replaces.</summary>
    public static void Status(string line)
    {
        line = Plain(line);
        Console.Error.Write($"\r\e[K{line[..Math.Min(line.Length, Math.Max(20, Console.WindowWidth - 1))]}");
        _statusShown = true;
    }

    public static void Warn(StudyResult result)
    {
        foreach (var (steps, warning) in Findings.Warnings(result))
            Note(
                $"warning [{warning.Code}] {steps}: {warning.Message}{(warning.Examples.Count > 0 ? $" ({Findings.Examples(warning, 3)})" : "")}"
            );
    }

    private static void Write(TextWriter stream, string line)
    {
        if (_statusShown)
            Console.Error.Write("\r\e[K");
        _statusShown = false;
        stream.WriteLine(Plain(line));
    }

    private static string Plain(string text) =>
        string.Concat(
            text.Select(letter => char.IsControl(letter) || letter is >= '\u202A' and <= '\u202E' ? ' ' : letter)
        );
}
