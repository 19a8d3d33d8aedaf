using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>The claims table, read, checked and joined to the policies.</summary>
internal sealed class ClaimRows
{
    public ClaimRows(TableFile file, PortfolioSpec portfolio, PolicyRows? policies, Calculation calculation)
    {
        var spec = portfolio.Claims;
        Require.That(spec.Amount.Length > 0, "claims.amount", "name the column of the claims' costs");
        Require.That(
            policies is null || spec.PolicyId.Length > 0,
            "claims.policy_id",
            "is needed to join the claims to the policies"
        );
        Require.That(policies is not { Ids: null }, "policies.id", "is needed to join the claims to the policies");
        Require.That(
            spec.Date.Length == 0 || spec.Period.Length == 0,
            "claims.date",
            "give a date or a period, not both"
        );
        var raw = file.Read(
            new TableRequest(
                PortfolioReader.NameOf(spec.File, "claims"),
                spec.Format ?? new FileFormat(),
                [
                    new(spec.Amount, Summed: true),
                    .. ((string[])[spec.PolicyId, spec.Period, spec.Date, spec.AccidentId, spec.Peril])
                        .Where(name => name.Length > 0)
                        .Select(name => new WantedColumn(name)),
                ]
            ),
            calculation
        );
        Require.That(policies is not null || raw.Rows > 0, "", $"{raw.Name}: there is no row below the header");

        Table = new CheckedTable(raw, portfolio.MissingNumbers);
        Amounts = Table.Amounts(spec.Amount);
        double[]? days = spec.Date.Length > 0 ? raw[spec.Date].ByRow(raw.Days(raw[spec.Date])[0]) : null;
        if (days is not null)
            Table.MarkMissing(days, spec.Date);
        Periods =
            spec.Period.Length > 0 ? Table.WholeNumbers(spec.Period, "a period")
            : days is null || policies is { Periods: not null, Cover: not null } ? null
            : Array.ConvertAll(days, day => DateOnly.FromDayNumber((int)day).Year);
        Table.SettleMissing(calculation);
        Perils = spec.Peril.Length > 0 ? raw[spec.Peril].ByRow(raw.Levels(raw[spec.Peril], calculation)) : null;
        Accidents =
            spec.AccidentId.Length > 0
                ? raw[spec.AccidentId].ByRow(new PolicyIds(raw[spec.AccidentId]).PolicyOfCode)
                : null;
        PolicyRow = [.. Enumerable.Repeat(-1, raw.Rows)];
        if (policies is not null)
            Join(raw[spec.PolicyId], policies, policies.Cover is null ? null : days, calculation);
    }

    public CheckedTable Table { get; }

    public double[] Amounts { get; }

    public int[]? Periods { get; }

    public string[]? Perils { get; }

    /// <summary>-1 for an empty id.</summary>
    public int[]? Accidents { get; }

    /// <summary>Each claim's row of the policies table; -1 if it has none.</summary>
    public int[] PolicyRow { get; }

    /// <summary>Each claim is on the policy row whose dates cover it.</summary>
    public bool JoinedByDate { get; private set; }

    /// <param name="days">Each claim's day number, if the policies have dates too.</param>
    private void Join(TextColumn column, PolicyRows policies, double[]? days, Calculation calculation)
    {
        JoinedByDate = days is not null;
        List<int> uncovered = [];
        string[] ids = [.. Enumerable.Range(0, column.Distinct).Select(code => PolicyIds.Canonical(column.Cell(code)))];
        int[] policyOfCode = Array.ConvertAll(ids, policies.Ids!.Find);

        // A spreadsheet strips leading zeros from one file. Restore them, unless the claims themselves tell 007 from 7.
        if (
            policyOfCode.Contains(-1)
            && ids.Select(id => id.TrimStart('0')).Distinct().Count() == ids.Distinct().Count()
        )
        {
            int[] restored =
            [
                .. Enumerable
                    .Range(0, ids.Length)
                    .Where(code =>
                        policyOfCode[code] < 0 && (policyOfCode[code] = policies.Ids.FindUnpadded(ids[code])) >= 0
                    ),
            ];
            if (restored.Length > 0)
                calculation.Warn(
                    "ids_without_zeros",
                    $"{restored.Length:N0} policy ids of {Table.Raw.Name} match a policy only without their leading zeros, and are joined so.",
                    restored.Length,
                    restored.Select(code => ids[code])
                );
        }

        for (int claim = 0; claim < PolicyRow.Length; claim++)
        {
            int policy = policyOfCode[column.Codes[claim]];
            int[] rows =
                policy < 0
                    ? []
                    :
                    [
                        .. policies
                            .RowsOf(policy)
                            .Where(row =>
                                policies.Periods is null || Periods is null || policies.Periods[row] == Periods[claim]
                            ),
                    ];
            if (days is not null && rows.Length > 0)
            {
                double Distance(int row) => policies.Cover!.DaysOutside(row, days[claim]);
                rows = [rows.MinBy(row => (Distance(row), policies.Table.Reasons[row], -row))];
                if (Distance(rows[0]) > 0 && Table.Reasons[claim] == Reason.Used)
                    uncovered.Add(claim);
            }

            Require.That(
                policies.Periods is null || rows.All(row => policies.Periods[row] == policies.Periods[rows[0]]),
                "claims.period",
                "is needed, since some policy has rows in several periods"
            );
            PolicyRow[claim] = rows.FirstOrDefault(
                row => policies.Table.Reasons[row] == Reason.Used,
                rows.FirstOrDefault(-1)
            );
            if (PolicyRow[claim] < 0 || policies.Table.Reasons[PolicyRow[claim]] != Reason.Used)
                Table.LeaveOut(claim, PolicyRow[claim] < 0 ? Reason.NoPolicy : Reason.PolicyLeftOut);
        }

        if (uncovered.Count > 0)
            calculation.Warn(
                "claims_outside_cover",
                $"{uncovered.Count:N0} claims are dated outside their policy's cover. Each is kept, on its policy's nearest row.",
                uncovered.Count,
                uncovered.Select(Table.Raw.Place)
            );

        int[] orphans = [.. Table.RowsFor(Reason.NoPolicy)];
        if (orphans.Length > 0 && orphans.Length == PolicyRow.Length)
            throw Table.Raw.Fault(
                column,
                0,
                $"matches no id of {policies.Table.Raw.Name}, and neither does any other claim; check claims.policy_id{(Periods is null ? "" : " and claims.period")}"
            );
        if (orphans.Length > 0)
            calculation.Warn(
                "claims_without_policy",
                $"{orphans.Length:N0} claims have no policy, and are left out with their cost of {orphans.Sum(claim => Amounts[claim]):N0}.",
                orphans.Length,
                orphans.DistinctBy(column.Text).Select(claim => $"{Table.Raw.Place(claim)}: {column.Text(claim)}")
            );
    }
}
