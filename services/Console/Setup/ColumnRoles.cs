namespace Ratewright.WebConsole;

/// <summary>Reads and changes what a study file makes of each column.</summary>
internal static class ColumnRoles
{
    public const string Policies = "portfolio.policies";
    public const string Claims = "portfolio.claims";

    public const string Unused = "";

    /// <summary>A cover, a peril, a filter or a place names it, which a column's own menu cannot change.</summary>
    public const string Other = "other";

    private const string Factor = "factors";
    private const string Protected = "protected";

    private static readonly string[] TakeSeveral = ["id", "policy_id", "amount"];
    private static readonly string[] Identifiers = ["id", "policy_id", "accident_id"];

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
        ("claim_count", "Claim count"),
        ("claim_amount", "Incurred losses"),
        ("claim_average", "Average claim amount"),
    ];

    private static readonly (string Role, string Label)[] OfClaims =
    [
        ("policy_id", "Policy number"),
        ("id", "Claim number"),
        ("period", "Period"),
        ("date", "Date of loss"),
        ("amount", "Claim amount"),
        ("peril", "Peril"),
        ("accident_id", "Accident number"),
        ("limit", "Limit"),
        ("deductible", "Deductible"),
        ("report_date", "Date reported"),
        ("transaction_date", "Date of the transaction"),
        ("reserve", "Case reserve"),
        ("reserve_change", "Change in the reserve"),
    ];

    public static IEnumerable<(string Role, string Label)> Offered(StudyColumn column) =>
        column.IsOfClaims ? OfClaims : OfPolicies;

    public static string RoleOf(StudyColumn column, StudyDocument study)
    {
        // A period that is also a factor shows as the period.
        var roles = Offered(column).Select(offered => offered.Role).OrderBy(IsListOfFactors);
        if (roles.FirstOrDefault(role => PlaceOf(column, role, study) is not null) is { } found)
            return found;
        bool isNamed =
            study.Mentions(column.Table, column.Name) || (!column.IsOfClaims && study.Mentions(Factor, column.Name));
        return isNamed ? Other : Unused;
    }

    public static bool IsPricedOn(StudyColumn column, StudyDocument study) =>
        RoleOf(column, study) is not (Unused or Protected) and var role && !Identifiers.Contains(role);

    /// <summary>The columns to which a study file gives a role, once for each role.</summary>
    public static IEnumerable<StudyColumn> NamedIn(StudyDocument study)
    {
        // One nameless column of each table stands for it until a name is found.
        StudyColumn[] tables = [new(IsOfClaims: false, "", "", false), new(IsOfClaims: true, "", "", false)];
        return from table in tables
            from offered in Offered(table)
            from item in ItemsOf(KeyOf(table, offered.Role), study)
            from name in study.Values($"{item}.column")
            select table with
            {
                Name = name,
                IsMeasure = study.Has($"{item}.transform") || study.Has($"{item}.breaks"),
            };
    }

    /// <summary>Takes every changed column's old role away first, so that two columns can swap theirs.</summary>
    /// <exception cref="InputException">Two columns would have a role that takes one.</exception>
    public static StudyDocument Change(
        StudyDocument study,
        IReadOnlyList<(StudyColumn Column, string From, string To)> changes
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

    private static string KeyOf(StudyColumn column, string role) =>
        IsListOfFactors(role) ? role : $"{column.Table}.{role}";

    /// <returns>The path of the item that gives the column this role; null if none does.</returns>
    private static string? PlaceOf(StudyColumn column, string role, StudyDocument study) =>
        ItemsOf(KeyOf(column, role), study)
            .FirstOrDefault(item => study.Values($"{item}.column") is [var name] && Level.SameName(name, column.Name));

    private static IEnumerable<string> ItemsOf(string key, StudyDocument study) =>
        Enumerable.Range(0, study.Count(key)).Select(place => $"{key}[{place}]");

    private static StudyDocument Give(StudyDocument study, StudyColumn column, string role)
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
