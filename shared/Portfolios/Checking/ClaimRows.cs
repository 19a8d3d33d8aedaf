using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>The claims table, read, checked and joined to the policies, with all its rows still in place.</summary>
internal sealed class ClaimRows
{
    private readonly ClaimTable _spec;
    private readonly Calculation _calculation;
    private readonly HashSet<int> _excludedPeriods;
    private readonly DayRange _keptDays;

    public ClaimRows(
        TableFile file,
        PortfolioSpec portfolio,
        ObservedSpan observation,
        PolicyRows? policies,
        Calculation calculation
    )
    {
        _spec = portfolio.Claims;
        _calculation = calculation;
        Source = file;
        PolicyIdColumns = RowKeys.Named(_spec.PolicyId, _spec.PolicyIdColumns, "claims.policy_id");
        string[] idColumns = RowKeys.Named(_spec.Id, _spec.IdColumns, "claims.id");
        string[] amountColumns = RowKeys.Named(_spec.Amount, _spec.AmountColumns, "claims.amount");
        CheckSettings(amountColumns, policies);

        var raw = file.Read(Request(amountColumns, idColumns, policies), calculation);
        Require.That(policies is not null || raw.Rows > 0, "", $"{raw.Name}: there is no row below the header");
        Table = new CheckedTable(raw, portfolio.MissingNumbers);
        var filter = new RowFilter(Table, "claims.where", _spec.Period, calculation);
        filter.Apply(_spec.Where);

        // Losses count only where the exposure does, but they develop until the study's own valuation date.
        var ofLosses = policies?.Dates?.Observation ?? observation;
        if (_spec.Date.Length > 0)
            ReadDates(policies, ofLosses);
        if (_spec.Period.Length > 0)
            ReadPeriods(policies?.PeriodColumn?.Scheme, observation);
        _excludedPeriods = [.. filter.RowsOfExcludedPeriods.Select(row => Periods![row])];
        _keptDays = filter.DaysKept(_spec.Date.Length > 0 ? _spec.Date : _spec.Period);
        if (_spec.TransactionDate.Length > 0)
            Transactions = new Transactions(_spec, Table, amountColumns, observation.ValuationDay, calculation);
        Amounts = Transactions?.Paid.ToArray()
            ?? (amountColumns is [var only] ? Table.Amounts(only) : AddUp(amountColumns));
        Table.SettleMissing(calculation);
        Perils = _spec.Peril.Length > 0 ? raw[_spec.Peril].ByRow(raw.Levels(raw[_spec.Peril], calculation)) : null;
        Accidents = _spec.AccidentId.Length > 0 ? AccidentIds.Read(Table, _spec.AccidentId, calculation) : null;
        Terms = ClaimTerms.Read(_spec, Table, policies?.Table);

        PolicyKeys = PolicyIdColumns.Length > 0 ? new RowKeys(raw, PolicyIdColumns, calculation) : null;
        int[]? policyOfClaim = policies?.Keys!.Match(PolicyKeys!, calculation);
        var ids = idColumns.Length > 0 ? new RowKeys(raw, idColumns, calculation) : null;
        int[] firstRows = ClaimTotals.FirstRows(this, ids);
        Transactions?.Settle(firstRows, Amounts);
        if (ids is not null)
            ClaimTotals.Sum(this, ids, firstRows, calculation);
        WholeClaims = SplitClaims.Find(this, ids, calculation);

        if (Accidents is not null)
            AccidentIds.WarnOfPlaceholder(Table, _spec.AccidentId, Accidents, calculation);

        var join = policies is null ? null : new ClaimJoin(policies, this, observation.Basis, calculation);
        PolicyRow = join?.Place(policyOfClaim!) ?? [.. Enumerable.Repeat(-1, raw.Rows)];
        JoinedByDate = join is { IsByDate: true };
    }

    public TableFile Source { get; }

    public CheckedTable Table { get; }

    public string[] PolicyIdColumns { get; }

    public RowKeys? PolicyKeys { get; }

    public double[] Amounts { get; }

    /// <summary>Null if neither limits nor deductibles are named.</summary>
    public ClaimTerms? Terms { get; }

    /// <summary>Each claim's date of loss, as a day number.</summary>
    public double[]? Days { get; private set; }

    /// <summary>Null unless the table is a ledger.</summary>
    public Transactions? Transactions { get; }

    /// <summary>Null where claims have no period, or take that of their policy's row.</summary>
    public int[]? Periods { get; private set; }

    public PeriodScheme? Scheme { get; private set; }

    public IReadOnlyDictionary<int, string>? PeriodLabels { get; private set; }

    public string[]? Perils { get; }

    /// <summary>-1 for an empty id.</summary>
    public int[]? Accidents { get; }

    /// <summary>Each claim's row of the policies table; -1 if it has none.</summary>
    public int[] PolicyRow { get; }

    /// <summary>Each claim is on the policy row whose dates cover it.</summary>
    public bool JoinedByDate { get; }

    /// <summary>
    /// By row, what the parts of one claim under several perils share; null if no claim has such parts.
    /// </summary>
    public int[]? WholeClaims { get; }

