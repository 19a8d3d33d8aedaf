using System.CommandLine;
using Ratewright.Publishing.V1;

namespace Ratewright.Cli;

/// <summary>The commands on a server's published tariffs.</summary>
internal static class TariffCommands
{
    private const int PageSize = 500;

    /// <summary>A tariff's id is shown by its first digits in a table.</summary>
    private const int ShownIdDigits = 12;

    public static Command Create() =>
        new Command("tariff", "Publish, compare, export and check tariffs.")
        {
            Publish(),
            List(),
            History(),
            RollBack(),
            Withdraw(),
            Reconcile(),
            TariffDiffCommand.Create(),
            TariffExportCommand.Create(),
            TariffCheckCommand.Create(),
        }.WithExamples("tariff publish motor out/mine --reason \"2027 rate review\"", "tariff history motor");

    private static Command Publish()
    {
        var name = NameArgument();
        var source = new Argument<string>("DIR")
        {
            Description =
                "The output folder of a study that built a tariff; "
                + "or a tariff on the server, as NAME, NAME@VERSION or its id.",
        };
        var from = new Option<string>("--from")
        {
            HelpName = "TIME",
            Description =
                "When it comes into force, such as 2027-01-01 or 2027-01-01T00:00+01:00. "
                + "Without an offset, the time is UTC. Default: at once.",
        };
        var signing = new SigningOptions();
        var command = new Command("publish", "Make a study's tariff the next version of a name.")
        {
            name,
            source,
            from,
        };
        return signing
            .AddTo(command)
            .OnServer(
                "tariff publish motor out/mine --from 2027-01-01 --reason \"2027 rate review\"",
                async (parsed, connection, cancellation) =>
                {
                    var request = new PublishTariffRequest
                    {
                        Name = parsed.GetRequiredValue(name),
                        EffectiveTime = parsed.GetValue(from) is { } time ? Times.Parse(time, "--from") : null,
                        Reason = signing.Reason(parsed),
                        Author = signing.Author(parsed),
                    };
                    string given = parsed.GetRequiredValue(source);
                    if (TariffSource.IsId(given))
                    {
                        request.TariffId = given;
                    }
                    else
                    {
                        var loaded = await TariffSource.LoadAsync(given, connection, cancellation);
                        request.Tariff = loaded.Tariff;
                        request.Mix = loaded.Mix;
                    }

                    return Report(
                        await connection.Publishing.PublishTariffAsync(request, cancellationToken: cancellation)
                    );
                }
            );
    }

    private static Command RollBack()
    {
        var name = NameArgument();
        var target = new Option<int?>("--to")
        {
            HelpName = "VERSION",
            Description = "The version to put back. Default: the one before the tariff now in force.",
        };
        var signing = new SigningOptions();
        var command = new Command("rollback", "Put an earlier tariff back into force at once, as the next version.")
        {
            name,
            target,
        };
        return signing
            .AddTo(command)
            .OnServer(
                "tariff rollback motor --reason \"Young drivers are underpriced\"",
                async (parsed, connection, cancellation) =>
                {
                    Require.That(parsed.GetValue(target) is null or >= 1, "--to", "must be a version, from 1");
                    var request = new RollBackTariffRequest
                    {
                        Name = parsed.GetRequiredValue(name),
                        ToVersion = parsed.GetValue(target) ?? 0,
                        Reason = signing.Reason(parsed),
                        Author = signing.Author(parsed),
                    };
                    return Report(
                        await connection.Publishing.RollBackTariffAsync(request, cancellationToken: cancellation)
                    );
                }
            );
    }

    private static Command Withdraw()
    {
        var name = NameArgument();
        var version = new Argument<int>("VERSION") { Description = "A version whose time has not come." };
        var signing = new SigningOptions();
        var command = new Command("withdraw", "Call off a scheduled version. It stays in the history.")
        {
            name,
            version,
        };
        return signing
            .AddTo(command)
            .OnServer(
                "tariff withdraw motor 4 --reason \"The filing was refused\"",
                async (parsed, connection, cancellation) =>
                {
                    var request = new WithdrawTariffVersionRequest
                    {
                        Name = parsed.GetRequiredValue(name),
                        Version = parsed.GetRequiredValue(version),
                        Reason = signing.Reason(parsed),
                        Author = signing.Author(parsed),
                    };
                    var publishing = connection.Publishing;
                    return Report(
                        await publishing.WithdrawTariffVersionAsync(request, cancellationToken: cancellation)
                    );
                }
            );
    }

