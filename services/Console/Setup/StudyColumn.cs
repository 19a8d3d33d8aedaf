using Ratewright.Studies.V1;

namespace Ratewright.WebConsole;

/// <summary>
/// A column of a study's files. The form carries these from step to step, since the console keeps nothing.
/// </summary>
/// <param name="Values">What it holds, in words; empty if that is not known.</param>
/// <param name="IsMeasure">It holds too many different numbers to be rated by level.</param>
public sealed record StudyColumn(bool IsOfClaims, string Name, string Values, bool IsMeasure)
{
    /// <summary>Why the draft gave it its role, or none. Empty unless the study was just drafted.</summary>
    public string Reason { get; init; } = "";

    internal string Table => IsOfClaims ? ColumnRoles.Claims : ColumnRoles.Policies;

    /// <summary>The columns of a draft's policies and claims.</summary>
    internal static StudyColumn[] Of(Draft draft, Limits limits)
    {
        var study = new StudyDocument(draft.Text, limits);
        bool IsIn(string table, DraftColumn column) => study.Values($"{table}.file").Contains(column.Table);

        // A guess does not say in which table its column is, so a name that both have gets no reason.
        string ReasonFor(string name) =>
            draft.Columns.Count(column => column.Name == name) > 1
                ? ""
                : draft.Guesses.FirstOrDefault(guess => guess.Column == name)?.Reason ?? "";

        StudyColumn Described(DraftColumn column, bool isOfClaims) =>
            new(isOfClaims, column.Name, column.Values, column.IsMeasure) { Reason = ReasonFor(column.Name) };

        // One workbook may hold both tables, and the policies come first.
        DraftColumn[] ofPolicies =
        [
            .. draft.Columns.TakeWhile(column => column.Place == 0 && IsIn(ColumnRoles.Policies, column)),
        ];
        var ofClaims = draft.Columns.Skip(ofPolicies.Length).Where(column => IsIn(ColumnRoles.Claims, column));
        return
        [
            .. ofPolicies.Select(column => Described(column, isOfClaims: false)),
            .. ofClaims.Select(column => Described(column, isOfClaims: true)),
        ];
    }

    /// <summary>The columns that an earlier study recorded.</summary>
    internal static StudyColumn[] Of(Study earlier) =>
        [
            .. (earlier.Source?.Columns ?? []).Select(column => new StudyColumn(
                column.OfClaims,
                column.Name,
                column.Values,
                column.Continuous
            )),
        ];

    /// <summary>The known columns, and then any others to which the study gives a role.</summary>
    internal static StudyColumn[] WithThoseOf(StudyDocument study, IReadOnlyList<StudyColumn> known)
    {
        List<StudyColumn> columns = [.. known];
        foreach (var named in ColumnRoles.NamedIn(study))
        {
            if (
                !columns.Exists(column =>
                    column.IsOfClaims == named.IsOfClaims && Level.SameName(column.Name, named.Name)
                )
            )
                columns.Add(named);
        }

        return [.. columns];
    }

    /// <summary>
    /// As the server keeps it. Values are kept only for what the study prices on, since another column may hold names
    /// or policy numbers.
    /// </summary>
    /// <param name="study">Null if its file cannot be read key by key.</param>
    internal SourceColumn Recorded(StudyDocument? study)
    {
        bool keepsValues = study is not null && ColumnRoles.IsPricedOn(this, study);
        return new SourceColumn
        {
            Name = Name,
            OfClaims = IsOfClaims,
            Values = keepsValues ? Values : "",
            Continuous = IsMeasure,
        };
    }
}
