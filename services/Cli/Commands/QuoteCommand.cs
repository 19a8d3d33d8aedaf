using System.CommandLine;
using Ratewright.Tariff.V1;

namespace Ratewright.Cli;

/// <summary><c>ratewright quote</c>: a file of policies in, their prices out.</summary>
internal sealed class QuoteCommand
{
    private readonly Argument<string> _tariff = new("DIR")
    {
        Description =
            "The output folder of a study that built a tariff; or with --server, a published NAME, "
            + "NAME@VERSION or a tariff's id.",
    };
    private readonly Argument<string> _policies = new("POLICIES")
    {
        Description = "A table with the tariff's factors. The study's id and exposure columns are used if it has them.",
    };
    private readonly Option<string> _output = new("--out")
    {
        HelpName = "FILE",
        Description = "Write the CSV here, and not to standard output.",
    };
    private readonly Option<bool> _explain = new("--explain")
    {
        Description = "Add a column that shows each annual premium step by step.",
    };
    private readonly Option<string> _server = Connection.ServerOption(
        "Quote on this tariff service, which must hold the tariff."
    );
    private readonly Option<string> _asOf = new("--as-of")
    {
        HelpName = "TIME",
        Description = "With a published NAME: use the version in force at this time, such as 2027-01-01. Default: now.",
    };
    private readonly PolicyOptions _reading = new();

    public static Command Create() => new QuoteCommand().Build();

    private Command Build()
    {
        const string Description =
            "Price a file of policies with a finished study's tariff. A policy that cannot be priced is listed with "
            + "the reason, and the exit code is then 2.";
        string[] examples =
        [
            "quote out/demo out/demo/policies.csv --out prices.csv",
            "quote out/mine renewals.xlsx --sheet Fleet --explain",
            "quote motor renewals.csv --id Policy --server http://127.0.0.1:5080",
        ];
        var command = new Command("quote", Description) { _tariff, _policies, _output, _explain, _server, _asOf };
        return _reading.AddTo(command).Does(examples, RunAsync);
    }

    private async Task<int> RunAsync(ParseResult parsed, Settings settings, CancellationToken cancellation)
    {
        await using var remote = await Connection.OpenIfNamedAsync(parsed.GetValue(_server), settings);
        var source = await TariffAsync(parsed, remote, cancellation);
        var output = new OutputTarget(
            "--out",
            parsed.GetValue(_output),
            string.Join(',', PriceList.FirstColumns),
            "prices"
        );
        Require.That(
            source.Tariff.Limits is not null || !_reading.NamesCurrentPremium(parsed),
            "--current-premium",
            "would change nothing: this tariff has no limits on a renewal's change"
        );

        var calculation = new Calculation(settings.Limits, null, cancellation);
        var policies = _reading.Source(parsed, parsed.GetRequiredValue(_policies), source, source.Terms, calculation);
        var detail = parsed.GetValue(_explain) ? Detail.Explained : Detail.Brief;
        BookPricer pricer = remote is null
            ? new LocalPricer(source.Quoter, detail, cancellation)
            : new RemotePricer(remote, source.Tariff.Id, detail, cancellation);
        var pricing = new FilePricing(policies, pricer, calculation);
        PriceList Write(Stream stream) => _reading.Reading(() => pricing.WriteTo(stream));
        var prices = await Task.Run(() => output.Write(Write), cancellation);
        prices.Summarise();
        return prices.Refused > 0 ? CommandLine.BadInput : 0;
    }

    // Names are asked of the tariff service, so that a book can be priced while the orchestrator is down.
    private async Task<TariffSource> TariffAsync(ParseResult parsed, Connection? server, CancellationToken cancellation)
    {
        string given = parsed.GetRequiredValue(_tariff);
        var asOf = parsed.GetValue(_asOf) is { } time ? Times.Parse(time, "--as-of") : null;
        bool isName =
            server is not null && !TariffSource.IsFolder(given) && !TariffSource.IsId(given) && !given.Contains('@');
        Require.That(isName || asOf is null, "--as-of", "needs a published NAME without a version, and --server");
        if (!isName)
            return await TariffSource.LoadAsync(given, server, cancellation);

        var noPolicies = new QuoteBatchRequest { TariffName = given, AsOf = asOf };
        var books = server!.Books;
        var inForce = await books.QuoteBatchAsync(noPolicies, cancellationToken: cancellation);
        Terminal.Note(
            $"Pricing with version {inForce.TariffVersion} of {inForce.TariffName}, tariff {inForce.TariffId}."
        );
        foreach (var doubt in inForce.Doubts)
            Terminal.Warn(doubt.Warning.Code, doubt.Warning.Message);
        return await TariffSource.LoadAsync(inForce.TariffId, server, cancellation);
    }
}
