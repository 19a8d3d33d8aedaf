namespace Ratewright.Tariff.Engine.Projections;

/// <summary>Tells whether a ledger's losses fall at the same time of year in all its origins.</summary>
internal sealed class LossTiming(LedgerOrigins origins)
{
    /// <summary>A book whose yearly growth changes by 20 points moves its mean date of loss by this much.</summary>
    private const double FewestMonthsApart = 0.2;

    /// <summary>
    /// Every origin and peril is tested, and chance alone must leave the plain chain ladder as it is.
    /// </summary>
    private const double FewestStandardErrors = 4;

    /// <summary>Whether some origin's losses are on average earlier or later in their year than the others'.</summary>
    /// <remarks>A year's last losses are reported after its end, so origins are compared at equal ages.</remarks>
    public bool Differs(IReadOnlyList<LedgerCell> cells) => DiffersAt(cells, age: 0) || DiffersAt(cells, age: 1);

    /// <summary>The same by the exposure, which shows it without chance however few the claims.</summary>
    public bool Differs(CoverDates covers, double[] exposure)
    {
        // By day from the first origin's start, the change in the exposure that a day earns.
        var days = new DayRange(origins.Days[0].First, origins.Days[^1].Last);
        var changes = new double[days.Days + 1];
        foreach (var (row, years) in exposure.Index())
        {
            var earned = covers.Earned(row);
            if (earned.Within(days) is not { Days: > 0 } part)
                continue;
            changes[part.First - days.First] += years / earned.Days;
            changes[part.Last + 1 - days.First] -= years / earned.Days;
        }

        double earning = 0;
        double[] byDay = Array.ConvertAll(changes, change => earning += change);
        double MeanMonth(DayRange origin, int firstDays)
        {
            double[] own = byDay[(origin.First - days.First)..][..firstDays];
            return PeriodScheme.MonthsInYear * own.Select((years, day) => years * day).Sum() / own.Sum() / Day.InYear;
        }

        bool DiffersIn(int firstDays)
        {
            var longEnough = origins.Days.Where(origin => origin.Days >= firstDays);
            double[] means = [.. longEnough.Select(origin => MeanMonth(origin, firstDays)).Where(double.IsFinite)];
            return means.Length > 1 && means.Max() - means.Min() > FewestMonthsApart;
        }

        const int WholeYear = (int)Day.InYear;
        return DiffersIn(WholeYear) || DiffersIn(Math.Min(WholeYear, origins.Days[^1].Days));
    }

    private bool DiffersAt(IReadOnlyList<LedgerCell> cells, int age)
    {
        int LatestAge(LedgerCell cell) => origins.Diagonals - 1 - origins.Of(cell.LossDay);
        bool IsKnown(LedgerCell cell) =>
            LatestAge(cell) >= age && cell.MonthsBack >= PeriodScheme.MonthsInYear * (LatestAge(cell) - age);

        Moments[] byOrigin =
        [
            .. cells
                .Where(cell => cell.Reported > 0 && IsKnown(cell))
                .GroupBy(cell => origins.Of(cell.LossDay))
                .Select(MomentsOf),
        ];
        if (byOrigin.Length < 2)
            return false;
        double claims = byOrigin.Sum(own => own.Claims);
        double months = byOrigin.Sum(own => own.Months);
        double variance = byOrigin.Sum(own => own.Squares) / claims - Math.Pow(months / claims, 2);

        bool StandsOut(Moments own)
        {
            double otherClaims = claims - own.Claims;
            double monthsApart = Math.Abs(own.Months / own.Claims - (months - own.Months) / otherClaims);
            double standardError = Math.Sqrt(variance * (1 / own.Claims + 1 / otherClaims));
            return monthsApart > Math.Max(FewestMonthsApart, FewestStandardErrors * standardError);
        }

        return byOrigin.Any(StandsOut);
    }

    private Moments MomentsOf(IEnumerable<LedgerCell> cells) =>
        new(
            cells.Sum(cell => cell.Reported),
            cells.Sum(cell => cell.Reported * origins.MonthOf(cell.LossDay)),
            cells.Sum(cell => cell.Reported * Math.Pow(origins.MonthOf(cell.LossDay), 2))
        );

    /// <summary>Some claims, with the sum of their months of loss and of those months' squares.</summary>
    private readonly record struct Moments(double Claims, double Months, double Squares);
}
