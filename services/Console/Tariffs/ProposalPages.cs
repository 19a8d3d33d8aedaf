using Ratewright.Contracts;
using Ratewright.Publishing.V1;

namespace Ratewright.WebConsole;

/// <summary>A proposal, with what it would change.</summary>
/// <param name="Change">Against the version in force; null if there is none, and for a withdrawal.</param>
public sealed record ProposedChange(Proposal Proposal, TariffChange? Change)
{
    /// <summary>Why the visitor's decision was refused.</summary>
    public string? Error { get; init; }
}

/// <summary>A second person's approval of a publication, a rollback or a withdrawal.</summary>
internal static class ProposalPages
{
    /// <param name="name">Empty for all names.</param>
    public static async Task<ListProposalsResponse> WaitingAsync(Visit visit, string name)
    {
        var pages = await Paging.AllAsync(
            token => visit.Publishing.ListProposalsAsync(new() { Name = name, PageToken = token }, visit.Call),
            page => page.NextPageToken
        );
        return new ListProposalsResponse
        {
            Proposals = { pages.SelectMany(page => page.Proposals) },
            ApprovalRequired = pages[0].ApprovalRequired,
        };
    }

    public static async Task ProposeAsync(Visit visit, ProposeTariffRequest request)
    {
        var proposal = await visit.Publishing.ProposeTariffAsync(request, visit.Call);
        await visit.RedirectAsync($"/proposals/{proposal.Id}");
    }

    public static async Task ShowAsync(Visit visit) =>
        await visit.ShowAsync<ProposalPage, ProposedChange>(await ProposedAsync(visit));

    public static async Task DecideAsync(Visit visit)
    {
        var form = await visit.FormAsync();
        var request = new DecideProposalRequest
        {
            ProposalId = visit.Route("id"),
            Reason = form["reason"].ToString(),
            Author = form["author"].ToString(),
        };
        try
        {
            if (form["decision"] == "approve")
            {
                await TariffPages.ShowAsync(visit, await visit.Publishing.ApproveProposalAsync(request, visit.Call));
                return;
            }

            await visit.Publishing.RejectProposalAsync(request, visit.Call);
            await visit.RedirectAsync("/tariffs");
        }
        catch (Exception failure) when (Problem.IsRefusal(failure))
        {
            var refused = await ProposedAsync(visit) with { Error = Problem.InWords(failure, PublicationPages.Labels) };
            await visit.ShowAsync<ProposalPage, ProposedChange>(refused, Problem.Of(failure).HttpStatus);
        }
    }

    /// <summary>The approver sees the change worked out anew, and not the proposer's account of it.</summary>
    private static async Task<ProposedChange> ProposedAsync(Visit visit)
    {
        var waiting = await WaitingAsync(visit, name: "");
        var proposal = waiting.Proposals.FirstOrDefault(candidate => candidate.Id == visit.Route("id"))
            ?? throw new Portfolios.NotFoundException("", "no such proposal waits: it may have been decided already");
        var version = proposal.Version;
        if (proposal.Withdrawal is not null || version.Review.AgainstVersion == 0)
            return new ProposedChange(proposal, null);

        var next = await visit.Tariffs.GetTariffAsync(new() { TariffId = version.TariffId }, visit.Call);
        var old = await TariffPages.TariffOfAsync(visit, version.Name, version.Review.AgainstVersion);
        if (!visit.Visitor.May(Permission.Publish))
            return new ProposedChange(proposal, TariffChange.Of(old, next));

        var study = await PublicationPages.TariffOfStudyAsync(visit, version.StudyId);
        return new ProposedChange(proposal, await TariffChange.OfAsync(visit, old, next, study));
    }
}
