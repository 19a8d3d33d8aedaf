using System.Text;
using Grpc.Core;
using Microsoft.Net.Http.Headers;
using Ratewright.Portfolios;
using Ratewright.Publishing.V1;
using Ratewright.Studies.V1;

namespace Ratewright.WebConsole;

/// <param name="Result">Null while the study runs.</param>
/// <param name="Files">The names of its outputs.</param>
public sealed record StudyView(Study Study, StudyResult? Result, IReadOnlyList<string> Files)
{
    /// <summary>The names under which tariffs are published so far.</summary>
    public IReadOnlyList<string> PublishedNames { get; init; } = [];

    /// <summary>The study that it came from; null if there is none, or it was deleted.</summary>
    public Study? Parent { get; init; }
}

/// <summary>The list of studies, and each one's page and files.</summary>
internal static class StudyPages
{
    public static async Task ListAsync(Visit visit)
    {
        var request = new ListStudiesRequest { PageToken = visit.Query("page") };
        var page = await visit.Studies.ListStudiesAsync(request, visit.Call);
        await visit.ShowAsync<StudyListPage, ListStudiesResponse>(page);
    }

    public static async Task ShowAsync(Visit visit)
    {
        var study = await GetAsync(visit, visit.Route("id"));
        var result = study.State == StudyState.Running ? null : await ResultAsync(visit, study);
        string[] files = result is null ? [] : [.. OutputsOf(study, result).Select(file => file.Name)];
        var view = new StudyView(study, result, files) { Parent = await ParentAsync(visit, study) };
        if (result is not null && study.TariffId.Length > 0)
        {
            var published = await visit.Publishing.ListPublishedTariffsAsync(
                new ListPublishedTariffsRequest(),
                visit.Call
            );
            view = view with { PublishedNames = [.. published.Names.Select(name => name.Name)] };
        }

        await visit.ShowAsync<StudyPage, StudyView>(view);
    }

    public static async Task CancelAsync(Visit visit)
    {
        var study = await visit.Studies.CancelStudyAsync(
            new CancelStudyRequest { StudyId = visit.Route("id") },
            visit.Call
        );
        await visit.RedirectAsync($"/studies/{study.Id}");
    }

    public static async Task RenameAsync(Visit visit)
    {
        var form = await visit.FormAsync();
        var request = new RenameStudyRequest { StudyId = visit.Route("id"), Name = form["name"].ToString() };
        var study = await visit.Studies.RenameStudyAsync(request, visit.Call);
        await visit.RedirectAsync($"/studies/{study.Id}");
    }

    public static async Task DeleteAsync(Visit visit)
    {
        await visit.Studies.DeleteStudyAsync(new DeleteStudyRequest { StudyId = visit.Route("id") }, visit.Call);
        await visit.RedirectAsync("/studies");
    }

    /// <summary>
    /// One of the files that <c>study run</c> writes, or the study file. It is saved under the study's name.
    /// </summary>
    public static async Task DownloadAsync(Visit visit)
    {
        string name = visit.Route("file");
        var study = await GetAsync(visit, visit.Route("id"));
        var file = OutputsOf(study, await ResultAsync(visit, study)).FirstOrDefault(output => output.Name == name)
            ?? throw new NotFoundException("file", $"this study has no file {name}");
        byte[] content = await file.ToBytesAsync();

        var response = visit.Http.Response;
        response.ContentType = file.ContentType;
        response.ContentLength = content.Length;
        bool isPage = file.Name is StudyOutputs.ReportName or ModelDocument.FileName;
        if (isPage)
            response.Headers.ContentSecurityPolicy = BrowserGuard.ReportPolicy;
        var disposition = new ContentDispositionHeaderValue(isPage ? "inline" : "attachment");
        disposition.SetHttpFileName(Downloads.NameOf(study, file.Name));
        response.Headers.ContentDisposition = disposition.ToString();
        await response.Body.WriteAsync(content, visit.Cancellation);
    }

    public static async Task<Study> GetAsync(Visit visit, string id) =>
        await visit.Studies.GetStudyAsync(new GetStudyRequest { StudyId = id }, visit.Call);

    public static async Task<StudyResult> ResultAsync(Visit visit, Study study) =>
        await visit.Studies.GetStudyResultAsync(new GetStudyRequest { StudyId = study.Id }, visit.Call);

    private static async Task<Study?> ParentAsync(Visit visit, Study study)
    {
        try
        {
            return study.ParentStudyId.Length > 0 ? await GetAsync(visit, study.ParentStudyId) : null;
        }
        catch (RpcException deleted) when (deleted.StatusCode == StatusCode.NotFound)
        {
            return null;
        }
    }

    private static IReadOnlyList<OutputFile> OutputsOf(Study study, StudyResult result)
    {
        Task WriteTextAsync(Stream stream) =>
            stream.WriteAsync(Encoding.UTF8.GetBytes(Rerun.WrittenText(study))).AsTask();
        return
        [
            .. StudyOutputs.WithRecord(result, RunRecord.Of(study, server: null)),
            new OutputFile(StudyLauncher.FileName, "application/yaml; charset=utf-8", WriteTextAsync),
        ];
    }
}
