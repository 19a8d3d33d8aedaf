using System.CommandLine;
using Ratewright.Portfolios.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Cli;

/// <summary>The options that say how to read a file of policies to price.</summary>
internal sealed class PolicyOptions
{
    private readonly FormatOptions _format = new();
    private readonly Option<string> _id = Column("--id", "The column of policy ids.");
    private readonly Option<string> _exposure = Column("--exposure", "The column of exposure, in policy-years.");
    private readonly Option<string> _start = Column(
        "--start-date",
        "The column of the first day of cover, at which ages are taken."
    );
    private readonly Option<string> _end = Column(
        "--end-date",
        "The column of the last day of cover, in place of --exposure."
    );
    private readonly Option<string> _premium = Column(
        "--current-premium",
        "The column of expiring premiums, for renewal caps: on-level, before tax and for the row's exposure."
    );

    private Option<string>[] Columns => [_id, _exposure, _start, _end, _premium];

    public Command AddTo(Command command)
    {
        Array.ForEach(Columns, command.Add);
        return _format.AddTo(command);
    }

    /// <param name="study">Gives the columns that no option names; null if the tariff came without its study.</param>
    /// <exception cref="InputException">The options contradict each other.</exception>
    public PolicySource Source(
        ParseResult parsed,
        string path,
        TariffSource tariff,
        PolicyTerms? study,
        Calculation calculation
    )
    {
        var terms = study?.Clone() ?? new PolicyTerms();
        var roles = terms.Columns ??= new PolicyTable();
        if (parsed.GetValue(_id) is { } id)
        {
            roles.Id = id;
            roles.IdColumns.Clear();
        }

        NameTime(parsed, roles);
        if (study is null && roles.Exposure.Length == 0 && roles.EndDate.Length == 0)
            calculation.Warn(
                "exposure_not_given",
                "This tariff comes without its study, so every policy is priced for one year. "
                    + "--exposure names a column of years."
            );
        if (parsed.GetValue(_premium) is { } premium)
            NamePremium(premium, terms, calculation);

        string[] named = [.. Columns.Select(parsed.GetValue).OfType<string>()];
        return _format.Read(_format.Given(parsed), format => new PolicySource(path, format, tariff, terms, named));
    }

    /// <summary>Reads a file, with errors that name these options.</summary>
    public T Reading<T>(Func<T> work) => _format.NamingOptions(work);

    public bool NamesCurrentPremium(ParseResult parsed) => parsed.GetValue(_premium) is not null;

    private static Option<string> Column(string name, string description) =>
        new(name)
        {
            HelpName = "COLUMN",
            Description = $"{description} Default: the study's column, if the file has it.",
        };

    /// <summary>The study's rate levels describe its own column of premiums, and no other.</summary>
    private static void NamePremium(string column, PolicyTerms terms, Calculation calculation)
    {
        var roles = terms.Columns;
        if (terms.PremiumLevels.Count + terms.RateChanges.Count > 0 && !Level.SameName(column, roles.Premium))
        {
            terms.PremiumLevels.Clear();
            terms.RateChanges.Clear();
            calculation.Warn(
                "premium_levels_not_applied",
                $"The premiums in '{column}' are taken to be at today's rates, "
                    + "and the study's on-level factors are not applied."
            );
        }

        roles.Premium = column;
    }

    private void NameTime(ParseResult parsed, PolicyTable roles)
    {
        string? exposure = parsed.GetValue(_exposure);
        string? end = parsed.GetValue(_end);
        roles.StartDate = parsed.GetValue(_start) ?? roles.StartDate;
        Require.That(end is null || exposure is null, _end.Name, "give this or --exposure, not both");
        Require.That(end is null || roles.StartDate.Length > 0, _end.Name, "needs --start-date");
        if (exposure is null && end is null)
            return;
        roles.Exposure = exposure ?? "";
        roles.ExposureUnit = ExposureUnit.Unspecified;
        roles.EndDate = end ?? "";
    }
}
