using System.Security.Cryptography;
using System.Text;
using Ratewright.Studies.V1;

namespace Ratewright.WebConsole;

/// <summary>From files to a running study. The files stay in the browser, which sends them with each step.</summary>
internal static class NewStudyPages
{
    /// <summary>A draft holds whole tables in memory, so drafts take turns.</summary>
    private static readonly SemaphoreSlim Drafting = new(1);

    public static async Task BeginAsync(Visit visit)
    {
        visit.RequirePermission(Permission.Studies);
        var editor = new StudyEditor(null, "");
        if (visit.Query("from") is { Length: > 0 } id)
            editor = EditorOf(await StudyPages.GetAsync(visit, id), visit.Limits);
        await ShowAsync(visit, editor);
    }

    public static async Task SubmitAsync(Visit visit)
    {
        visit.RequirePermission(Permission.Studies);
        using var form = await SentForm.ReadAsync(visit.Http.Request, visit.Limits, visit.Cancellation);
        var editor = StudyEditor.Of(form);
        try
        {
            if (!editor.ShowsText && editor.Text is not null)
                editor = new FormEdits(form, visit.Limits).ApplyTo(editor);
            await (
                form["step"] switch
                {
                    "draft" => DraftAsync(visit, new ChosenFiles(form), editor),
                    _ when editor.Remarks.Count > 0 => ShowAsync(visit, editor, StatusCodes.Status400BadRequest),
                    "text" => ShowCheckedAsync(visit, editor with { ShowsText = true }),
                    "forms" => ShowCheckedAsync(visit, editor with { ShowsText = false }),
                    "apply" => ShowCheckedAsync(visit, editor),
                    "check" => CheckAsync(visit, editor),
                    _ => RunAsync(visit, new ChosenFiles(form), editor),
                }
            );
        }
        catch (Exception failure) when (failure is StudyFileException || Problem.IsRefusal(failure))
        {
            var remark = failure is StudyFileException fault
                ? RemarkOn(fault)
                : Placed(Problem.Of(failure).Message, Problem.FieldOf(failure), editor.Text, visit.Limits);
            await ShowAsync(visit, editor with { Remarks = [remark] }, StatusCodes.Status400BadRequest);
        }
    }

    /// <summary>Shows the forms if they are wanted and can show the text, and else the text.</summary>
    private static Task ShowAsync(Visit visit, StudyEditor editor, int status = StatusCodes.Status200OK)
    {
        try
        {
            if (editor is { ShowsText: false, Text: { } text })
                editor = editor with { Document = new StudyDocument(text, visit.Limits) };
        }
        catch (StudyFileException fault)
        {
            editor = editor with { ShowsText = true, Remarks = [.. editor.Remarks.Append(RemarkOn(fault)).Distinct()] };
        }

        return visit.ShowAsync<NewStudyPage, StudyEditor>(editor, status);
    }

    /// <summary>Shows the study with the first fault that its text has by itself.</summary>
    private static Task ShowCheckedAsync(Visit visit, StudyEditor editor)
    {
        try
        {
            if (editor.Text is not null)
                StudyLauncher.ReadAlone(editor.Text, visit.Limits);
            return ShowAsync(visit, editor);
        }
        catch (StudyFileException fault)
        {
            return ShowAsync(visit, editor with { Remarks = [.. editor.Remarks, RemarkOn(fault)] });
        }
    }

    /// <summary>An earlier study's file, with its failures beside their lines.</summary>
    private static StudyEditor EditorOf(Study earlier, Limits limits)
    {
        string text = Rerun.TextOf(earlier, limits);
        var failures = earlier.Steps.Where(step => step.State == StepState.Failed).Select(step => step.Failure);
        var remarks = failures.Select(failure => Placed(failure.Message, StepKeys.Of(failure), text, limits));
        return new StudyEditor(text, earlier.Id) { Remarks = [.. remarks.Distinct()] };
    }

    private static async Task DraftAsync(Visit visit, ChosenFiles files, StudyEditor editor)
    {
        if (files.ReadStudyFile() is { } own)
        {
            await ShowChosenAsync(visit, own, editor);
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

        var drafted = new StudyEditor(draft.Text, editor.EarlierId)
        {
            Remarks = [.. calculation.Warnings.Select(warning => new Remark(null, warning.Message, IsError: false))],
            Columns = GuessedColumn.Of(draft, new StudyDocument(draft.Text, visit.Limits)),
        };
        await ShowAsync(visit, drafted);
    }

    private static Task ShowChosenAsync(Visit visit, string chosen, StudyEditor editor)
    {
        const string Notice = "This is the study file that you chose. Check it, and then run it.";
        var loaded = new StudyEditor(chosen, editor.EarlierId)
        {
            Remarks = [new Remark(null, Notice, IsError: false)],
            ShowsText = true,
            LoadedHash = HashOf(chosen),
        };
        return ShowCheckedAsync(visit, loaded);
    }

    private static string HashOf(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    /// <summary>Reads the text alone, so that a slip in it shows before large files are sent.</summary>
    private static Task CheckAsync(Visit visit, StudyEditor editor)
    {
        StudyLauncher.ReadAlone(editor.Text ?? "", visit.Limits);
        visit.Http.Response.StatusCode = StatusCodes.Status204NoContent;
        return Task.CompletedTask;
    }

    private static async Task RunAsync(Visit visit, ChosenFiles files, StudyEditor editor)
    {
        // A study file that the visitor has not seen yet is neither run unseen nor passed over.
        if (files.ReadStudyFile() is { } chosen && HashOf(chosen) != editor.LoadedHash && chosen != editor.Text)
        {
            await ShowChosenAsync(visit, chosen, editor);
            return;
        }

        var earlier = editor.EarlierId.Length > 0 ? await StudyPages.GetAsync(visit, editor.EarlierId) : null;
        var launcher = new StudyLauncher(visit, earlier) { Sent = files.All, HasTables = files.HasTables };
        var (file, submission) = await launcher.StartAsync(editor.Text ?? "");
        submission = submission with { Warnings = [.. files.UnusedBy(file), .. submission.Warnings] };

        // The server never reads the small files, so the doubts about them can be shown only here.
        if (submission.Warnings.Count > 0)
            await visit.ShowAsync<StartedPage, Submission>(submission);
        else
            await visit.RedirectAsync($"/studies/{submission.Study.Id}");
    }

    private static Remark RemarkOn(StudyFileException fault) =>
        new(fault.Line, fault.Reason, IsError: true) { Key = fault.Key };

    /// <summary>An error, beside the line that it most likely concerns.</summary>
    private static Remark Placed(string message, string field, string? text, Limits limits)
    {
        var remark = new Remark(null, message, IsError: true) { Key = StepKeys.OfUpload(field) };
        try
        {
            return remark with { Line = StudyLauncher.ReadAlone(text ?? "", limits).LineAtFault(field, message) };
        }
        catch (StudyFileException)
        {
            return remark;
        }
    }
}
