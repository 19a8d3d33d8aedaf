namespace Ratewright.StudyFiles;

/// <summary>The roles of the columns of a claims table.</summary>
internal sealed class ClaimRoles
{
    private const int MostPerils = 12;

    // A peril with fewer claims cannot be modelled alone.
    private const int FewestClaimsOfPeril = 20;

    // A column with more claims to each value holds categories, whatever its name.
    private const int MostClaimsPerId = 10;

    // By row of a ledger, which may restate its claims.
    private readonly double[]? _changes;

    /// <param name="join">Null for claims without policies.</param>
    /// <exception cref="InputException">No column looks like a claim's cost.</exception>
    public ClaimRoles(TableProfile table, Join? join)
    {
        Table = table;
        if (join is not null)
            PolicyKey = table.Use([.. join.Key.Select(link => link.Claim)], JoinFinder.Judge(join));
        ChooseTime(join?.Timing ?? Timing.None);
        Amount = new AmountFinder(table).Find();
        Id = FindId();
        int[] claimOfRow = Claims().OfRow;
        if (
            Id is not null
            && LossTime is { } loss
            && LedgerRoles.FindTransactionDate(table, loss, claimOfRow) is { } booked
        )
        {
            (Ledger, Amount) = LedgerRoles.Of(table, booked, Amount, claimOfRow);
            Id = Id with
            {
                Verdict = Verdict.Sure($"{table.Rows:N0} rows are the transactions of {Claims().Count:N0} claims"),
            };
            _changes = Ledger.ChangesOf(Amount, claimOfRow);
        }

        Terms = ClaimTerms.Find(table, claimOfRow, Costs());
        Peril = FindPeril();
        Accident = FindAccident();
        table.LeaveOutTheRest(column =>
            Identifiers.IsRowNumber(column) ? "it numbers the rows" : "a study has no use for it"
        );
    }

    public TableProfile Table { get; }

    public Choices? PolicyKey { get; }

    public Choice? Period { get; private set; }

    public Choice? Date { get; private set; }

    /// <summary>Their sum is a row's cost.</summary>
    public Choices Amount { get; }

    /// <summary>Null if each row is a claim.</summary>
    public Choices? Id { get; }

    /// <summary>Null unless the rows are dated transactions.</summary>
    public LedgerRoles? Ledger { get; }

    /// <summary>Whether a run can develop the claims by their own triangles.</summary>
    public bool ShowsDevelopment => Ledger?.SpansYears(LossTime!) ?? false;

    public ClaimTerms Terms { get; }

    public Choice? Peril { get; }

    public Choice? Accident { get; }

    private ColumnProfile? LossTime => (Date ?? Period)?.Column;

    /// <summary>
    /// The date that its name gives as the loss's, or else the earliest that is not of the policy or the driver.
    /// </summary>
    public static Choice? FindLossDate(TableProfile table)
    {
        static bool IsNamedAsLoss(ColumnProfile column) =>
            column.IsNamed(Names.LossDate) && !column.IsNamed(Names.AfterLoss);
        static bool IsOfPolicy(ColumnProfile column) =>
            column.IsNamed(Names.Start) || column.IsNamed(Names.End) || column.IsNamed(Names.LifeEvent);

        var dates = table
            .Free.Where(column => column.IsDate && column.Filled > Thresholds.Most * table.Rows)
            .Where(column => IsNamedAsLoss(column) || !IsOfPolicy(column))
            .OrderByDescending(IsNamedAsLoss)
            .ThenBy(column => column.IsNamed(Names.AfterLoss))
            .ThenBy(column => column.Mean)
            .ToArray();
        if (dates.Length == 0)
            return null;
        var date = dates[0];
        if (date.IsNamed(Names.AfterLoss))
            return new Choice(
                date,
                Verdict.Unsure("it stands in for the date of loss, which may be in an earlier period")
            );
        bool isClear = IsNamedAsLoss(date) || dates.Length == 1;
        return new Choice(
            date,
            isClear ? Verdict.Sure("the date of loss") : Verdict.Unsure("the earliest date, taken as that of the loss")
        );
    }

    /// <summary>What a row adds to the cost of its claim.</summary>
    public double CostOf(int row) => _changes?[row] ?? Amount.Columns.Sum(column => column.OrZero(row));

    /// <summary>Numbers each row's claim, from 0.</summary>
    public (int[] OfRow, int Count) Claims() =>
        Id is null
            ? ([.. Enumerable.Range(0, Table.Rows)], Table.Rows)
            : Table.Groups([.. PolicyKey?.Columns ?? [], .. Id.Columns]);

    /// <summary>The cost of each claim.</summary>
    public double[] Costs()
    {
        var (claimOfRow, count) = Claims();
        var costs = new double[count];
        for (int row = 0; row < Table.Rows; row++)
            costs[claimOfRow[row]] += CostOf(row);

        // Amounts that cancel leave a trace in floating point.
        return Array.ConvertAll(costs, cost => Math.Round(cost, 6));
    }

