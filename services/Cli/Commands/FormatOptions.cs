using System.CommandLine;
using Ratewright.Portfolios.V1;

namespace Ratewright.Cli;

/// <summary>A study file's <c>format</c> keys, as options of the commands that read a table without one.</summary>
internal sealed class FormatOptions
{
    private readonly (string Key, Option<string> Option)[] _options =
    [
        Of("delimiter", "CHAR", "The column separator: one character, or tab."),
        Of("encoding", "NAME", "The text encoding, such as utf-8 or windows-1252."),
        Of("decimal_mark", "point|comma", "The decimal mark."),
        Of("date_order", "day_first|month_first", "The order of day and month in dates such as 01/02/2024."),
        Of("sheet", "NAME", "The worksheet."),
        Of("header_row", "LINE", "The line that holds the column names, from 1."),
        Of("totals_row", "true|false", "Whether the last row holds totals."),
    ];

    public Command AddTo(Command command)
    {
        foreach (var (_, option) in _options)
            command.Add(option);
        return command;
    }

    /// <summary>The keys whose options were given.</summary>
    public (string Key, string Value)[] Given(ParseResult parsed)
    {
        var given = _options.Where(entry => parsed.GetValue(entry.Option) is not null);
        return [.. given.Select(entry => (entry.Key, parsed.GetRequiredValue(entry.Option)))];
    }

    /// <summary>Reads a table under the keys given.</summary>
    public T Read<T>((string Key, string Value)[] given, Func<FileFormat, T> read) =>
        NamingOptions(() => read(FormatKeys.Parse(given)));

    /// <summary>
    /// Does work whose errors may advise a format key. They name its option too, since there is no study file to set.
    /// </summary>
    public T NamingOptions<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error)
        {
            string message = error.Message;
            foreach (var (key, option) in _options)
                message = message.Replace($"format.{key}", $"{option.Name} (format.{key})");
            throw new InputException("", message);
        }
    }

    private static (string Key, Option<string> Option) Of(string key, string valueName, string description)
    {
        var option = new Option<string>($"--{key.Replace('_', '-')}")
        {
            HelpName = valueName,
            Description = $"{description} Sets format.{key}. Default: detected.",
        };
        return (key, option);
    }
}
