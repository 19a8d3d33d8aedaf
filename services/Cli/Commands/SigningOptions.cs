using System.CommandLine;

namespace Ratewright.Cli;

/// <summary>What the history records of a change, beside the caller and the time.</summary>
internal sealed class SigningOptions
{
    private readonly Option<string> _reason = new("--reason")
    {
        HelpName = "TEXT",
        Description = "Why, for the history.",
    };

    private readonly Option<string> _author = new("--author")
    {
        HelpName = "NAME",
        Description = "Who decided it, for the history. Default: your user name.",
    };

    public Command AddTo(Command command)
    {
        command.Add(_reason);
        command.Add(_author);
        return command;
    }

    public string Reason(ParseResult parsed) => parsed.GetValue(_reason) ?? "";

    public string Author(ParseResult parsed) => parsed.GetValue(_author) ?? Environment.UserName;
}
