using Ratewright.Portfolios.V1;

namespace Ratewright.Portfolios;

/// <summary>The rows of a claims table that is a ledger: when each was booked, and what it paid and reserved.</summary>
internal sealed class Transactions
{
    private readonly ClaimTable _spec;
    private readonly CheckedTable _table;
    private readonly Calculation _calculation;

    /// <summary>Reads the dates, and leaves out what was booked or reported after the valuation date.</summary>
    /// <exception cref="InputException">A cell cannot be read.</exception>
    public Transactions(
        ClaimTable spec,
        CheckedTable table,
        string[] amountColumns,
        int? valuationDay,
        Calculation calculation
    )
    {
        _spec = spec;
        _table = table;
        _calculation = calculation;
        Days = ReadDays(spec.TransactionDate, "claims.transaction_date", valuationDay);
        table.MarkMissing(Days, spec.TransactionDate);
        if (spec.ReportDate.Length > 0)
            ReportDays = ReadDays(spec.ReportDate, "claims.report_date", valuationDay);

        // A row that only pays, or only moves the reserve, has a blank in the other column.
        double[][] parts = Array.ConvertAll(amountColumns, table.AmountsOrBlanks);
        string reserve = spec.Reserve + spec.ReserveChange;
        Reserved = reserve.Length > 0 ? table.AmountsOrBlanks(reserve) : null;
        double PaidOn(int row)
        {
            double[] given = [.. parts.Select(part => part[row]).Where(double.IsFinite)];
            bool saysNothing =
                given.Length == 0 && !double.IsFinite(Reserved?[row] ?? double.NaN) && ReportDays is null;
            return saysNothing || (given.Length == 0 && spec.Cumulative)
                ? double.NaN
                : given.Aggregate(0.0, ClaimTotals.Add);
        }

        Paid = [.. Enumerable.Range(0, table.Rows).Select(PaidOn)];
        table.MarkMissing(Paid, string.Join("' and '", amountColumns));
    }

    /// <summary>By row, as day numbers.</summary>
    public double[] Days { get; }

    /// <summary>NaN for a blank; null without such a column.</summary>
    public double[]? ReportDays { get; }

    /// <summary>By row. After <see cref="Settle"/>, it is what the row added.</summary>
    public double[] Paid { get; }

    /// <summary>
    /// By row; null without reserves. After <see cref="Settle"/>, it is the row's change in the reserve.
    /// </summary>
    public double[]? Reserved { get; }

    /// <summary>Each claim's rows in the order of their days, under the first of them in the table.</summary>
    public IReadOnlyList<(int FirstRow, int[] Rows)> Claims { get; private set; } = [];

    /// <summary>The columns that a ledger has beside those of any claims table. Some names may be empty.</summary>
    /// <exception cref="InputException">The settings contradict each other.</exception>
    public static string[] Columns(ClaimTable spec)
    {
        bool isLedger = spec.TransactionDate.Length > 0;
        bool namesMore =
            spec.ReportDate.Length + spec.Reserve.Length + spec.ReserveChange.Length > 0 || spec.Cumulative;
        Require.That(
            isLedger || !namesMore,
            "claims.transaction_date",
            "is needed with report_date, reserve, reserve_change or cumulative, which describe a ledger; "
                + "where each claim has one row, list its paid and reserved amounts under amount"
        );
        Require.That(
            !isLedger || spec.Date.Length + spec.Period.Length > 0,
            "claims.date",
            "is needed in a ledger, or else claims.period, to tell when each loss occurred"
        );
        Require.That(
            spec.Reserve.Length == 0 || spec.ReserveChange.Length == 0,
            "claims.reserve",
            "give the reserve that stands after each row, or each row's reserve_change, not both"
        );
        bool restatesClaims = spec.Reserve.Length > 0 || spec.Cumulative;
        Require.That(
            !restatesClaims || spec.Id.Length > 0 || spec.IdColumns.Count > 0,
            "claims.id",
            "is needed with reserve or cumulative, to tell which rows restate one claim"
        );
        return [spec.TransactionDate, spec.ReportDate, spec.Reserve, spec.ReserveChange];
    }

