namespace Ratewright.WebConsole;

/// <summary>
/// A column of the chosen files. The form carries these from step to step, since the console keeps nothing.
/// </summary>
/// <param name="Reason">Why the draft gave it its role, or none.</param>
public sealed record GuessedColumn(bool IsOfClaims, string Name, string Values, bool IsMeasure, string Reason)
{
    public string Table => IsOfClaims ? "portfolio.claims" : "portfolio.policies";

    /// <summary>The columns of the draft's policies and claims.</summary>
    internal static GuessedColumn[] Of(Draft draft, StudyDocument study)
    {
        bool IsIn(string table, DraftColumn column) => study.Values($"portfolio.{table}.file").Contains(column.Table);

        // A guess does not say in which table its column is, so a name that both have gets no reason.
        string ReasonFor(string name) =>
            draft.Columns.Count(column => column.Name == name) > 1
                ? ""
                : draft.Guesses.FirstOrDefault(guess => guess.Column == name)?.Reason ?? "";

        // One workbook may hold both tables, and the policies come first.
        int firstOfClaims = draft.Columns.TakeWhile(column => column.Place == 0 && IsIn("policies", column)).Count();
        return
        [
            .. draft
                .Columns.Index()
                .Where(entry => entry.Index < firstOfClaims || IsIn("claims", entry.Item))
                .Select(entry => new GuessedColumn(
                    IsOfClaims: entry.Index >= firstOfClaims,
                    entry.Item.Name,
                    entry.Item.Values,
                    entry.Item.IsMeasure,
                    ReasonFor(entry.Item.Name)
                )),
        ];
    }
}

/// <summary>Reads and changes what a study file makes of each column.</summary>
internal static class ColumnRoles
{
    public const string Unused = "";

    /// <summary>A cover, a peril, a filter or a place names it, which a column's own menu cannot change.</summary>
    public const string Other = "other";

    private const string Factor = "factors";
    private const string Protected = "protected";

    private static readonly string[] TakeSeveral = ["id", "policy_id", "amount"];

    private static readonly (string Role, string Label)[] OfPolicies =
    [
        (Factor, "Rating factor"),
        (Protected, "Protected: never rated"),
        ("id", "Policy number"),
        ("period", "Period"),
        ("exposure", "Exposure"),
        ("start_date", "Start of cover"),
        ("end_date", "End of cover"),
        ("premium", "Premium in force"),
        ("claim_count", "Number of claims"),
        ("claim_amount", "Total cost of claims"),
        ("claim_average", "Average cost of a claim"),
    ];

    private static readonly (string Role, string Label)[] OfClaims =
    [
        ("policy_id", "Policy number"),
        ("id", "Claim number"),
        ("period", "Period"),
        ("date", "Date of loss"),
        ("amount", "Amount"),
        ("peril", "Peril"),
        ("accident_id", "Accident number"),
        ("limit", "Limit"),
        ("deductible", "Deductible"),
        ("report_date", "Date reported"),
        ("transaction_date", "Date of the transaction"),
        ("reserve", "Case reserve"),
        ("reserve_change", "Change in the reserve"),
    ];

    public static IEnumerable<(string Role, string Label)> Offered(GuessedColumn column) =>
        column.IsOfClaims ? OfClaims : OfPolicies;

    public static string RoleOf(GuessedColumn column, StudyDocument study)
    {
        // A period that is also a factor shows as the period.
        var roles = Offered(column).Select(offered => offered.Role).OrderBy(IsListOfFactors);
        if (roles.FirstOrDefault(role => PlaceOf(column, role, study) is not null) is { } found)
            return found;
        bool isNamed =
            study.Mentions(column.Table, column.Name) || (!column.IsOfClaims && study.Mentions(Factor, column.Name));
        return isNamed ? Other : Unused;
    }

    /// <summary>Takes every changed column's old role away first, so that two columns can swap theirs.</summary>
    /// <exception cref="InputException">Two columns would have a role that takes one.</exception>
    public static StudyDocument Change(
        StudyDocument study,
        IReadOnlyList<(GuessedColumn Column, string From, string To)> changes
    )
    {
        foreach (var (column, from, _) in changes.Where(change => change.From is not (Unused or Other)))
        {
            if (PlaceOf(column, from, study) is { } path)
                study = study.Without(path);
        }

        foreach (var (column, _, to) in changes.Where(change => change.To is not (Unused or Other)))
            study = Give(study, column, to);
        return study;
    }

    private static bool IsListOfFactors(string role) => role is Factor or Protected;

    private static string KeyOf(GuessedColumn column, string role) =>
        IsListOfFactors(role) ? role : $"{column.Table}.{role}";

    /// <returns>The path of the item that gives the column this role; null if none does.</returns>
    private static string? PlaceOf(GuessedColumn column, string role, StudyDocument study)
    {
        string key = KeyOf(column, role);
        return Enumerable
            .Range(0, study.Count(key))
            .Select(place => $"{key}[{place}]")
            .FirstOrDefault(item => study.Values($"{item}.column") is [var name] && Level.SameName(name, column.Name));
    }

    private static StudyDocument Give(StudyDocument study, GuessedColumn column, string role)
    {
        string? label = Offered(column).FirstOrDefault(offered => offered.Role == role).Label;
        Require.That(label is not null, column.Name, $"cannot have the role '{role}'");
        if (PlaceOf(column, role, study) is not null)
            return study;

        string key = KeyOf(column, role);
        string name = StudyDocument.Scalar(column.Name);
        if (IsListOfFactors(role))
        {
            bool isCurve = column.IsMeasure && role == Factor;
            string entry = isCurve ? $"{{column: {name}, transform: smooth}}" : $"{{column: {name}}}";
            return study.With($"{key}[{study.Count(key)}]", entry);
        }

        if (study.Values(key) is not [var holder, ..])
            return study.With(key, name);
        Require.That(
            TakeSeveral.Contains(role),
            column.Name,
            $"the role “{label}” takes one column, and {holder} has it: give {holder} another role too"
        );
        return study.With($"{key}[{study.Count(key)}]", name);
    }
}
