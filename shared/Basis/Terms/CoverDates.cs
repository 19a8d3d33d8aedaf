namespace Ratewright.Bases;

/// <summary>Each row's days on risk, as day numbers. Every row has at least one day that was observed.</summary>
internal sealed class CoverDates
{
    /// <summary>
    /// An exposure that a table gives may be rounded to a hundredth of a year, or count the days otherwise.
    /// </summary>
    public const double RoundingYears = 0.005 + 1.5 / Day.InYear;

    /// <param name="starts">The first day of each row's cover.</param>
    /// <param name="lasts">Its last day as written, whatever the valuation date; for an open cover, that date.</param>
    /// <param name="firsts">See <see cref="Firsts"/>.</param>
    /// <param name="bounds">The days for which claims are known.</param>
    public CoverDates(int[] starts, int[] lasts, int[]? firsts, DayRange bounds)
    {
        Starts = starts;
        Lasts = lasts;
        Firsts = firsts;
        Bounds = bounds;
        Window = new DayRange((firsts ?? starts).Min(), lasts.Max()).Within(bounds);
        LastStart = Math.Max(Window.First, (firsts ?? starts).Max());
    }

    public int[] Starts { get; }

    public int[] Lasts { get; }

    /// <summary>
    /// Where a row is one period's part of a term and bears the whole term's dates, the first day of that part.
    /// </summary>
    public int[]? Firsts { get; }

    public DayRange Bounds { get; }

    /// <summary>From the first day of cover to the last, as far as claims are known.</summary>
    public DayRange Window { get; }

    /// <summary>The last day on which a row starts.</summary>
    public int LastStart { get; }

    public int Rows => Starts.Length;

    public DayRange Written(int row) => new(Firsts?[row] ?? Starts[row], Lasts[row]);

    public DayRange Earned(int row) => Written(row).Within(Window);

    /// <summary>The number of rows whose cover is observed on a day.</summary>
    public int RowsOn(int day) => Enumerable.Range(0, Rows).Count(row => Earned(row).Contains(day));

    /// <summary>
    /// Whether a row is in force on a day. A term that ends on its anniversary gives way to those that start then.
    /// </summary>
    public bool IsInForce(int row, int day)
    {
        bool EndsAfter(int months) => Day.AddMonths(Starts[row], months) == day;
        bool givesWay = day == LastStart && Lasts[row] == day && (EndsAfter(months: 12) || EndsAfter(months: 6));
        return Earned(row).Contains(day) && !givesWay;
    }

    /// <summary>The risks that a row has in force: 1, unless its exposure says that it is a fleet or a share.</summary>
    public double Risks(int row, double exposure)
    {
        const double Exactly = 1e-3;
        var days = Earned(row);
        double years = days.Days / Day.InYear;
        if (Math.Abs(exposure - years) <= RoundingYears)
            return 1;

        // A fleet's exposure may go by months, whatever their days.
        double byDays = exposure / years;
        double byMonths = exposure / (days.End - days.Start);
        static double OffWhole(double risks) => Math.Abs(risks - Math.Max(1, Math.Round(risks)));
        return OffWhole(byMonths) < Math.Min(Exactly, OffWhole(byDays)) ? Math.Round(byMonths) : byDays;
    }
}
