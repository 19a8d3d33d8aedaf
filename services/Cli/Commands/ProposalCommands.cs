using System.CommandLine;
using Ratewright.Contracts;
using Ratewright.Publishing.V1;

namespace Ratewright.Cli;

/// <summary>The commands on changes that wait for a second person.</summary>
internal static class ProposalCommands
{
    private const string ExampleId = "0f8fad5bd9cb469fa16570867728950e";

    public static Command Propose()
    {
        var publication = new PublicationOptions();
        return publication
            .AddTo(new Command("propose", "Ask for a second person's approval to publish a tariff."))
            .OnServer(
                "tariff propose motor out/mine --reason \"2027 rate review\"",
                async (parsed, connection, cancellation) =>
                {
                    var request = new ProposeTariffRequest
                    {
                        Publication = await publication.RequestAsync(parsed, connection, cancellation),
                    };
                    return await SendAsync(request, connection, cancellation);
                }
            );
    }

    public static Command List() =>
        new Command("proposals", "List the proposals that wait for approval.").OnServer(
            "tariff proposals",
            async (_, connection, cancellation) =>
            {
                var pages = await Paging.AllAsync(
                    token =>
                        connection.Publishing.ListProposalsAsync(
                            new() { PageToken = token },
                            cancellationToken: cancellation
                        ),
                    page => page.NextPageToken
                );
                List<string[]> rows =
                [
                    ["PROPOSAL", "NAME", "CHANGE", "FROM (UTC)", "TARIFF", "BY", "WHY"],
                    .. pages.SelectMany(page => page.Proposals).Select(RowOf),
                ];
                Terminal.Table(rows);
                return 0;
            }
        );

    public static Command Approve() =>
        Decision(
            new Command("approve", "Make the publication, rollback or withdrawal that another person has proposed."),
            async (publishing, request, cancellation) =>
                TariffCommands.Report(await publishing.ApproveProposalAsync(request, cancellationToken: cancellation))
        );

    public static Command Reject() =>
        Decision(new Command("reject", "Drop a proposal."), async (publishing, request, cancellation) =>
        {
            var dropped = await publishing.RejectProposalAsync(request, cancellationToken: cancellation);
            Terminal.Print($"The proposal for {dropped.Version.Name} is dropped.");
            return 0;
        });

    public static async Task<int> SendAsync(
        ProposeTariffRequest request,
        Connection connection,
        CancellationToken cancellation
    )
    {
        var proposal = await connection.Publishing.ProposeTariffAsync(request, cancellationToken: cancellation);
        Terminal.Print($"Proposal {proposal.Id} waits for another person's approval.");
        return 0;
    }

    private static Command Decision(
        Command command,
        Func<PublishingService.PublishingServiceClient, DecideProposalRequest, CancellationToken, Task<int>> decide
    )
    {
        var id = new Argument<string>("PROPOSAL") { Description = "Its id, as tariff proposals lists it." };
        var signing = new SigningOptions();
        command.Add(id);
        return signing
            .AddTo(command)
            .OnServer($"tariff {command.Name} {ExampleId}", (parsed, connection, cancellation) =>
            {
                var request = new DecideProposalRequest
                {
                    ProposalId = parsed.GetRequiredValue(id),
                    Reason = signing.Reason(parsed),
                    Author = signing.Author(parsed),
                };
                return decide(connection.Publishing, request, cancellation);
            });
    }

    private static string[] RowOf(Proposal proposal) =>
        [
            proposal.Id,
            proposal.Version.Name,
            VersionWords.Request(proposal),
            proposal.Version.EffectiveTime is { } time ? VersionWords.Time(time) : "on approval",
            proposal.Version.TariffId[..TariffCommands.ShownIdDigits],
            VersionWords.Who(VersionWords.Proposer(proposal)),
            VersionWords.Proposer(proposal).Reason,
        ];
}
