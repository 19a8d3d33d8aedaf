namespace Ratewright.Bases;

/// <summary>What one month's transactions changed in one peril's claims of one month of loss.</summary>
/// <param name="LossDay">A day that is in the same months as those losses, by the calendar and by the ledger.</param>
/// <param name="MonthsBack">The whole months from the transactions to the valuation date.</param>
internal readonly record struct LedgerCell(int Peril, int LossDay, int MonthsBack)
{
    public double Paid { get; init; }

    /// <summary>The change in the case reserves.</summary>
    public double Reserved { get; init; }

    public double Reported { get; init; }

    /// <summary>The change in the number of reported claims whose cost is above 0.</summary>
    public double WithCost { get; init; }
}

/// <summary>How a portfolio's claims came to stand as they do, month by month.</summary>
/// <param name="ValuationDay">The day from which its months are counted back.</param>
/// <param name="LossDays">For each of the claims that have a cost, its date of loss.</param>
internal sealed record Ledger(int ValuationDay, IReadOnlyList<LedgerCell> Cells, int[] LossDays)
{
    /// <summary>The study gave the valuation date. If not, it is the end of the last transaction's month.</summary>
    public required bool IsValued { get; init; }

    /// <summary>The losses have dates. If not, each stands at the start of its period.</summary>
    public required bool DatesLosses { get; init; }

    public required bool HasReserves { get; init; }

    public required bool HasReports { get; init; }

    /// <summary>The whole months from a day to the end of a valuation date: 0 within the last month.</summary>
    public static int MonthsBetween(int day, int valuationDay)
    {
        int months = Day.MonthOf(valuationDay + 1) - Day.MonthOf(day);
        return day >= Day.AddMonths(valuationDay + 1, -months) ? months - 1 : months;
    }

    public int MonthsSince(int day) => MonthsBetween(day, ValuationDay);

    /// <summary>The first day of the month that lies so many whole months back.</summary>
    public int StartOf(int monthsBack) => Day.AddMonths(ValuationDay + 1, -monthsBack - 1);
}
