using Grpc.Core;
using Ratewright.Studies.V1;

namespace Ratewright.WebConsole;

/// <summary>A remark on the study file.</summary>
/// <param name="Line">From 1; null if it concerns no one line.</param>
public sealed record Remark(int? Line, string Text, bool IsError);

/// <param name="Text">The study file; null until there is a draft.</param>
/// <param name="EarlierId">The study that is being run again; else empty.</param>
public sealed record StudyEditor(string? Text, IReadOnlyList<Remark> Remarks, string EarlierId);

/// <summary>From files to a running study. The files stay in the browser, which sends them with each step.</summary>
internal static class NewStudyPages
{
    private const string StudyFileName = "study.yaml";

    /// <summary>How long a visitor is kept waiting for an orchestrator that has gone away.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>A draft holds whole tables in memory, so drafts take turns.</summary>
    private static readonly SemaphoreSlim Drafting = new(1);

    public static async Task BeginAsync(Visit visit)
    {
        visit.RequirePermission(Permission.Studies);
        var editor = new StudyEditor(null, [], "");
        if (visit.Query("from") is { Length: > 0 } id)
            editor = EditorOf(await StudyPages.GetAsync(visit, id), visit.Limits);
        await visit.ShowAsync<NewStudyPage, StudyEditor>(editor);
    }

    public static async Task SubmitAsync(Visit visit)
    {
        visit.RequirePermission(Permission.Studies);
        using var form = await SentForm.ReadAsync(visit.Http.Request, visit.Limits, visit.Cancellation);
        var editor = new StudyEditor(form["text"] is { Length: > 0 } text ? text : null, [], form["from"]);
        try
        {
            await (
                form["step"] switch
                {
                    "draft" => DraftAsync(visit, new ChosenFiles(form), editor),
                    "check" => CheckAsync(visit, editor),
                    _ => RunAsync(visit, new ChosenFiles(form), editor),
                }
            );
        }
        catch (Exception failure) when (failure is StudyFileException || Problem.IsRefusal(failure))
        {
            var remark = failure is StudyFileException fault
                ? new Remark(fault.Line, fault.Reason, IsError: true)
                : Placed(Problem.Of(failure).Message, FieldAtFault(failure), editor.Text, visit.Limits);
            var refused = editor with { Remarks = [remark, .. DoubtsIn(editor.Text ?? "")] };
            await visit.ShowAsync<NewStudyPage, StudyEditor>(refused, StatusCodes.Status400BadRequest);
        }
    }

    /// <summary>An earlier study's settings, with its failures beside their lines.</summary>
    private static StudyEditor EditorOf(Study earlier, Limits limits)
    {
        string text = StudyText.Of(earlier.Spec);
        var failures = earlier.Steps.Where(step => step.State == StepState.Failed).Select(step => step.Failure);
        var remarks = failures.Select(failure => Placed(failure.Message, failure.Field, text, limits));
        return new StudyEditor(text, [.. remarks.Distinct()], earlier.Id);
    }

    private static async Task DraftAsync(Visit visit, ChosenFiles files, StudyEditor editor)
    {
        if (files.ReadStudyFile() is { } own)
        {
            await visit.ShowAsync<NewStudyPage, StudyEditor>(editor with { Text = own, Remarks = [.. DoubtsIn(own)] });
            return;
        }

        var calculation = new Calculation(visit.Limits, null, visit.Cancellation);
        Draft draft;
        await Drafting.WaitAsync(visit.Cancellation);
        try
        {
            draft = await Task.Run(() => StudyDraft.Of(files.Tables(), calculation), visit.Cancellation);
        }
        finally
        {
            Drafting.Release();
        }

        Remark[] remarks =
        [
            .. calculation.Warnings.Select(warning => new Remark(null, warning.Message, IsError: false)),
            .. DoubtsIn(draft.Text),
        ];
        await visit.ShowAsync<NewStudyPage, StudyEditor>(editor with { Text = draft.Text, Remarks = remarks });
    }

