using System.CommandLine;
using Ratewright.Portfolios.V1;
using Ratewright.Studies.V1;

namespace Ratewright.Cli;

/// <summary>The options that say how to read a file of policies to price.</summary>
internal sealed class PolicyOptions
{
    private readonly FormatOptions _format = new();
    private readonly Option<string> _id = Column("--id", "The policies' ids.");
    private readonly Option<string> _exposure = Column("--exposure", "The years of cover.");
    private readonly Option<string> _premium = Column(
        "--current-premium",
        "The premiums in force before tax, for a tariff that limits a renewal's change."
    );

    public Command AddTo(Command command)
    {
        command.Add(_id);
        command.Add(_exposure);
        command.Add(_premium);
        return _format.AddTo(command);
    }

    /// <param name="study">Gives the columns that no option names; null if the tariff came without its study.</param>
    /// <exception cref="InputException">
    /// The file cannot be read, or lacks a factor or a column that an option names.
    /// </exception>
    public PolicyFile Read(
        ParseResult parsed,
        string path,
        Tariff.V1.Tariff tariff,
        StudySpec? study,
        Calculation calculation
    )
    {
        var spec = study?.Clone() ?? new StudySpec();
        spec.Portfolio ??= new PortfolioSpec();
        var roles = spec.Portfolio.Policies ??= new PolicyTable();
        if (parsed.GetValue(_id) is { } id)
        {
            roles.Id = id;
            roles.IdColumns.Clear();
        }

        if (parsed.GetValue(_exposure) is { } exposure)
        {
            roles.Exposure = exposure;
            roles.ExposureUnit = ExposureUnit.Unspecified;
            roles.StartDate = "";
            roles.EndDate = "";
        }

        if (study is null && roles.Exposure.Length == 0)
            calculation.Warn(
                "exposure_not_given",
                "This tariff comes without its study, so every policy is priced for one year. "
                    + "--exposure names a column of years."
            );

        roles.Premium = parsed.GetValue(_premium) ?? roles.Premium;
        string?[] named = [parsed.GetValue(_id), parsed.GetValue(_exposure), parsed.GetValue(_premium)];
        return _format.Read(_format.Given(parsed), format => new PolicyFile(
            path,
            format,
            tariff,
            spec,
            [.. named.OfType<string>()],
            calculation
        ));
    }

    public bool NamesCurrentPremium(ParseResult parsed) => parsed.GetValue(_premium) is not null;

    private static Option<string> Column(string name, string description) =>
        new(name)
        {
            HelpName = "COLUMN",
            Description = $"{description} Default: the study's column, if the file has it.",
        };
}