    /// <summary>Why the negative amounts that belong to no claim are netted; null if there are none.</summary>
    public Verdict? Recoveries()
    {
        double[] costs = Costs();
        double recovered = -costs.Where(cost => cost < 0).Sum();
        double gross = costs.Where(cost => cost > 0).Sum();
        if (recovered == 0 || recovered >= gross)
            return null;
        return Verdict.Unsure(
            $"{costs.Count(cost => cost < 0):N0} negative amounts, of {recovered:N0} in all, belong to no claim and "
                + $"lower the cost by {100 * recovered / gross:G2}%; to price without them, write gross",
            stake: gross / (gross - recovered)
        );
    }

    private void ChooseTime(Timing timing)
    {
        if (timing.Kind == JoinTime.Period)
        {
            Period = Table.Use(timing.ClaimColumn!, Verdict.Sure("it matches the policies' period"));
            return;
        }

        var period = timing.Kind == JoinTime.None ? PeriodFinder.Find(Table) : null;
        var date = FindLossDate(Table);
        if (date is not null && (period is null || !date.Verdict.IsUnsure))
            Date = Table.Use(date.Column, date.Verdict);
        else if (period is not null)
            Period = Table.Use(period.Column, period.Verdict);
    }

    /// <summary>The columns by which a claim's rows are known, if some claim has several.</summary>
    private Choices? FindId()
    {
        var time = LossTime;
        ColumnProfile[] policy = [.. PolicyKey?.Columns ?? []];
        var named = Table
            .Free.Where(column => column.IsNamed(Names.ClaimId) && !column.IsDate)
            .MaxBy(column => column.Distinct);
        var id = named ?? Array.Find(Table.Free, column => IdentifiesClaims(column, policy, time));
        if (id is null)
            return null;

        // Numbers that start again each year, or that run 1, 2, 3 within a cover, are a claim's only with its time.
        bool isTimeOfLoss = time is not null && !time.IsNamed(Names.AfterLoss);
        bool needsTime =
            isTimeOfLoss && Table.Combinations([.. policy, id, time]) > Table.Combinations([.. policy, id]);
        ColumnProfile[] columns = needsTime ? [id, time!] : [id];
        int claims = Table.Combinations([.. policy, .. columns]);
        if (claims == Table.Rows)
        {
            Table.LeaveOut(id, Verdict.Sure("it identifies claims, and none has a second row"));
            return null;
        }

        string reason = $"{Table.Rows:N0} rows are summed into {claims:N0} claims";
        if (named is null || id.Distinct < claims / MostClaimsPerId)
            return Table.Use(columns, Verdict.Unsure($"{reason}, if this does identify a claim"));
        bool mayBeRestated = Amount.Columns.Any(column =>
            column.IsNamed(Names.Reserve) || column.IsNamed(Names.WholeCost)
        );
        return Table.Use(
            columns,
            mayBeRestated
                ? Verdict.Unsure(
                    $"{reason}; if they restate a claim, keep only the latest by where",
                    stake: (double)Table.Rows / claims
                )
                : Verdict.Sure(reason)
        );
    }

    /// <summary>
    /// Whatever its name: the rows that share a value have one policy and one time, and a policy may have several
    /// values.
    /// </summary>
    private bool IdentifiesClaims(ColumnProfile column, ColumnProfile[] policy, ColumnProfile? time)
    {
        if (
            policy.Length == 0
            || column.IsDate
            || column.IsNamed(Names.AccidentId)
            || (column.IsNumber && !column.IsWhole)
        )
            return false;
        var timeOfLoss = time is not null && !time.IsNamed(Names.AfterLoss) ? time : null;
        return column.Distinct > Table.Combinations(policy)
            && column.Distinct < Thresholds.Most * Table.Rows
            && Table.Combinations([column, .. policy, timeOfLoss]) == column.Distinct;
    }

    private Choice? FindAccident()
    {
        bool IsAccidentId(ColumnProfile column) =>
            column.IsNamed(Names.AccidentId) && column.Distinct > Table.Rows / MostClaimsPerId;
        var accident = Array.Find(Table.Free, IsAccidentId);
        return accident is null ? null : Table.Use(accident, Verdict.Sure("for layers that apply per accident"));
    }

    private Choice? FindPeril()
    {
        static bool HoldsPerils(ColumnProfile column) =>
            2 * column.Codes.Count(code => Names.PerilLevel.IsMatch(Names.WordsOf(column.TextOfCode(code))))
            >= column.Distinct;

        var peril = Table
            .Free.Where(column => column.Distinct is > 1 and <= MostPerils && !column.IsDate)
            .Where(column => column.IsNamed(Names.Peril) || HoldsPerils(column))
            .MaxBy(column => (HoldsPerils(column), column.IsNamed(Names.Peril)));
        if (peril is null)
            return null;

        int FewestCosts() =>
            Enumerable.Range(0, Table.Rows).GroupBy(peril.Code).Min(rows => rows.Count(row => CostOf(row) > 0));
        if (FewestCosts() < FewestClaimsOfPeril || peril.Codes.Any(code => peril.TextOfCode(code).Length == 0))
        {
            Table.LeaveOut(
                peril,
                Verdict.Unsure(
                    "perils, but one is unnamed or has too few claims for its own model; "
                        + "to split by them, name it under peril"
                )
            );
            return null;
        }

        string reason = $"{peril.Distinct} perils, each with its own model";
        return Table.Use(
            peril,
            HoldsPerils(peril) ? Verdict.Sure(reason) : Verdict.Unsure($"{reason}, to judge by the name alone")
        );
    }
}
