namespace Ratewright.Portfolios;

/// <summary>Puts each claim on a row of the policies table: by its ids, then by its period or its date.</summary>
internal sealed class ClaimJoin(PolicyRows policies, ClaimRows claims, ExperienceBasis? basis, Calculation calculation)
{
    // Enough to tell which column would settle them.
    private const int MostDoubtfulKept = 10_000;

    private readonly RowKeys _keys = policies.Keys!;
    private readonly CheckedTable _table = claims.Table;
    private readonly List<int> _uncovered = [];
    private readonly List<(int Claim, int[] Rows)> _doubtful = [];
    private readonly List<int> _inEitherTerm = [];
    private int _doubtfulClaims;

    /// <summary>Claims go to the policy row whose dates cover them.</summary>
    public bool IsByDate => claims.Days is not null && policies.Dates is not null;

    /// <summary>
    /// The rows have periods of underwriting and no dates, so a loss may fall after its row's period.
    /// </summary>
    private bool LossesMayFollowPeriod =>
        basis == ExperienceBasis.Underwriting
        && policies is { Dates: null, Periods: not null }
        && claims is { Days: not null, Periods: not null };

    /// <param name="policyOfClaim">Each claim's key among the policies.</param>
    /// <returns>Each claim's row of the policies table; -1 if it has none.</returns>
    public int[] Place(int[] policyOfClaim)
    {
        var policyRows = new int[_table.Rows];
        List<int> fitting = [];
        for (int claim = 0; claim < policyRows.Length; claim++)
        {
            policyRows[claim] = -1;
            if (!_table.IsUsed(claim))
                continue;
            FindRows(claim, policyOfClaim[claim], fitting);
            if (fitting.Count == 0)
            {
                _table.LeaveOut(claim, Reason.NoPolicy);
                continue;
            }

            policyRows[claim] = Choose(claim, fitting);
            if (!policies.Table.IsUsed(policyRows[claim]))
                _table.LeaveOut(claim, Reason.PolicyLeftOut);
        }

        WarnOfUncovered();
        WarnOfEitherTerm();
        ReportOrphans();
        WarnOfDoubtful();
        return policyRows;
    }

    /// <summary>The policy's rows of the claim's period and, of those, the nearest to its date.</summary>
    private void FindRows(int claim, int policy, List<int> fitting)
    {
        fitting.Clear();
        double nearest = double.PositiveInfinity;
        int? period = LossesMayFollowPeriod ? PeriodOfWriting(claim, policy) : claims.Periods?[claim];
        foreach (int row in _keys.RowsOf(policy))
        {
            bool otherPeriod = policies.Periods is { } periods && period is not null && periods[row] != period;
            if (otherPeriod || policies.Table.Reasons[row] == Reason.Merged)
                continue;
            double distance = DaysOutside(row, claim);
            if (distance < nearest)
                fitting.Clear();
            nearest = Math.Min(nearest, distance);
            if (distance == nearest)
                fitting.Add(row);
        }

        if (fitting.Count > 0 && nearest >= 1)
            _uncovered.Add(claim);
    }

    /// <summary>The policy's latest period in which an annual term that covers the loss can have started.</summary>
    private int PeriodOfWriting(int claim, int policy)
    {
        int ofLoss = claims.Periods![claim];
        int earliest = claims.Scheme!.OfDay(DayRange.YearTo((int)claims.Days![claim]).First);
        var periods = _keys.RowsOf(policy).Select(row => policies.Periods![row]);
        int[] possible = [.. periods.Where(period => period >= earliest && period <= ofLoss).Distinct()];
        if (possible.Length > 1 && possible.Contains(ofLoss))
            _inEitherTerm.Add(claim);
        return possible.DefaultIfEmpty(ofLoss).Max();
    }

    /// <summary>
    /// A claim that has only a period goes, among rows that have only dates, to one that starts in that period, or else
    /// to one that runs into it.
    /// </summary>
    private double DaysOutside(int row, int claim)
    {
        const double LessThanADay = 0.5;
        if (IsByDate)
            return policies.Dates!.DaysOutside(row, claims.Days![claim]);
        if (policies is not { Dates: { } dates, Periods: null } || claims.Periods is not { } periods)
            return 0;
        if (!claims.Scheme!.IsDated(periods[claim]))
            return 0;
        var (first, last) = claims.Scheme.Days(periods[claim]);
        if (dates.Start(row) >= first && dates.Start(row) <= last)
            return 0;
        return LessThanADay + Math.Min(dates.DaysOutside(row, first), dates.DaysOutside(row, last));
    }