    /// <summary>
    /// The guesses still marked as unsure. They are read from the text, so they stay with their lines through edits.
    /// </summary>
    private static IEnumerable<Remark> DoubtsIn(string text)
    {
        foreach (var (place, line) in text.Split('\n').Index())
        {
            if (line.Split($"# {Draft.UnsureMark}:", 2, StringSplitOptions.TrimEntries) is [var guess, var reason])
                yield return new Remark(place + 1, $"{guess.TrimStart('#', '-', ' ')} ({reason})", IsError: false);
        }
    }

    /// <summary>Reads the text alone, so that a slip in it shows before large files are sent.</summary>
    private static Task CheckAsync(Visit visit, StudyEditor editor)
    {
        Parse(editor.Text, new AbsentFiles([]), visit.Limits);
        visit.Http.Response.StatusCode = StatusCodes.Status204NoContent;
        return Task.CompletedTask;
    }

    private static async Task RunAsync(Visit visit, ChosenFiles files, StudyEditor editor)
    {
        var file = await OnEarlierPortfolioAsync(visit, files, editor)
            ?? Parse(editor.Text, new SentFiles(files.All), visit.Limits);
        var runner = new StudyRunner(visit.Portfolios, visit.Studies, visit.Cancellation) { Patience = Patience };
        var submission = await runner.SubmitAsync(file, visit.Limits);
        submission = submission with { Warnings = [.. files.UnusedBy(file), .. submission.Warnings] };

        // The server never sees the small files, so the doubts about them can be shown only here.
        if (submission.Warnings.Count > 0)
            await visit.ShowAsync<StartedPage, Submission>(submission);
        else
            await visit.RedirectAsync($"/studies/{submission.Study.Id}");
    }

    /// <returns>Null if there is no earlier portfolio to use, or the tables were sent again.</returns>
    private static async Task<StudyFile?> OnEarlierPortfolioAsync(Visit visit, ChosenFiles files, StudyEditor editor)
    {
        if (editor.EarlierId.Length == 0 || files.HasTables)
            return null;

        var changed = Parse(editor.Text, new AbsentFiles(files.All), visit.Limits);
        var earlier = await StudyPages.GetAsync(visit, editor.EarlierId);
        bool namesSentTable = changed.Policies.Concat(changed.Joined).Concat(changed.Claims).Any(files.All.Contains);
        bool dropsPortfolio = changed.Spec.Portfolio is null && earlier.Spec.Portfolio is not null;
        if (namesSentTable || dropsPortfolio || earlier.PortfolioId.Length == 0)
            return null;

        // A study made through the API names no files, and leaves its portfolio's columns to its caller.
        if (changed.Spec.Portfolio is not null)
            Rerun.RequireSamePortfolio(changed.Spec, earlier.Spec);
        return Parse(editor.Text, new SentFiles(files.All), visit.Limits, earlier.PortfolioId);
    }

    private static StudyFile Parse(string? text, FileSource files, Limits limits, string? portfolioId = null)
    {
        Require.That(text is not null, "", "the study file is empty");
        return StudyFile.Parse(text, StudyFileName, files, limits, portfolioId);
    }

    private static string FieldAtFault(Exception failure)
    {
        if (failure is InputException input)
            return input.Field;
        var details = (failure as RpcException)?.GetRpcStatus()?.GetDetail<Google.Rpc.BadRequest>();
        return details?.FieldViolations.FirstOrDefault()?.Field ?? "";
    }

    /// <summary>An error, beside the line that it most likely concerns.</summary>
    private static Remark Placed(string message, string field, string? text, Limits limits)
    {
        try
        {
            int? line = text is null ? null : Parse(text, new AbsentFiles([]), limits).LineAtFault(field, message);
            return new Remark(line, message, IsError: true);
        }
        catch (StudyFileException)
        {
            return new Remark(null, message, IsError: true);
        }
    }
}
