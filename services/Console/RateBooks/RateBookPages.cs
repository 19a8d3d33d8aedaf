using Ratewright.Tariff.V1;

namespace Ratewright.WebConsole;

/// <summary>Edits a study's relativities, shows what follows at once, and saves the edits as a new study.</summary>
internal static class RateBookPages
{
    public static async Task ShowAsync(Visit visit)
    {
        var (editor, _) = await OpenAsync(visit);
        await visit.ShowAsync<RateBookPage, BookEditor>(editor);
    }

    public static async Task SubmitAsync(Visit visit)
    {
        var (editor, previews) = await OpenAsync(visit);
        using var form = await SentForm.ReadAsync(visit.Http.Request, visit.Limits, visit.Cancellation);
        var book = editor.Before.Selection;
        async Task<BookEditor> PreviewedAsync(IReadOnlyList<BookEdit> edits, double? change) =>
            editor with
            {
                Edits = edits,
                Change = change,
                After = await previews.WithAsync(edits.Select(edit => edit.SelectionIn(book)), change),
            };

        List<BookEdit> kept = [.. EditsIn(form, book)];
        editor = Showing(
            editor with
            {
                Name = form["name"].Trim(),
                ChangeReason = form["change-reason"].Trim(),
            },
            form["table"]
        );
        try
        {
            editor = await PreviewedAsync(WithChangedCells(kept, form, editor), ChangeIn(form["change"]));
        }
        catch (Exception failure) when (Problem.IsRefusal(failure))
        {
            editor = await PreviewedAsync(kept, ChangeIn(form["kept-change"])) with
            {
                Error = $"That edit was not made. {InWords(failure)}.",
            };
        }

        if (form["step"].Split(':') is ["table", var place])
            editor = Showing(editor, place);
        if (form["step"] == "save" && editor.Error is null)
            await SaveAsync(visit, editor);
        else
            await visit.ShowAsync<RateBookPage, BookEditor>(editor, editor.Error is null ? 200 : 400);
    }

    private static async Task<(BookEditor Editor, BookPreviews Previews)> OpenAsync(Visit visit)
    {
        visit.RequirePermission(Permission.Studies);
        var study = await StudyPages.GetAsync(visit, visit.Route("id"));
        var result = await StudyPages.ResultAsync(visit, study);
        Require.That(BookPreviews.CanEdit(result), "", "this study has no tariff of relativities to edit");
        var previews = new BookPreviews(visit, study, result);
        var own = await previews.WithAsync([], change: null);
        return (new BookEditor(study, own, own, Rerun.NextName(study)), previews);
    }

    /// <summary>The service names the selection that an edit has become, which the visitor never sees.</summary>
    private static string InWords(Exception refusal)
    {
        string message = Problem.Of(refusal).Message;
        string key = Problem.FieldOf(refusal);
        string? subject = key.Split('.')[^1] switch
        {
            "relativity" => "A relativity",
            "change" => "The overall change",
            _ => null,
        };
        return subject is null ? Words.Capital(message) : message.Replace($"{key}:", subject);
    }

    private static double? ChangeIn(string perCent) =>
        TypedNumber.Read(perCent.TrimEnd('%', ' ').Replace(',', '.'), "Overall change") / 100;

    /// <param name="place">A table's place and its first cell, such as <c>2 200</c>.</param>
    private static BookEditor Showing(BookEditor editor, string place) =>
        place.Split(' ') is [var first, var second]
        && int.TryParse(first, out int table)
        && int.TryParse(second, out int cell)
        && editor.Before.Selection.Tables.ElementAtOrDefault(table)?.Cells.ElementAtOrDefault(cell) is not null
            ? editor with
            {
                Table = table,
                FirstCell = cell,
            }
            : editor;

    /// <summary>The edits so far, without the one that is being undone.</summary>
    private static IEnumerable<BookEdit> EditsIn(SentForm form, RateBookSelection book)
    {
        for (int place = 0; form.Find($"edit:{place}") is { } field; place++)
        {
            if (form["step"] != $"undo:{place}")
                yield return BookEdit.Read(field, form[$"reason:{place}"], book);
        }
    }

    /// <summary>A cell that is edited again keeps its one edit, and its reason.</summary>
    private static List<BookEdit> WithChangedCells(List<BookEdit> kept, SentForm form, BookEditor editor)
    {
        List<BookEdit> edits = [.. kept];
        foreach (int cell in Enumerable.Range(editor.FirstCell, BookEditor.CellsOnPage))
        {
            if (form.Find(BookEditor.CellField(cell)) is not { } typed || typed == form[BookEditor.ShownField(cell)])
                continue;

            // No relativity is in the thousands, so 1,250 is one and a quarter.
            string name = editor.NameOf(editor.Table, cell);
            double relativity = TypedNumber.Read(typed.Replace(',', '.'), name)
                ?? throw new InputException(name, "needs a number");
            int earlier = edits.FindIndex(edit => edit.Table == editor.Table && edit.Cell == cell);
            if (earlier >= 0)
                edits[earlier] = edits[earlier] with { Relativity = relativity };
            else
                edits.Add(new BookEdit(editor.Table, cell, relativity, ""));
        }

        return edits;
    }

    private static async Task SaveAsync(Visit visit, BookEditor editor)
    {
        try
        {
            Require.That(editor.IsEdited, "", "there is no edit to save");
            Require.That(
                editor.Change is null || editor.ChangeReason.Length > 0,
                "",
                "give a reason for the overall change"
            );
            if (editor.Edits.FirstOrDefault(edit => edit.Reason.Length == 0) is { } bare)
                throw new InputException("", $"give a reason for the edit of {editor.NameOf(bare.Table, bare.Cell)}");
            Require.That(editor.Name.Length > 0, "", "give the new study a name");

            var (_, submission) = await new StudyLauncher(visit, editor.Study).StartAsync(TextOf(editor, visit.Limits));
            await visit.RedirectAsync($"/studies/{submission.Study.Id}");
        }
        catch (Exception failure) when (failure is StudyFileException || Problem.IsRefusal(failure))
        {
            string reason = failure is StudyFileException fault ? fault.Reason : Problem.Of(failure).Message;
            var refused = editor with { Error = $"Nothing was saved: {reason}." };
            await visit.ShowAsync<RateBookPage, BookEditor>(refused, StatusCodes.Status400BadRequest);
        }
    }

    /// <summary>The study's own file, with the edits as further selections.</summary>
    private static string TextOf(BookEditor editor, Limits limits)
    {
        const string Selections = "rate_book.selections";
        var study = Rerun.DocumentOf(editor.Study, limits).With("name", StudyDocument.Scalar(editor.Name));
        foreach (var edit in editor.Edits)
            study = study.With($"{Selections}[{study.Count(Selections)}]", edit.YamlIn(editor.Before.Selection));
        return editor.Change is { } change ? WithChange(study, change, editor.ChangeReason).Text : study.Text;
    }

    /// <summary>The reason goes where the model document looks for it, in place of any earlier one.</summary>
    private static StudyDocument WithChange(StudyDocument study, double change, string reason)
    {
        const string Key = "rate_book.change";
        const string Reasons = "document.reasons";
        int place = Enumerable
            .Range(0, study.Count(Reasons))
            .FirstOrDefault(item => study.Values($"{Reasons}[{item}].setting").Contains(Key), study.Count(Reasons));
        return study
            .With(Key, TypedNumber.Write(change))
            .With($"{Reasons}[{place}].setting", Key)
            .With($"{Reasons}[{place}].reason", StudyDocument.Scalar(reason));
    }
}
