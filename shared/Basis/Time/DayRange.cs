namespace Ratewright.Bases;

/// <summary>Consecutive days, the first and the last included. It is empty if the last is before the first.</summary>
internal readonly record struct DayRange(int First, int Last)
{
    public static DayRange Always { get; } = new(0, DateOnly.MaxValue.DayNumber);

    public int Days => Math.Max(0, Last - First + 1);

    /// <summary>When it begins, as <see cref="Day.InYears"/> counts time.</summary>
    public double Start => Day.InYears(First);

    /// <summary>When its last day is over.</summary>
    public double End => Day.InYears(Last + 1);

    public static DayRange MonthsFrom(int first, int months) => new(first, Day.AddMonths(first, months) - 1);

    public static DayRange YearFrom(int first) => MonthsFrom(first, PeriodScheme.MonthsInYear);

    public static DayRange YearTo(int last) => new(Day.AddMonths(last + 1, -PeriodScheme.MonthsInYear), last);

    public bool Contains(int day) => First <= day && day <= Last;

    /// <summary>The days that it shares with another.</summary>
    public DayRange Within(DayRange other) => new(Math.Max(First, other.First), Math.Min(Last, other.Last));
}
