using Ratewright.Publishing.V1;
using TariffMessage = Ratewright.Tariff.V1.Tariff;

namespace Ratewright.WebConsole;

/// <param name="Studies">The recent ones whose tariffs the visitor may publish.</param>
public sealed record TariffList(
    ListPublishedTariffsResponse Page,
    IReadOnlyList<StudyTariff> Studies,
    IReadOnlyList<Proposal> Proposals
);

/// <param name="Studies">The recent ones whose tariffs the visitor may publish.</param>
public sealed record TariffHistory(
    string Name,
    ListTariffVersionsResponse Page,
    IReadOnlyList<StudyTariff> Studies,
    ListProposalsResponse Waiting
)
{
    /// <summary>The change that the visitor has just made.</summary>
    public Publication? Change { get; init; }

    /// <summary>Why the change that they asked for was refused.</summary>
    public string? Error { get; init; }
}

/// <summary>The published names, their histories, and the changes to them.</summary>
internal static class TariffPages
{
    /// <summary>What a withdrawal's form sends in place of the number of a version to reinstate.</summary>
    public const string WithdrawReplaced = "withdraw";

    public static async Task ListAsync(Visit visit)
    {
        var request = new ListPublishedTariffsRequest { PageToken = visit.Query("page") };
        var page = await visit.Publishing.ListPublishedTariffsAsync(request, visit.Call);
        var waiting = await ProposalPages.WaitingAsync(visit, name: "");
        var list = new TariffList(page, await PublicationPages.PublishableAsync(visit), waiting.Proposals);
        await visit.ShowAsync<TariffListPage, TariffList>(list);
    }

    public static async Task ShowAsync(Visit visit) =>
        await visit.ShowAsync<TariffPage, TariffHistory>(await HistoryAsync(visit, visit.Route("name")));

    /// <summary>The history, after a change that the visitor has just made.</summary>
    public static async Task ShowAsync(Visit visit, Publication publication)
    {
        var history = await HistoryAsync(visit, publication.Version.Name);
        await visit.ShowAsync<TariffPage, TariffHistory>(history with { Change = publication });
    }

    public static async Task RollBackAsync(Visit visit)
    {
        var form = await visit.FormAsync();
        var request = new RollBackTariffRequest
        {
            Name = visit.Route("name"),
            ToVersion = VersionOf(form["version"].ToString()),
            Reason = form["reason"].ToString(),
            Author = form["author"].ToString(),
            RequestId = form["request"].ToString(),
        };
        await MakeOrProposeAsync(visit, new() { Rollback = request });
    }

    public static async Task WithdrawAsync(Visit visit)
    {
        var form = await visit.FormAsync();
        var request = new WithdrawTariffVersionRequest
        {
            Name = visit.Route("name"),
            Version = VersionOf(form["version"].ToString()),
            Reason = form["reason"].ToString(),
            Author = form["author"].ToString(),
        };
        string replaced = form["replaced"].ToString();
        if (replaced == WithdrawReplaced)
            request.WithdrawReplaced = true;
        else
            request.ReinstateVersion = VersionOf(replaced);
        await MakeOrProposeAsync(visit, new() { Withdrawal = request });
    }

    public static async Task<TariffMessage> TariffOfAsync(Visit visit, string name, int version)
    {
        var request = new GetPublishedTariffRequest { Name = name, Version = version };
        return (await visit.Publishing.GetPublishedTariffAsync(request, visit.Call)).Tariff;
    }

    /// <returns>0 for no text, which the API takes as its default.</returns>
    public static int VersionOf(string text)
    {
        if (text.Length == 0)
            return 0;
        return int.TryParse(text, out int version)
            ? version
            : throw new InputException("version", "must be a whole number");
    }

    /// <summary>Makes a rollback or a withdrawal, or proposes it if the server requires approval.</summary>
    private static async Task MakeOrProposeAsync(Visit visit, ProposeTariffRequest change)
    {
        string name = visit.Route("name");
        try
        {
            if ((await ProposalPages.WaitingAsync(visit, name)).ApprovalRequired)
                await ProposalPages.ProposeAsync(visit, change);
            else if (change.Rollback is { } rollback)
                await ShowAsync(visit, await visit.Publishing.RollBackTariffAsync(rollback, visit.Call));
            else
                await ShowAsync(
                    visit,
                    await visit.Publishing.WithdrawTariffVersionAsync(change.Withdrawal, visit.Call)
                );
        }
        catch (Exception failure) when (Problem.IsRefusal(failure))
        {
            var refused = await HistoryAsync(visit, name) with
            {
                Error = Problem.InWords(failure, PublicationPages.Labels),
            };
            await visit.ShowAsync<TariffPage, TariffHistory>(refused, Problem.Of(failure).HttpStatus);
        }
    }

    private static async Task<TariffHistory> HistoryAsync(Visit visit, string name)
    {
        var request = new ListTariffVersionsRequest { Name = name, PageToken = visit.Query("page") };
        var page = await visit.Publishing.ListTariffVersionsAsync(request, visit.Call);
        var studies = await PublicationPages.PublishableAsync(visit);
        return new TariffHistory(page.Versions[0].Name, page, studies, await ProposalPages.WaitingAsync(visit, name));
    }
}
