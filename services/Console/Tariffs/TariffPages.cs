using Ratewright.Publishing.V1;

namespace Ratewright.WebConsole;

/// <param name="Studies">The recent ones whose tariffs the visitor may publish.</param>
public sealed record TariffList(
    ListPublishedTariffsResponse Page,
    IReadOnlyList<StudyTariff> Studies,
    IReadOnlyList<Proposal> Proposals
);

/// <param name="Studies">The recent ones whose tariffs the visitor may publish.</param>
public sealed record TariffHistory(string Name, ListTariffVersionsResponse Page, IReadOnlyList<StudyTariff> Studies)
{
    /// <summary>The change that the visitor has just made.</summary>
    public Publication? Change { get; init; }

    /// <summary>Why the change that they asked for was refused.</summary>
    public string? Error { get; init; }
}

/// <summary>The published names, their histories, and the changes to them.</summary>
internal static class TariffPages
{
    public static async Task ListAsync(Visit visit)
    {
        var request = new ListPublishedTariffsRequest { PageToken = visit.Query("page") };
        var page = await visit.Publishing.ListPublishedTariffsAsync(request, visit.Call);
        var waiting = await visit.Publishing.ListProposalsAsync(new ListProposalsRequest(), visit.Call);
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
        await ShowChangeAsync(visit, visit.Publishing.RollBackTariffAsync(request, visit.Call).ResponseAsync);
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
        await ShowChangeAsync(visit, visit.Publishing.WithdrawTariffVersionAsync(request, visit.Call).ResponseAsync);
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

    private static async Task ShowChangeAsync(Visit visit, Task<Publication> change)
    {
        Publication? publication = null;
        Problem? problem = null;
        try
        {
            publication = await change;
        }
        catch (Exception failure) when (Problem.IsRefusal(failure))
        {
            problem = Problem.Of(failure);
        }

        var history = await HistoryAsync(visit, visit.Route("name")) with
        {
            Change = publication,
            Error = problem?.Message,
        };
        await visit.ShowAsync<TariffPage, TariffHistory>(history, problem?.HttpStatus ?? StatusCodes.Status200OK);
    }

    private static async Task<TariffHistory> HistoryAsync(Visit visit, string name)
    {
        var request = new ListTariffVersionsRequest { Name = name, PageToken = visit.Query("page") };
        var page = await visit.Publishing.ListTariffVersionsAsync(request, visit.Call);
        return new TariffHistory(page.Versions[0].Name, page, await PublicationPages.PublishableAsync(visit));
    }
}
