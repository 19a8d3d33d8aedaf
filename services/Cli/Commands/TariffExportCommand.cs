using System.CommandLine;
using System.Text;

namespace Ratewright.Cli;

/// <summary><c>ratewright tariff export</c>: a tariff as one SQL query.</summary>
internal sealed class TariffExportCommand
{
    private readonly Argument<string> _tariff = new("TARIFF") { Description = TariffSource.Forms };
    private readonly Option<string> _table = new("--table")
    {
        HelpName = "NAME",
        Description = "The table or view of policies, which has a column for each factor.",
        DefaultValueFactory = _ => new SqlExport().Table,
    };
    private readonly Option<string[]> _keep = new("--keep")
    {
        HelpName = "COLUMN",
        Description =
            "A column to repeat before the prices; give it again for more. "
            + "Default: the study's ids, and the columns that the tariff reads.",
    };
    private readonly Option<string> _premium = new("--current-premium")
    {
        HelpName = "COLUMN",
        Description =
            "The column of expiring annual premiums before tax, for renewal caps. "
            + "Default: every policy is priced as new business.",
    };
    private readonly Option<string> _covers = new("--covers")
    {
        HelpName = "COLUMN",
        Description = "A column that lists each policy's covers. Default: the study's rules for its covers apply.",
    };
    private readonly Option<bool> _lowerCase = new("--lower-case-names")
    {
        Description = "For a PostgreSQL table whose columns were created without quotes, and so are in lower case.",
    };
    private readonly Option<bool> _withoutModel = new("--without-model")
    {
        Description = "For a rate book: give no pure premium, so that the table needs only the book's own factors.",
    };
    private readonly Option<string> _output = new("--out")
    {
        HelpName = "FILE",
        Description = "Write the query here, and not to standard output.",
    };
    private readonly Option<string> _server = Connection.ServerOption("The orchestrator, for a published tariff.");

    public static Command Create() => new TariffExportCommand().Build();

    private Command Build() =>
        new Command(
            "export",
            "Write a tariff as one SQL query that prices a table of policies, on PostgreSQL, SQLite or DuckDB."
        )
        {
            _tariff,
            _table,
            _keep,
            _premium,
            _covers,
            _lowerCase,
            _withoutModel,
            _output,
            _server,
        }.Does(
            [
                "tariff export out/mine --out tariff.sql",
                "tariff export motor@3 --table sales.policies --keep Policy --server http://127.0.0.1:5080",
            ],
            RunAsync
        );

    private async Task<int> RunAsync(ParseResult parsed, Settings settings, CancellationToken cancellation)
    {
        await using var server = await Connection.OpenIfNamedAsync(parsed.GetValue(_server), settings);
        var source = await TariffSource.LoadAsync(parsed.GetRequiredValue(_tariff), server, cancellation);
        var export = new SqlExport
        {
            Table = parsed.GetRequiredValue(_table),
            Keep = parsed.GetValue(_keep) ?? [],
            Ids = source.Terms?.Columns is { } roles ? [.. PolicySource.KeyNames(roles)] : [],
            CurrentPremium = parsed.GetValue(_premium),
            Covers = parsed.GetValue(_covers),
            LowerCaseNames = parsed.GetValue(_lowerCase),
            WithoutModel = parsed.GetValue(_withoutModel),
        };
        byte[] query = Encoding.UTF8.GetBytes(TariffSql.Write(source.Tariff, export));
        var output = new OutputTarget("--out", parsed.GetValue(_output), TariffSql.Opening, "an exported tariff");
        output.Write(stream => stream.Write(query));

        if (source.Tariff.Limits is not null && export.CurrentPremium is null)
            Terminal.Warn(
                "current_premium_not_given",
                "Without --current-premium, the query prices every policy as new business, without renewal caps."
            );
        return 0;
    }
}