    /// <summary>Turns balances and totals to date into what each row changed.</summary>
    /// <param name="firstRowOf">By row, the first row of its claim.</param>
    /// <param name="amounts">By row; it is filled with the change in the incurred cost.</param>
    public void Settle(int[] firstRowOf, double[] amounts)
    {
        Claims =
        [
            .. _table
                .RowsFor(Reason.Used)
                .GroupBy(row => firstRowOf[row])
                .Select(rows => (rows.Key, rows.OrderBy(row => Days[row]).ToArray())),
        ];

        // Where a closed claim's reserve is written as 0, a blank says that the reserve has not moved.
        bool blankIsUnchanged = _spec.Reserve.Length > 0 && Reserved!.Contains(0);
        foreach (var (_, rows) in Claims)
        {
            if (_spec.Cumulative)
                Difference(Paid, rows, blankIsUnchanged: false);
            if (_spec.Reserve.Length > 0)
                Difference(Reserved!, rows, blankIsUnchanged);
            foreach (int row in rows)
            {
                if (Reserved is not null && double.IsNaN(Reserved[row]))
                    Reserved[row] = 0;
                amounts[row] = ClaimTotals.Add(Paid[row], Reserved?[row] ?? 0);
            }
        }

        WarnOfWrongReserves();
    }

    private static void Difference(double[] balances, int[] rows, bool blankIsUnchanged)
    {
        double before = 0;
        foreach (int row in rows)
        {
            double ifBlank = blankIsUnchanged ? before : 0;
            double after = double.IsNaN(balances[row]) ? ifBlank : balances[row];
            balances[row] = after - before;
            before = after;
        }
    }

    /// <summary>
    /// A balance is hardly ever below 0, and changes often are, since a reserve is released as it is paid.
    /// </summary>
    private void WarnOfWrongReserves()
    {
        const int FewestClaims = 10;
        const double MostShareOfStrays = 0.05;
        if (Reserved is null)
            return;
        var moved = Claims.Where(claim => claim.Rows.Count(row => Reserved[row] != 0) > 1).ToArray();
        bool isBalance = _spec.Reserve.Length > 0;
        int misread = isBalance
            ? moved.Count(claim => claim.Rows.Sum(row => Reserved[row]) < -1)
            : moved.Count(claim => claim.Rows.All(row => Reserved[row] >= 0));
        bool isMisread = isBalance ? misread > MostShareOfStrays * moved.Length : misread == moved.Length;
        if (moved.Length < FewestClaims || !isMisread)
            return;
        _calculation.Warn(
            "reserve_misread",
            isBalance
                ? $"Column '{_spec.Reserve}' is taken as the reserve that stands after each row, but leaves "
                    + $"{misread:N0} "
                    + "claims with a negative one. If it holds changes, the cost is too low: name it as reserve_change."
                : $"Column '{_spec.ReserveChange}' is taken as each row's change in the reserve, but never "
                    + "releases any. "
                    + "If it holds the reserve that stands, the cost is too high: name it as reserve."
        );
    }

    /// <summary>Dates, or years, quarters or months, each of which stands for its last day.</summary>
    private double[] ReadDays(string name, string field, int? valuationDay)
    {
        double[] ByCode()
        {
            var column = _table.Raw[name];
            if (!PeriodCells.AreAllLabels(column))
                return _table.Raw.Days([column], _calculation)[0];
            var periods = PeriodColumn.Read(_table.Raw, column, _calculation);
            Require.That(
                valuationDay is not { } day || periods.Scheme.OfDay(day) != periods.Scheme.OfDay(day + 1),
                field,
                $"holds {periods.Scheme.Plural}, so valuation_date must be the last day of one"
            );
            return Array.ConvertAll(periods.DaysOfCode(), period => period.Last);
        }

        double[] byCode = _table.Read(ByCode, name);
        double[] days = _table.Raw[name].ByRow(byCode);
        for (int row = 0; row < days.Length; row++)
        {
            if (days[row] > valuationDay)
                _table.LeaveOut(row, Reason.AfterValuation);
        }

        return days;
    }
}