    /// <summary>What some of the rows say of time.</summary>
    /// <param name="policyRows">For each, its row of the portfolio.</param>
    public ClaimTimes TimesOf(int[] rows, int[] policyRows)
    {
        var periods = Periods is { } numbers
            ? new NamedPeriods(Scheme!, Array.ConvertAll(rows, row => numbers[row]), PeriodLabels)
            : null;
        int[]? days = Days is { } dates ? Array.ConvertAll(rows, row => (int)dates[row]) : null;
        return new ClaimTimes(policyRows, periods, days) { ExcludedPeriods = _excludedPeriods, KeptDays = _keptDays };
    }

    private void CheckSettings(string[] amountColumns, PolicyRows? policies)
    {
        Require.That(amountColumns.Length > 0, "claims.amount", "name the column of the claims' costs");
        Require.That(
            _spec.Date.Length == 0 || _spec.Period.Length == 0,
            "claims.date",
            "give a date or a period, not both"
        );
        if (policies is null)
            return;
        Require.That(PolicyIdColumns.Length > 0, "claims.policy_id", "is needed to join the claims to the policies");
        Require.That(policies.Keys is not null, "policies.id", "is needed to join the claims to the policies");
        Require.That(
            PolicyIdColumns.Length == policies.IdColumns.Length,
            "claims.policy_id",
            $"needs a column for each of policies.id, in the same order: {string.Join(", ", policies.IdColumns)}"
        );
    }

    private TableRequest Request(string[] amountColumns, string[] idColumns, PolicyRows? policies)
    {
        string[] others =
        [
            .. PolicyIdColumns,
            _spec.Period,
            _spec.Date,
            _spec.AccidentId,
            _spec.Peril,
            .. idColumns,
            .. Transactions.Columns(_spec),
            .. RowFilter.Columns(_spec.Where, "claims.where"),
        ];
        WantedColumn[] columns =
        [
            .. amountColumns.Select(name => new WantedColumn(name, Summed: true)),
            .. others.Where(name => name.Length > 0).Select(name => new WantedColumn(name)),
            .. ClaimTerms.Columns(_spec, isOptional: name => policies?.Table.Raw.Find(name) is not null),
        ];
        return new TableRequest(
            PortfolioReader.NameOf(_spec.File, _spec.Files, "claims"),
            _spec.Format ?? new FileFormat(),
            columns
        );
    }

    private void ReadDates(PolicyRows? policies, ObservedSpan observation)
    {
        double[] byCode = Table.Read(() => Table.Raw.Days([Table.Raw[_spec.Date]], _calculation)[0], _spec.Date);
        Days = Table.Raw[_spec.Date].ByRow(byCode);
        for (int row = 0; row < Days.Length; row++)
            ObservedTime.LeaveOutIfUnobserved(Table, row, (Days[row], Days[row]), observation);

        Table.MarkMissing(Days, _spec.Date);

        // A date does not tell its fiscal year, and dates of cover place a claim better than its period would.
        var ofPolicies = policies?.PeriodColumn?.Scheme;
        if (ofPolicies is not null && (ofPolicies.IsFiscal || policies!.Dates is not null))
            return;
        Scheme = ofPolicies ?? PeriodScheme.Years;
        Periods = Array.ConvertAll(Days, Scheme.OfDay);
    }

    private void ReadPeriods(PeriodScheme? ofPolicies, ObservedSpan observation)
    {
        var own = Table.Read(
            () => PeriodColumn.Read(Table.Raw, Table.Raw[_spec.Period], _calculation, ofPolicies),
            _spec.Period
        );
        ObservedTime.LeaveOutUnobserved(Table, own, observation);
        Table.MarkMissing(own.Cells, own.NumberOfCode);
        var periods = ofPolicies is null || Table.Rows == 0 ? own : own.As(ofPolicies);
        Require.That(
            periods is not null,
            "claims.period",
            $"holds {own.Scheme.Plural}, which do not tell in which of the policies' {ofPolicies?.Plural} a claim "
                + "falls; name a column like policies.period, or dates"
        );
        Scheme = periods.Scheme;
        PeriodLabels = periods.Labels;
        Periods = periods.ByRow();
    }

    /// <summary>
    /// A blank beside an amount is nothing, as the reserve of a closed claim is. A row of blanks is missing.
    /// </summary>
    private double[] AddUp(string[] columns)
    {
        double[][] parts = Array.ConvertAll(columns, Table.AmountsOrBlanks);
        var totals = new double[Table.Rows];
        List<int> withBlanks = [];
        for (int row = 0; row < totals.Length; row++)
        {
            int blanks = 0;
            foreach (double[] part in parts)
            {
                if (double.IsNaN(part[row]))
                    blanks++;
                else
                    totals[row] = ClaimTotals.Add(totals[row], part[row]);
            }

            if (blanks == parts.Length)
                totals[row] = double.NaN;
            else if (blanks > 0 && Table.IsUsed(row))
                withBlanks.Add(row);
        }

        Table.MarkMissing(totals, string.Join("' and '", columns));
        if (withBlanks.Count > 0)
            _calculation.Warn(
                "blank_amounts",
                $"{withBlanks.Count:N0} rows of {Table.Raw.Name} have some of their amounts blank, "
                    + "and those are taken as 0.",
                withBlanks.Count,
                withBlanks.Select(Table.Raw.Place)
            );
        return totals;
    }
}