    /// <summary>
    /// Of rows that fit alike, one that is used: the last if dates chose them, since it amends the others, and else the
    /// first.
    /// </summary>
    private int Choose(int claim, List<int> fitting)
    {
        if (fitting.Count == 1)
            return fitting[0];
        if (!IsByDate && policies.Periods is { } periods)
            Require.That(
                fitting.TrueForAll(row => periods[row] == periods[fitting[0]]),
                "claims.period",
                "is needed, since some policy has rows in several periods"
            );

        var rivals = fitting.FindAll(row => policies.Table.Reasons[row] != Reason.ZeroExposure);
        bool isUncovered = _uncovered.Count > 0 && _uncovered[^1] == claim;
        if (rivals.Count > 1 && !isUncovered && rivals.Exists(policies.Table.IsUsed))
        {
            _doubtfulClaims++;
            if (_doubtful.Count < MostDoubtfulKept)
                _doubtful.Add((claim, [.. rivals]));
        }

        var used = fitting.FindAll(policies.Table.IsUsed);
        var candidates = used.Count > 0 ? used : fitting;
        return IsByDate ? candidates[^1] : candidates[0];
    }

    private void WarnOfUncovered()
    {
        if (_uncovered.Count > 0)
            calculation.Warn(
                "claims_outside_cover",
                $"{_uncovered.Count:N0} claims are dated outside their policy's cover. "
                    + "Each is kept, on its policy's nearest row.",
                _uncovered.Count,
                _uncovered.Select(_table.Raw.Place)
            );
    }

    private void WarnOfEitherTerm()
    {
        if (_inEitherTerm.Count > 0)
            calculation.Warn(
                "claims_in_either_term",
                $"{_inEitherTerm.Count:N0} claims may belong to either of two underwriting periods of their policy, "
                    + "and each is put in the later. That overstates the latest period, and so its development. Name "
                    + "the dates of cover, or the claims' own underwriting period as claims.period.",
                _inEitherTerm.Count,
                _inEitherTerm.Select(_table.Raw.Place)
            );
    }

    private void ReportOrphans()
    {
        int[] orphans = [.. _table.RowsFor(Reason.NoPolicy)];
        if (orphans.Length == 0)
            return;
        var ids = claims.PolicyKeys!;
        if (!_table.Reasons.Any(reason => reason is Reason.Used or Reason.PolicyLeftOut))
        {
            string settings = claims.Periods is null ? "claims.policy_id" : "claims.policy_id and claims.period";
            string columns = string.Join("', '", claims.PolicyIdColumns.Select(name => _table.Raw[name].Name));
            throw new InputException(
                "",
                $"{_table.Raw.Name}, {_table.Raw.Place(orphans[0])}, column '{columns}': '{ids.Text(orphans[0])}' "
                    + $"matches no id of {policies.Table.Raw.Name}, and neither does any other claim; check {settings}"
            );
        }

        calculation.Warn(
            "claims_without_policy",
            $"{orphans.Length:N0} claims have no policy, "
                + $"and are left out with their cost of {orphans.Sum(claim => claims.Amounts[claim]):N0}.",
            orphans.Length,
            orphans.DistinctBy(claim => ids[claim]).Select(claim => $"{_table.Raw.Place(claim)}: {ids.Text(claim)}")
        );
    }

    private void WarnOfDoubtful()
    {
        if (_doubtful.Count == 0)
            return;
        string[] settling = SettlingColumns.Find(policies, claims, _doubtful, calculation);

        // The warning of repeated ids says all that there is to say of this case.
        bool rivalsAreUsed = _doubtful.TrueForAll(doubt => doubt.Rows.All(policies.Table.IsUsed));
        if (settling.Length == 0 && !IsByDate && rivalsAreUsed)
            return;
        string remedy = settling switch
        {
            [] => "No column that both tables have would settle it.",
            [var column] => $"Column '{column}' is in both tables and would settle it: "
                + "add it to policies.id and claims.policy_id, as a list.",
            _ => $"The columns '{string.Join("' and '", settling)}' are in both tables and would settle it: "
                + "add them to policies.id and claims.policy_id, as a list.",
        };
        calculation.Warn(
            "claims_fit_several_rows",
            $"{_doubtfulClaims:N0} claims fit several rows of their policy. Each goes to the "
                + $"{(IsByDate ? "last" : "first")}, which biases any factor that differs between those rows. "
                + $"{remedy}",
            _doubtfulClaims,
            _doubtful.Select(doubt =>
                $"{_table.Raw.Place(doubt.Claim)} fits "
                + $"{string.Join(" and ", doubt.Rows.Take(3).Select(policies.Table.Raw.Place))}"
            )
        );
    }
}
