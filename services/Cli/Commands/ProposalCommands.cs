using System.CommandLine;
using Ratewright.Publishing.V1;

namespace Ratewright.Cli;

/// <summary>The commands on publications that wait for a second person.</summary>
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
                    var made = await connection.Publishing.ProposeTariffAsync(request, cancellationToken: cancellation);
                    Terminal.Print($"Proposal {made.Id} waits for another person's approval.");
                    return 0;
                }
            );
    }

    public static Command List() =>
        new Command("proposals", "List the proposals that wait for approval.").OnServer(
            "tariff proposals",
            async (_, connection, cancellation) =>
            {
                var waiting = await connection.Publishing.ListProposalsAsync(new(), cancellationToken: cancellation);
                List<string[]> rows =
                [
                    ["PROPOSAL", "NAME", "FROM (UTC)", "TARIFF", "BY", "WHY"],
                    .. waiting.Proposals.Select(RowOf),
                ];
                Terminal.Table(rows);
                return 0;
            }
        );

    public static Command Approve() =>
        Decision(
            new Command("approve", "Publish a tariff that another person has proposed."),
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
            proposal.Version.EffectiveTime is { } time ? VersionWords.Time(time) : "on approval",
            proposal.Version.TariffId[..TariffCommands.ShownIdDigits],
            VersionWords.Who(proposal.Version.Published),
            proposal.Version.Published.Reason,
        ];
}
