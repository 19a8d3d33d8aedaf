namespace Ratewright.Portfolios;

/// <summary>Sums the transactions of the claims that a portfolio uses into its <see cref="Ledger"/>.</summary>
internal sealed class LedgerBuilder
{
    // A cost under this is what rounding leaves of a claim that was closed without one.
    private const double NoCost = 1e-6;

    private readonly ClaimRows _claims;
    private readonly Transactions _transactions;
    private readonly int _valuationDay;
    private readonly Dictionary<LedgerCell, LedgerCell> _cells = [];

    private LedgerBuilder(ClaimRows claims, Transactions transactions, int valuationDay)
    {
        _claims = claims;
        _transactions = transactions;
        _valuationDay = valuationDay;
    }

    /// <param name="entries">The claims that the portfolio uses, with or without a cost.</param>
    /// <param name="netsRecoveries">Negative amounts that belong to no claim are part of the cost.</param>
    /// <returns>Null if the claims table is no ledger, or none of it is used.</returns>
    /// <exception cref="InputException">The calendar does not place the losses.</exception>
    public static Ledger? Build(
        ClaimRows? claims,
        List<CostEntry> entries,
        int? valuationDay,
        bool netsRecoveries,
        Calculation calculation
    )
    {
        if (claims?.Transactions is not { Claims.Count: > 0 } transactions)
            return null;
        int[] days =
        [
            .. transactions.Claims.SelectMany(claim => claim.Rows).Select(row => (int)transactions.Days[row]),
        ];
        int lastDay = Math.Max(
            days.Max(),
            (int)entries.Select(entry => claims.Days?[entry.SourceRow] ?? 0).DefaultIfEmpty().Max()
        );
        var builder = new LedgerBuilder(
            claims,
            transactions,
            valuationDay ?? Day.FirstOfMonth(Day.MonthOf(lastDay) + 1) - 1
        );
        if (valuationDay is not null)
            builder.WarnIfItEndsEarly(days, calculation);

        var rowsOf = transactions.Claims.ToDictionary();
        foreach (var entry in entries.Where(entry => entry.Amount >= 0 || netsRecoveries))
            builder.Add(entry, rowsOf[entry.SourceRow]);
        return new Ledger(
            builder._valuationDay,
            [.. builder._cells.Values.OrderBy(cell => (cell.Peril, cell.LossDay, -cell.MonthsBack))],
            [.. entries.Where(entry => entry.Amount > 0).Select(entry => builder.LossDayOf(entry.SourceRow))]
        )
        {
            IsValued = valuationDay is not null,
            DatesLosses = claims.Days is not null,
            HasReserves = transactions.Reserved is not null,
            HasReports = transactions.ReportDays is not null,
        };
    }

    private int LossDayOf(int row)
    {
        if (_claims.Days is { } days)
            return (int)days[row];
        int period = _claims.Periods![row];
        Require.That(
            _claims.Scheme!.IsDated(period),
            "claims.date",
            "is needed in a ledger whose periods are not those of the calendar"
        );
        return (int)_claims.Scheme.Days(period).First;
    }

    /// <param name="rows">The claim's own, in the order of their days.</param>
    private void Add(CostEntry claim, int[] rows)
    {
        int lossDay = Math.Min(LossDayOf(claim.SourceRow), _valuationDay);
        int startOfMonth = Day.AddMonths(_valuationDay + 1, -Ledger.MonthsBetween(lossDay, _valuationDay) - 1);
        int sharedDay = Math.Max(startOfMonth, Day.FirstOfMonth(Day.MonthOf(lossDay)));

        // Nothing is booked before its loss.
        void Book(double day, Func<LedgerCell, LedgerCell> change)
        {
            var key = new LedgerCell(
                claim.Peril,
                sharedDay,
                Ledger.MonthsBetween(Math.Max((int)day, lossDay), _valuationDay)
            );
            _cells[key] = change(_cells.GetValueOrDefault(key, key));
        }

        // A claim is known by its first transaction at the latest.
        var reportDays = rows.Select(row => _transactions.ReportDays?[row] ?? double.NaN).Where(double.IsFinite);
        if (claim.Amount >= 0)
            Book(reportDays.Append(_transactions.Days[rows[0]]).Min(), cell =>
                cell with
                {
                    Reported = cell.Reported + 1,
                }
            );

        double cost = 0;
        foreach (int row in rows)
        {
            double paid = _transactions.Paid[row];
            double reserved = _transactions.Reserved?[row] ?? 0;
            int before = cost > NoCost ? 1 : 0;
            cost += paid + reserved;
            int after = cost > NoCost ? 1 : 0;
            Book(_transactions.Days[row], cell =>
                cell with
                {
                    Paid = cell.Paid + paid,
                    Reserved = cell.Reserved + reserved,
                    WithCost = cell.WithCost + after - before,
                }
            );
        }
    }

    /// <summary>The days after the last transaction are judged by the same days a year before.</summary>
    private void WarnIfItEndsEarly(int[] days, Calculation calculation)
    {
        const int FewestMissed = 20;
        const int LongestPause = 14;
        int last = days.Max();
        var yearBefore = new DayRange(
            Day.AddMonths(last + 1, -PeriodScheme.MonthsInYear),
            Day.AddMonths(_valuationDay, -PeriodScheme.MonthsInYear)
        );
        int missed = days.Count(yearBefore.Contains);
        if (_valuationDay - last > LongestPause && missed >= FewestMissed)
            calculation.Warn(
                "ledger_ends_early",
                $"The ledger's last transaction is of {Day.Text(last)}, and about {missed:N0} more were due by the "
                    + $"valuation date, {Day.Text(_valuationDay)}. A short last diagonal that is taken for a whole one "
                    + "makes the ultimate losses too low. Set valuation_date to the day of the extract."
            );
    }
}
