namespace Ratewright.Bases;

/// <summary>A calendar, and how the policies' rows fall into its periods.</summary>
/// <param name="RowPeriods">Each row's period, by its number; null if no row has just one.</param>
/// <param name="Covers">Without those, a row is shared among the periods by its days of cover in each.</param>
internal sealed record PeriodSplit(PeriodCalendar Calendar, int[]? RowPeriods, CoverDates? Covers)
{
    /// <summary>A figure of the rows can be told by period.</summary>
    public bool PlacesRows => RowPeriods is not null || Calendar.Count == 1 || SharesRows;

    /// <summary>A row may lie in several periods.</summary>
    public bool SharesRows =>
        RowPeriods is null && Covers is not null && Calendar.Count > 1 && Calendar[0].Days is not null;

    /// <summary>A figure of the rows, summed by period; null if the rows cannot be told by period.</summary>
    public double[]? Sum(int rows, Func<int, double> ofRow)
    {
        if (rows == 0 || !PlacesRows)
            return null;
        var sums = new double[Calendar.Count];
        Visit(rows, (row, place, share) => sums[place] += share * ofRow(row));
        return sums;
    }

    /// <summary>A figure of the periods as each row has it; null if the rows cannot be told by period.</summary>
    public double[]? Mean(int rows, double[] byPeriod)
    {
        if (!PlacesRows)
            return null;
        var means = new double[rows];
        Visit(rows, (row, place, share) => means[row] += share * byPeriod[place]);
        return means;
    }

    /// <summary>The days of a row's cover that were observed and count in a period.</summary>
    public DayRange EarnedIn(int row, int place) =>
        SharesRows ? Covers!.Earned(row).Within(Calendar[place].Days!.Value) : Covers!.Earned(row);

    /// <param name="visit">Takes a row, the place of one of its periods, and that period's share of the row.</param>
    public void Visit(int rows, Action<int, int, double> visit)
    {
        if (!SharesRows)
        {
            for (int row = 0; row < rows; row++)
                visit(row, RowPeriods is null ? 0 : Calendar.PlaceOf(RowPeriods[row]), 1);
            return;
        }

        DayRange[] days = [.. Calendar.Periods.Select(period => period.Days!.Value)];
        int[] lastDays = Array.ConvertAll(days, period => period.Last);
        for (int row = 0; row < rows; row++)
        {
            var earned = Covers!.Earned(row);
            int found = Array.BinarySearch(lastDays, earned.First);
            int first = found >= 0 ? found : ~found;
            for (int place = first; place < days.Length && days[place].First <= earned.Last; place++)
                visit(row, place, (double)earned.Within(days[place]).Days / earned.Days);
        }
    }
}
