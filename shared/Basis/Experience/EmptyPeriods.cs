namespace Ratewright.Bases;

/// <summary>Notices periods of a claims table on its own that have no claims, or hardly any.</summary>
internal sealed class EmptyPeriods
{
    /// <summary>Last periods with under this share of the claims due have only stray ones.</summary>
    private const double StrayShare = 0.1;

    private readonly PeriodCalendar _calendar;
    private readonly Calculation _calculation;

    /// <summary>By period.</summary>
    private readonly int[] _claims;
    private readonly int[] _placesWithClaims;

    /// <param name="claimPeriods">Each claim's period.</param>
    public EmptyPeriods(PeriodCalendar calendar, int[] claimPeriods, Calculation calculation)
    {
        _calendar = calendar;
        _calculation = calculation;
        _claims = new int[calendar.Count];
        foreach (int number in claimPeriods)
            _claims[calendar.NearestPlace(number)]++;
        _placesWithClaims = [.. Enumerable.Range(0, calendar.Count).Where(place => _claims[place] > 0)];
    }

    /// <param name="atEnds">False where dates of loss tell more of the ends.</param>
    public void Check(bool atEnds)
    {
        if (_placesWithClaims.Length > 1)
            CheckLongestRun();
        if (!atEnds || _placesWithClaims.Length == 0)
            return;
        CheckStart();
        CheckEnd();
    }

    /// <summary>Periods whose numbers are misread leave long runs without a claim between them.</summary>
    private void CheckLongestRun()
    {
        var (before, after) = _placesWithClaims.Zip(_placesWithClaims.Skip(1)).MaxBy(pair => pair.Second - pair.First);
        var empty = (before + 1)..after;
        double due = _claims.Sum() * YearsIn(empty) / (_calendar.Years - YearsIn(empty));
        if (due >= MissingClaims.ClaimsThatProveAGap)
            _calculation.Warn(
                "period_without_claims",
                $"There is no claim between {_calendar[before].Label} and {_calendar[after].Label}, where about "
                    + $"{due:N0} are due, and that time counts as observed. If it was not, yearly figures are "
                    + $"{YearsIn(empty) / _calendar.Years:P0} too low: leave it out with claims.where, or write the "
                    + "periods as 2023, 2023Q1 or 2023-01.",
                after - before - 1
            );
    }

    private void CheckStart()
    {
        int first = _placesWithClaims[0];
        double due = DueIn(..first, byRateOf: first..(_placesWithClaims[^1] + 1));
        if (due >= MissingClaims.ClaimsThatProveAGap)
            _calculation.Warn(
                "claims_start_late",
                $"The experience is taken to start in {_calendar[0].Label}, but there is no claim before "
                    + $"{_calendar[first].Label}, where about {due:N0} are due. If that time was not observed, yearly "
                    + $"figures are {YearsIn(..first) / _calendar.Years:P0} too low: correct portfolio.observed_from, "
                    + "which gives the first day as valuation_date gives the last."
            );
    }

    private void CheckEnd()
    {
        int first = _placesWithClaims[0];
        int thinFrom = _calendar.Count;
        bool IsThin(int place) => _claims[place] < StrayShare * DueIn(place..(place + 1), byRateOf: first..place);
        while (thinFrom - 1 > first && IsThin(thinFrom - 1))
            thinFrom--;

        double due = DueIn(thinFrom.., byRateOf: first..thinFrom);
        if (due >= MissingClaims.ClaimsThatProveAGap)
            _calculation.Warn(
                "claims_end_early",
                $"The experience is taken to end in {_calendar.Periods[^1].Label}, but it has "
                    + $"{_claims[thinFrom..].Sum():N0} claims after {_calendar[thinFrom - 1].Label}, where about "
                    + $"{due:N0} are due. If the claims stop there, yearly figures are about "
                    + $"{YearsIn(thinFrom..) / _calendar.Years:P0} too low: give their last period as "
                    + "portfolio.valuation_date."
            );
    }

    private double DueIn(Range periods, Range byRateOf) =>
        YearsIn(periods) * _claims[byRateOf].Sum() / YearsIn(byRateOf);

    private double YearsIn(Range periods) => _calendar.Periods.Take(periods).Sum(period => period.Length);
}
