using Grpc.Core;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;

namespace Ratewright.Orchestrator;

// The publications, rollbacks and withdrawals that wait for a second person.
internal sealed partial class PublishingEndpoint
{
    public override async Task<Proposal> ProposeTariff(ProposeTariffRequest request, ServerCallContext context)
    {
        var proposal = await (
            request.ChangeCase switch
            {
                ProposeTariffRequest.ChangeOneofCase.Publication => ProposeAsync(request.Publication, context),
                ProposeTariffRequest.ChangeOneofCase.Rollback => ProposeAsync(request.Rollback, context),
                ProposeTariffRequest.ChangeOneofCase.Withdrawal => ProposeAsync(request.Withdrawal, context),
                _ => throw new InputException("publication", "is needed, or else rollback or withdrawal"),
            }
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
            session => ProposalTable.ListAsync(session, name, Page.Of(request.PageSize, request.PageToken)),
            context.CancellationToken
        );
        waiting.ApprovalRequired = approval.IsRequired;
        return waiting;
    }

    public override async Task<Publication> ApproveProposal(DecideProposalRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var approver = Sign(request.Author, request.Reason, context);
        var proposal = await database.RunAsync(
            session => ProposalTable.FindAsync(session, request.ProposalId),
            cancellation
        );
        bool isWithdrawal = proposal.Withdrawal is not null;
        if (!isWithdrawal && proposal.Version.RestoredVersion > 0)
            await RequireRestoredTariffAsync(proposal.Version, context);

        var (change, history) = await register.ChangeAsync(
            proposal.Version.Name,
            request,
            requestId: "",
            await (isWithdrawal ? StoredIfReachableAsync(cancellation) : catalogue.ReadAllAsync(cancellation)),
            async (session, before) => before.Approve(await ProposalTable.TakeAsync(session, proposal.Id), approver),
            cancellation
        );
        return await AnnounceAsync(isWithdrawal ? "approved the withdrawal of" : "approved", change, history, context);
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

    private async Task<Proposal> ProposeAsync(PublishTariffRequest request, ServerCallContext context)
    {
        var planned = await PlanAsync(request, context);
        return await RecordAsync(planned.Name, request.RequestId, context, history =>
        {
            planned.Published = history.Publish(planned).Published;
            planned.Review ??= AgainstVersionInForce(history);
            return Task.FromResult(new Proposal { Version = planned });
        });
    }

    private Task<Proposal> ProposeAsync(RollBackTariffRequest request, ServerCallContext context)
    {
        string name = Timeline.CheckedName(request.Name, "name");
        var signature = Sign(request.Author, request.Reason, context);
        return RecordAsync(name, CheckedLabel(request.RequestId, "request_id"), context, async history =>
        {
            var rollback = history.Existing().RollBack(request.ToVersion, signature);
            await RequireRestoredTariffAsync(rollback, context);

            // Its number and its time are those of the approval.
            var planned = new TariffVersion(rollback)
            {
                Version = 0,
                EffectiveTime = null,
                Review = AgainstVersionInForce(history),
            };
            return new Proposal { Version = planned };
        });
    }

    private Task<Proposal> ProposeAsync(WithdrawTariffVersionRequest request, ServerCallContext context)
    {
        string name = Timeline.CheckedName(request.Name, "name");
        var signature = Sign(request.Author, request.Reason, context);
        return RecordAsync(name, requestId: "", context, history =>
        {
            if (history.Existing().Find(request.Version, "version").Withdrawn is not null)
                throw new RefusalException(
                    StatusCode.FailedPrecondition,
                    $"version {request.Version} of '{name}' is already withdrawn"
                );
            var withdrawn = history.Withdraw(request, signature).Version;
            return Task.FromResult(new Proposal { Version = withdrawn, Withdrawal = request });
        });
    }

    /// <param name="tryOut">Makes the proposal by trying its change, and so refuses what an approval would.</param>
    private Task<Proposal> RecordAsync(
        string name,
        string requestId,
        ServerCallContext context,
        Func<History, Task<Proposal>> tryOut
    ) =>
        database.RunAsync(
            async session =>
            {
                await VersionTable.LockAsync(session);
                var planned = await tryOut(await VersionTable.HistoryAsync(session, name));
                return await ProposalTable.AddAsync(session, planned, requestId);
            },
            context.CancellationToken
        );

    /// <summary>Makes an approval hold only while the same version is in force.</summary>
    private static ChangeReview AgainstVersionInForce(History history) =>
        new() { AgainstVersion = history.InForce?.Version ?? 0 };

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
