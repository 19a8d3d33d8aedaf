using System.Globalization;
using Google.Protobuf.WellKnownTypes;
using Ratewright.Publishing.V1;
using Ratewright.Studies.V1;

namespace Ratewright.WebConsole;

/// <param name="Studies">The recent ones whose tariffs the visitor may publish.</param>
public sealed record TariffList(ListPublishedTariffsResponse Page, IReadOnlyList<Study> Studies);

/// <param name="Studies">The recent ones whose tariffs the visitor may publish.</param>
public sealed record TariffHistory(string Name, ListTariffVersionsResponse Page, IReadOnlyList<Study> Studies)
{
    /// <summary>The change that the visitor has just made.</summary>
    public Publication? Change { get; init; }

    /// <summary>Why the change that they asked for was refused.</summary>
    public string? Error { get; init; }
}

/// <summary>A publication that was refused, with its form as it was sent.</summary>
public sealed record RefusedPublication(string Error, PublishTariffRequest Request, string From);

/// <summary>The published names, their histories, and the changes to them.</summary>
internal static class TariffPages
{
    public static async Task ListAsync(Visit visit)
    {
        var request = new ListPublishedTariffsRequest { PageToken = visit.Query("page") };
        var page = await visit.Publishing.ListPublishedTariffsAsync(request, visit.Call);
        await visit.ShowAsync<TariffListPage, TariffList>(new TariffList(page, await PublishableAsync(visit)));
    }

    public static async Task ShowAsync(Visit visit) =>
        await visit.ShowAsync<TariffPage, TariffHistory>(await HistoryAsync(visit, visit.Route("name")));

    public static async Task PublishAsync(Visit visit)
    {
        var form = await visit.FormAsync();
        var request = new PublishTariffRequest
        {
            Name = form["name"].ToString().Trim(),
            TariffId = form["tariff"].ToString().Trim(),
            Reason = form["reason"].ToString(),
            Author = form["author"].ToString(),
            RequestId = form["request"].ToString(),
        };
        Publication publication;
        try
        {
            request.EffectiveTime = TimeOf(form["from"].ToString());
            publication = await visit.Publishing.PublishTariffAsync(request, visit.Call);
        }
        catch (Exception failure) when (Problem.IsRefusal(failure))
        {
            var refused = new RefusedPublication(Problem.Of(failure).Message, request, form["from"].ToString());
            await visit.ShowAsync<RefusedPublicationPage, RefusedPublication>(refused, StatusCodes.Status400BadRequest);
            return;
        }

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
        return new TariffHistory(page.Versions[0].Name, page, await PublishableAsync(visit));
    }

    private static async Task<Study[]> PublishableAsync(Visit visit)
    {
        if (!visit.Visitor.May(Permission.Publish) || !visit.Visitor.May(Permission.Read))
            return [];
        var recent = await visit.Studies.ListStudiesAsync(new ListStudiesRequest(), visit.Call);
        return [.. recent.Studies.Where(study => study.TariffId.Length > 0 && study.State != StudyState.Running)];
    }

    /// <param name="text">As a field of type datetime-local sends it, in UTC.</param>
    private static Timestamp? TimeOf(string text)
    {
        if (text.Length == 0)
            return null;
        string[] forms = ["yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss"];
        bool isTime = DateTimeOffset.TryParseExact(
            text,
            forms,
            CultureInfo.InvariantCulture,
            DateTimeStyles.AssumeUniversal,
            out var time
        );
        Require.That(isTime, "from", "must be a time such as 2027-01-01T00:00");
        return time.ToTimestamp();
    }
}
