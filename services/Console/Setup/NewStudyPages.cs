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
                    "files" => TakeFilesAsync(visit, new ChosenFiles(form), editor),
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
            {
                var study = new StudyDocument(text, visit.Limits);
                editor = editor with { Document = study, Columns = StudyColumn.WithThoseOf(study, editor.Columns) };
            }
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
        return new StudyEditor(text, earlier.Id)
        {
            Remarks = [.. remarks.Distinct()],
            Columns = StudyColumn.Of(earlier),
        };
    }

    private static async Task DraftAsync(Visit visit, ChosenFiles files, StudyEditor editor)
    {
        if (files.ReadStudyFile() is { } own)
        {
            await ShowChosenAsync(visit, own, editor);
            return;
        }

        var calculation = new Calculation(visit.Limits, null, visit.Cancellation);
        var draft = await DraftOfAsync(files.Tables(), calculation, visit.Cancellation);
        var drafted = new StudyEditor(draft.Text, editor.EarlierId)
        {
            Remarks = [.. calculation.Warnings.Select(warning => new Remark(null, warning.Message, IsError: false))],
            Columns = StudyColumn.Of(draft, visit.Limits),
        };
        await ShowAsync(visit, drafted);
    }

    private static async Task<Draft> DraftOfAsync(
        DraftTable[] tables,
        Calculation calculation,
        CancellationToken cancellation
    )
    {
        await Drafting.WaitAsync(cancellation);
        try
        {
            return await Task.Run(() => StudyDraft.Of(tables, calculation), cancellation);
        }
        finally
        {
            Drafting.Release();
        }
    }

    /// <summary>Points a study that runs again at newly chosen tables, and lists their columns.</summary>
    private static async Task TakeFilesAsync(Visit visit, ChosenFiles files, StudyEditor editor)
    {
        if (!files.HasTables || Rerun.TryDocumentOf(editor.Text ?? "", visit.Limits) is not { } earlier)
        {
            await ShowAsync(visit, editor);
            return;
        }

        var (study, notices) = files.NamedIn(earlier);
        try
        {
            var calculation = new Calculation(visit.Limits, null, visit.Cancellation);
            var found = StudyColumn.Of(
                await DraftOfAsync(files.Tables(), calculation, visit.Cancellation),
                visit.Limits
            );
            var ofOtherTable = editor.Columns.Where(old => !found.Any(column => column.IsOfClaims == old.IsOfClaims));
            editor = editor with
            {
                Columns = [.. found.Select(column => column with { Reason = "" }), .. ofOtherTable],
            };
        }
        catch (InputException unread)
        {
            // The study's own format settings, which a draft does not know, may still read them.
            notices.Add($"The columns of these files cannot be listed: {unread.Message}.");
        }

        await ShowAsync(
            visit,
            editor with
            {
                Text = study.Text,
                Remarks = [.. notices.Select(notice => new Remark(null, notice, IsError: false))],
            }
        );
    }

    private static Task ShowChosenAsync(Visit visit, string chosen, StudyEditor editor)
    {
        const string Notice = "This is the study file that you chose. Check it, and then run it.";
        var loaded = new StudyEditor(chosen, editor.EarlierId)
        {
            Remarks = [new Remark(null, Notice, IsError: false)],
            Columns = editor.Columns,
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
        var launcher = new StudyLauncher(visit, earlier)
        {
            Sent = files.All,
            HasTables = files.HasTables,
            Columns = editor.Columns,
        };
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
