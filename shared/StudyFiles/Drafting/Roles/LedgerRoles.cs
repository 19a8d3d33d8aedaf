namespace Ratewright.StudyFiles;

/// <summary>The columns that make a claims table a ledger, whose rows are its claims' transactions.</summary>
/// <param name="Reserve">Null without one.</param>
/// <param name="Cumulative">Why each amount is its claim's total to date; null if it is what the row added.</param>
internal sealed record LedgerRoles(
    Choice Transaction,
    Choice? Report,
    Choice? Reserve,
    bool ReserveIsChange,
    Verdict? Cumulative
)
{
    private const int DaysInYear = 365;
    private const int FewestSteps = 10;

    /// <summary>The column of the days on which the rows were booked, if claims have several such days.</summary>
    /// <param name="loss">The date or the period of loss.</param>
    /// <param name="claimOfRow">Each row's claim.</param>
    public static ColumnProfile? FindTransactionDate(TableProfile table, ColumnProfile loss, int[] claimOfRow)
    {
        int claims = claimOfRow.Max() + 1;
        int DaysOfClaims(ColumnProfile column) =>
            claimOfRow.Index().DistinctBy(row => (row.Item, column.Code(row.Index))).Count();
        bool FollowsLoss(ColumnProfile column) =>
            Sample.Rows(table.Rows).Count(row => LastDayOf(column, row) < FirstDayOf(loss, row))
            <= (1 - Thresholds.NearlyAll) * Sample.Rows(table.Rows).Length;

        // A list with one row a claim may name the day of its last payment, which dates none of the earlier ones.
        return table
            .Free.Where(column =>
                HoldsTimes(column)
                && column.Filled >= (column.Kind == ColumnKind.Text ? 0 : Thresholds.Most * table.Rows)
            )
            .Where(column => DaysOfClaims(column) > claims + (table.Rows - claims) / 4 && FollowsLoss(column))
            .MaxBy(column => (column.IsNamed(Names.Transaction), column.IsDate, column.Distinct));
    }

    /// <param name="amount">The columns that were taken for the cost, of which a reserve is then taken out.</param>
    public static (LedgerRoles Roles, Choices Amount) Of(
        TableProfile table,
        ColumnProfile transaction,
        Choices amount,
        int[] claimOfRow
    )
    {
        var money = table
            .Columns.Where(column =>
                column.IsNumber && ClaimColumns.IsNamedAsCost(column) && !column.IsNamed(Names.Recovery)
            )
            .ToArray();
        var reserve = Array.Find(money, column => column.IsNamed(Names.Reserve));
        var paid = Array.Find(money, column => column != reserve && column.IsNamed(Names.Paid));
        if (
            reserve is not null
            && (paid is not null || amount.Columns.Any(column => column != reserve && !column.IsNamed(Names.WholeCost)))
        )
            amount = WithoutReserve(table, amount, reserve, paid);
        else
            reserve = null;

        bool isChange =
            reserve is not null
            && (
                reserve.IsNamed(Names.Incremental) || reserve.ShareWhere(value => value < 0) > 1 - Thresholds.NearlyAll
            );
        var report = table.Free.FirstOrDefault(column =>
            column != transaction && column.IsDate && column.IsNamed(Names.Report)
        );
        var roles = new LedgerRoles(
            table.Use(
                transaction,
                new Verdict(
                    "a claim's rows have several of these, so the table is a ledger",
                    IsUnsure: !transaction.IsNamed(Names.Transaction)
                )
            ),
            report is null ? null : table.Use(report, Verdict.Sure("it tells late claims from growing ones")),
            reserve is null
                ? null
                : table.Use(
                    reserve,
                    Verdict.Sure(
                        isChange
                            ? "it is often negative, so each row changes the reserve by it"
                            : "the reserve that stands after each row"
                    )
                ),
            isChange,
            AreTotals(amount.Columns, Histories(transaction, claimOfRow), transaction)
        );
        return (roles, amount);
    }

    /// <summary>By row, what it adds to the incurred cost of its claim.</summary>
    public double[] ChangesOf(Choices amount, int[] claimOfRow)
    {
        var changes = new double[claimOfRow.Length];
        foreach (int[] rows in Histories(Transaction.Column, claimOfRow))
        {
            double restated = 0;
            foreach (int row in rows)
            {
                double paid = amount.Columns.Sum(column => column.OrZero(row));
                double reserve = Reserve?.Column.OrZero(row) ?? 0;
                double balance = (Cumulative is null ? 0 : paid) + (ReserveIsChange ? 0 : reserve);
                changes[row] = paid + reserve - restated;
                restated = balance;
            }
        }

        return changes;
    }

    /// <summary>Whether the ledger is long enough to show any development.</summary>
    public bool SpansYears(ColumnProfile loss) =>
        LastDay() - Enumerable.Range(0, loss.Rows).Select(row => FirstDayOf(loss, row)).Where(double.IsFinite).Min()
        > 2 * DaysInYear - 31;

    /// <summary>The end of the last transaction's year, quarter or month, unless many more were due by then.</summary>
    public Valuation Valuation()
    {
        const double MostDaysMissed = 3;
        var column = Transaction.Column;
        var last = DateOnly.FromDayNumber((int)LastDay());
        double busyDaysADay = column.IsDate
            ? (double)column.Values.Count(day => day > last.DayNumber - DaysInYear) / DaysInYear
            : 0;
        int EndOf(int months) =>
            new DateOnly(last.Year, 1, 1).AddMonths((last.Month + months - 1) / months * months).DayNumber - 1;

        int[] lengths = column.IsDate ? [12, 3, 1] : [];
        int day = lengths
            .Select(EndOf)
            .FirstOrDefault(end => (end - last.DayNumber) * busyDaysADay <= MostDaysMissed, last.DayNumber);
        return new Valuation(
            day,
            Verdict.Unsure($"the last transaction is of {last:yyyy-MM-dd}; set it to the day of the extract")
        );
    }

    /// <summary>Each claim's rows, in the order of their days.</summary>
    private static int[][] Histories(ColumnProfile transaction, int[] claimOfRow) =>
        [
            .. Enumerable
                .Range(0, claimOfRow.Length)
                .OrderBy(row => LastDayOf(transaction, row))
                .GroupBy(row => claimOfRow[row])
                .Select(rows => rows.ToArray()),
        ];

    private static bool HoldsTimes(ColumnProfile column) =>
        column.IsDate
        || (column.IsNamed(Names.Transaction) && PeriodFinder.HoldsPeriods(column) && column.PeriodDays is not null);

    private static double FirstDayOf(ColumnProfile time, int row) =>
        time.IsDate ? time[row] : time.PeriodDays?[time.Code(row)].First ?? double.NaN;

    private static double LastDayOf(ColumnProfile time, int row) =>
        time.IsDate ? time[row] : time.PeriodDays?[time.Code(row)].Last ?? double.NaN;

    private static Choices WithoutReserve(
        TableProfile table,
        Choices amount,
        ColumnProfile reserve,
        ColumnProfile? paid
    )
    {
        bool holdsReserve = !amount.Columns.Contains(reserve) && paid is not null && !amount.Columns.Contains(paid);
        ColumnProfile[] payments =
            holdsReserve || amount.Columns is [var only] && only == reserve
                ? [paid!]
                : [.. amount.Columns.Where(column => column != reserve)];
        foreach (var whole in amount.Columns.Except([.. payments, reserve]))
            table.Withdraw(whole, Verdict.Sure("the payments and the reserve give it"));
        return table.Use(payments, Verdict.Sure("the payments"));
    }

    /// <summary>
    /// Totals to date hardly ever fall, and stand still once a claim is settled. Payments do neither.
    /// </summary>
    private static Verdict? AreTotals(IReadOnlyList<ColumnProfile> amount, int[][] histories, ColumnProfile transaction)
    {
        const double MostFallsOfTotals = 0.02;
        const double LeastShareStill = 0.15;
        double Amount(int row) => amount.Sum(column => column.OrZero(row));
        var steps = histories
            .SelectMany(rows =>
                rows.Zip(rows.Skip(1), (before, after) => (Before: Amount(before), After: Amount(after)))
            )
            .Where(step => step.Before > 0)
            .ToArray();
        if (amount[0].IsNamed(Names.Cumulative))
            return Verdict.Sure($"by the name of {amount[0].Name}");
        if (steps.Length < FewestSteps || amount[0].IsNamed(Names.Incremental))
            return null;

        // Equal instalments never fall either, but never rise. Estimates that are restated move both ways.
        int falls = steps.Count(step => step.After < step.Before);
        int rises = steps.Count(step => step.After > step.Before);
        int still = steps.Length - falls - rises;
        bool growsOnly = falls <= MostFallsOfTotals * steps.Length && rises > 0;
        bool isSnapshot = transaction.IsNamed(Names.Snapshot);
        bool isRestated = amount[0].IsNamed(Names.WholeCost) && steps.All(step => step.After >= 0) && still > 0;
        return
            (growsOnly && (still >= LeastShareStill * steps.Length || isSnapshot))
            || isRestated
            || (isSnapshot && still > 0)
            ? Verdict.Grave("each row seems to restate its claim's total; if each is a payment, remove this line")
            : null;
    }

    private double LastDay() =>
        Enumerable
            .Range(0, Transaction.Column.Rows)
            .Select(row => LastDayOf(Transaction.Column, row))
            .Where(double.IsFinite)
            .Max();
}
