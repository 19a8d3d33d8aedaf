using System.CommandLine;
using Ratewright.Contracts;
using Ratewright.Publishing.V1;

namespace Ratewright.Cli;

/// <summary>The commands on a server's published tariffs.</summary>
internal static class TariffCommands
{
    /// <summary>A tariff's id is shown by its first digits in a table.</summary>
    internal const int ShownIdDigits = 12;

    public static Command Create() =>
        new Command("tariff", "Publish, compare, export and check tariffs.")
        {
            Publish(),
            ProposalCommands.Propose(),
            ProposalCommands.List(),
            ProposalCommands.Approve(),
            ProposalCommands.Reject(),
            List(),
            History(),
            ReversalCommands.RollBack(),
            ReversalCommands.Withdraw(),
            Reconcile(),
            TariffDiffCommand.Create(),
            TariffExportCommand.Create(),
            TariffCheckCommand.Create(),
        }.WithExamples("tariff publish motor out/mine --reason \"2027 rate review\"", "tariff history motor");

    private static Command Publish()
    {
        var publication = new PublicationOptions();
        return publication
            .AddTo(new Command("publish", "Make a study's tariff the next version of a name."))
            .OnServer(
                "tariff publish motor out/mine --from 2027-01-01 --reason \"2027 rate review\"",
                async (parsed, connection, cancellation) =>
                {
                    var request = await publication.RequestAsync(parsed, connection, cancellation);
                    return Report(
                        await connection.Publishing.PublishTariffAsync(request, cancellationToken: cancellation)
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
                var pages = await Paging.AllAsync(
                    token =>
                        connection.Publishing.ListPublishedTariffsAsync(
                            new() { PageSize = Paging.LargestPage, PageToken = token },
                            cancellationToken: cancellation
                        ),
                    page => page.NextPageToken
                );
                string[] head = ["NAME", "VERSION", "SINCE (UTC)", "TARIFF", "SCHEDULED"];
                Terminal.Table([head, .. pages.SelectMany(page => page.Names).Select(NameRow)]);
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
                var request = new ListTariffVersionsRequest
                {
                    Name = parsed.GetRequiredValue(name),
                    PageSize = Paging.LargestPage,
                };
                var pages = await Paging.AllAsync(
                    token =>
                        connection.Publishing.ListTariffVersionsAsync(
                            new(request) { PageToken = token },
                            cancellationToken: cancellation
                        ),
                    page => page.NextPageToken
                );
                string[] head = ["VERSION", "STATE", "FROM (UTC)", "TARIFF", "PUBLISHED (UTC)", "BY", "WHY"];
                Terminal.Table([head, .. pages.SelectMany(page => page.Versions).Select(HistoryRow)]);
                return 0;
            }
        );
    }

    internal static Argument<string> NameArgument() =>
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

    internal static int Report(Publication publication)
    {
        foreach (var warning in publication.Warnings)
            Terminal.Warn(warning.Code, warning.Message);
        Terminal.Print(VersionWords.Outcome(publication));
        Terminal.Print($"Tariff: {publication.Version.TariffId}");
        return 0;
    }
}
