using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Orchestrator;

// What can be published, and the publications that wait for a second person.
internal sealed partial class PublishingEndpoint
{
    public override Task<ListStudyTariffsResponse> ListStudyTariffs(
        ListStudyTariffsRequest request,
        ServerCallContext context
    ) => database.RunAsync(session => StudyTariffs.ListAsync(session, request), context.CancellationToken);

    public override async Task<Proposal> ProposeTariff(ProposeTariffRequest request, ServerCallContext context)
    {
        Require.That(request.Publication is not null, "publication", "is needed");
        var planned = await PlanAsync(request.Publication, context);
        var proposal = await database.RunAsync(
            async session =>
            {
                await VersionTable.LockAsync(session);
                var history = await VersionTable.HistoryAsync(session, planned.Name);

                // A trial refuses now what an approval would, and an approval then holds only against this version.
                planned.Published = history.Publish(planned).Published;
                planned.Review ??= new ChangeReview { AgainstVersion = history.InForce?.Version ?? 0 };
                return await ProposalTable.AddAsync(session, planned, request.Publication.RequestId);
            },
            context.CancellationToken
        );
        Log("made", proposal, context);
        return proposal;
    }

    public override async Task<ListProposalsResponse> ListProposals(
        ListProposalsRequest request,
        ServerCallContext context
    )
    {
        string name = request.Name.Length > 0 ? Timeline.CheckedName(request.Name, "name") : "";
        var waiting = await database.RunAsync(
            session => ProposalTable.ListAsync(session, name),
            context.CancellationToken
        );
        return new ListProposalsResponse { Proposals = { waiting }, ApprovalRequired = approval.IsRequired };
    }

    public override async Task<Publication> ApproveProposal(DecideProposalRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var approver = Sign(request.Author, request.Reason, context);
        var proposal = await database.RunAsync(
            session => ProposalTable.FindAsync(session, request.ProposalId),
            cancellation
        );
        var (version, history) = await register.ChangeAsync(
            proposal.Version.Name,
            request,
            requestId: "",
            await catalogue.ReadAllAsync(cancellation),
            async (session, before) =>
            {
                var taken = await ProposalTable.TakeAsync(session, proposal.Id);
                return before.Approve(taken.Version, approver);
            },
            cancellation
        );
        return await AnnounceAsync("approved", version, history, context);
    }

    public override async Task<Proposal> RejectProposal(DecideProposalRequest request, ServerCallContext context)
    {
        var signature = Sign(request.Author, request.Reason, context);
        var proposal = await database.RunAsync(
            session => ProposalTable.TakeAsync(session, request.ProposalId),
            context.CancellationToken
        );
        Log($"rejected ({signature.Reason.ReplaceLineEndings(" ")})", proposal, context);
        return proposal;
    }

    private void Log(string deed, Proposal proposal, ServerCallContext context) =>
        logger.LogInformation(
            "{Caller} {Deed} proposal {Proposal} for {Name}, tariff {TariffId}",
            Caller.Of(context).Name,
            deed,
            proposal.Id,
            proposal.Version.Name,
            proposal.Version.TariffId
        );
}
