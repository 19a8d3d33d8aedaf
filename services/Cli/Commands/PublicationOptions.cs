using System.CommandLine;
using Ratewright.Publishing.V1;

namespace Ratewright.Cli;

/// <summary>Which tariff to publish or propose, under which name and from when.</summary>
internal sealed class PublicationOptions
{
    private readonly Argument<string> _name = TariffCommands.NameArgument();
    private readonly Argument<string> _source = new("DIR")
    {
        Description =
            "The output folder of a study that built a tariff; "
            + "or a tariff on the server, as NAME, NAME@VERSION or its id.",
    };
    private readonly Option<string> _from = new("--from")
    {
        HelpName = "TIME",
        Description =
            "When it comes into force, such as 2027-01-01 or 2027-01-01T00:00+01:00. "
            + "Without an offset, the time is UTC. Default: at once.",
    };
    private readonly SigningOptions _signing = new();

    public Command AddTo(Command command)
    {
        command.Add(_name);
        command.Add(_source);
        command.Add(_from);
        return _signing.AddTo(command);
    }

    public async Task<PublishTariffRequest> RequestAsync(
        ParseResult parsed,
        Connection connection,
        CancellationToken cancellation
    )
    {
        var request = new PublishTariffRequest
        {
            Name = parsed.GetRequiredValue(_name),
            EffectiveTime = parsed.GetValue(_from) is { } time ? Times.Parse(time, "--from") : null,
            Reason = _signing.Reason(parsed),
            Author = _signing.Author(parsed),
        };
        string given = parsed.GetRequiredValue(_source);
        if (TariffSource.IsId(given))
        {
            request.TariffId = given;
            return request;
        }

        var loaded = await TariffSource.LoadAsync(given, connection, cancellation);
        request.Tariff = loaded.Tariff;
        request.Mix = loaded.Mix;
        return request;
    }
}