    private static Command Reconcile()
    {
        var keep = new Option<string>("--keep")
        {
            Description =
                "Whose versions stay in force: the blob store's catalogue, or the database. "
                + "Default: those of both, and a refusal if they contradict each other.",
        };
        keep.AcceptOnlyFromAmong("catalogue", "database");
        var trial = new Option<bool>("--dry-run") { Description = "Show what would change, and change nothing." };
        var signing = new SigningOptions();
        var command = new Command("reconcile", "After a restore, give the database the versions that it has lost.")
        {
            keep,
            trial,
        };
        return signing
            .AddTo(command)
            .OnServer("tariff reconcile --dry-run", async (parsed, connection, cancellation) =>
            {
                var request = new ReconcileTariffsRequest
                {
                    Precedence = parsed.GetValue(keep) switch
                    {
                        "catalogue" => Precedence.Catalogue,
                        "database" => Precedence.Database,
                        _ => Precedence.Unspecified,
                    },
                    ValidateOnly = parsed.GetValue(trial),
                    Reason = signing.Reason(parsed),
                    Author = signing.Author(parsed),
                };
                var publishing = connection.Publishing;
                var outcome = await publishing.ReconcileTariffsAsync(request, cancellationToken: cancellation);
                foreach (var warning in outcome.Warnings)
                    Terminal.Warn(warning.Code, warning.Message);
                foreach (var version in outcome.Versions)
                    Terminal.Print($"{VersionWords.Outcome(version)} Tariff: {version.TariffId[..ShownIdDigits]}");
                string deed = request.ValidateOnly ? "would be recorded" : "recorded";
                Terminal.Print($"Versions {deed}: {outcome.Versions.Count}.");
                return 0;
            });
    }

    private static Command List() =>
        new Command("list", "List the published names, each with its version in force.").OnServer(
            "tariff list",
            async (_, connection, cancellation) =>
            {
                List<string[]> rows =
                [
                    ["NAME", "VERSION", "SINCE (UTC)", "TARIFF", "SCHEDULED"],
                ];
                var request = new ListPublishedTariffsRequest { PageSize = PageSize };
                do
                {
                    var page = await connection.Publishing.ListPublishedTariffsAsync(
                        request,
                        cancellationToken: cancellation
                    );
                    rows.AddRange(page.Names.Select(NameRow));
                    request.PageToken = page.NextPageToken;
                } while (request.PageToken.Length > 0);
                Terminal.Table(rows);
                return 0;
            }
        );

    private static Command History()
    {
        var name = NameArgument();
        return new Command("history", "Show who published each version of a name, when and why.") { name }.OnServer(
            "tariff history motor",
            async (parsed, connection, cancellation) =>
            {
                List<string[]> rows =
                [
                    ["VERSION", "STATE", "FROM (UTC)", "TARIFF", "PUBLISHED (UTC)", "BY", "WHY"],
                ];
                var request = new ListTariffVersionsRequest
                {
                    Name = parsed.GetRequiredValue(name),
                    PageSize = PageSize,
                };
                do
                {
                    var page = await connection.Publishing.ListTariffVersionsAsync(
                        request,
                        cancellationToken: cancellation
                    );
                    rows.AddRange(page.Versions.Select(HistoryRow));
                    request.PageToken = page.NextPageToken;
                } while (request.PageToken.Length > 0);
                Terminal.Table(rows);
                return 0;
            }
        );
    }

    private static Argument<string> NameArgument() =>
        new("NAME") { Description = "The name that quotes give, such as motor." };

    private static string[] NameRow(TariffName name)
    {
        var scheduled = name.Scheduled.Select(next => $"{next.Version} from {VersionWords.Time(next.EffectiveTime)}");
        string[] inForce = name.InForce is { } version
            ? [$"{version.Version}", VersionWords.Time(version.EffectiveTime), version.TariffId[..ShownIdDigits]]
            : ["none", "", ""];
        return [name.Name, .. inForce, string.Join(", ", scheduled)];
    }

    private static string[] HistoryRow(TariffVersion version) =>
        [
            $"{version.Version}",
            VersionWords.State(version),
            VersionWords.Time(version.EffectiveTime),
            version.TariffId[..ShownIdDigits],
            VersionWords.Time(version.Published.Time),
            VersionWords.Who(version.Published),
            VersionWords.Why(version),
        ];

    private static int Report(Publication publication)
    {
        foreach (var warning in publication.Warnings)
            Terminal.Warn(warning.Code, warning.Message);
        Terminal.Print(VersionWords.Outcome(publication.Version));
        Terminal.Print($"Tariff: {publication.Version.TariffId}");
        return 0;
    }

    /// <summary>What the history records of a change, beside the caller and the time.</summary>
    private sealed class SigningOptions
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
}
