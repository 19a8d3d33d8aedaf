using System.CommandLine;
using Ratewright.Portfolios.V1;

namespace Ratewright.Cli;

/// <summary>A study file's <c>format</c> keys, as options of the commands that read a table without one.</summary>
internal sealed class FormatOptions
{
    private readonly (string Key, Option<string> Option)[] _options =
    [
        Of("delimiter", "CHAR", "One character, or tab."),
        Of("encoding", "NAME", "Such as utf-8 or windows-1252."),
        Of("decimal_mark", "point|comma", "The decimal mark."),
        Of("date_order", "day_first|month_first", "The order in dates such as 01/02/2024."),
        Of("sheet", "NAME", "The worksheet."),
        Of("header_row", "LINE", "The line of the column names."),
        Of("totals_row", "true|false", "Whether the last row holds totals."),
    ];

    public Command AddTo(Command command)
    {
        foreach (var (_, option) in _options)
            command.Add(option);
        return command;
    }

    public (string Key, string Value)[] Given(ParseResult parsed) =>
        [
            .. _options
                .Where(entry => parsed.GetValue(entry.Option) is not null)
                .Select(entry => (entry.Key, parsed.GetRequiredValue(entry.Option))),
        ];

    /// <summary>Reads a table under the keys given. Its errors name the options, since there is no study file to set.</summary>
    public T Read<T>((string Key, string Value)[] given, Func<FileFormat, T> read)
    {
        static YamlNode Text(string text) => new(0, text, null, null, false, 1, 0);
        try
        {
            return read(
                (FileFormat)
                    YamlBinder.Bind(
                        new YamlNode(
                            0,
                            null,
                            null,
                            [.. given.Select(entry => (Text(entry.Key), Text(entry.Value)))],
                            false,
                            1,
                            1
                        ),
                        FileFormat.Descriptor,
                        "format"
                    )
            );
        }
        catch (InputException error)
        {
            throw new InputException(
                "",
                _options.Aggregate(error.Message, (message, entry) =>
                    message.Replace($"format.{entry.Key}", $"{entry.Option.Name} (format.{entry.Key})")
                )
            );
        }
    }

    private static (string, Option<string>) Of(string key, string value, string description) =>
        (
            key,
            new Option<string>($"--{key.Replace('_', '-')}")
            {
                HelpName = value,
                Description = $"{description} Sets format.{key}. Default: detected.",
            }
        );
}
