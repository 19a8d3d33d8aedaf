namespace Ratewright.Portfolios;

/// <summary>Notices periods that the policies cover and the claims do not, as when extracts differ.</summary>
internal static class PeriodGuard
{
    // A Poisson count with this mean is 0 about once in a thousand million times.
    private const double ClaimsThatProveAGap = 20;
    private const int MostNamed = 5;

    public static void Check(Portfolio portfolio, Calculation calculation)
    {
        var periods = portfolio.Quality.Periods;
        if (portfolio.Periods is not { } periodOfRow || periods.Count < 2)
            return;

        int[] numbers = [.. periods.Select(period => period.Number)];
        var years = new double[numbers.Length];
        var hasClaims = new bool[numbers.Length];
        for (int row = 0; row < periodOfRow.Length; row++)
        {
            int place = Array.BinarySearch(numbers, periodOfRow[row]);
            years[place] += portfolio.Exposure[row];
            foreach (int[] counts in portfolio.Counts)
                hasClaims[place] |= counts[row] > 0;
        }

        double frequency = portfolio.Quality.ClaimCount / years.Where((_, place) => hasClaims[place]).Sum();
        bool IsGap(int place) => !hasClaims[place] && frequency * years[place] >= ClaimsThatProveAGap;
        int[] gaps = [.. Enumerable.Range(0, numbers.Length).Where(IsGap)];
        if (gaps.Length == 0)
            return;

        double claimsDue = frequency * gaps.Sum(place => years[place]);
        string[] empty = [.. gaps.Select(place => periods[place].Label)];
        string named = string.Join(", ", empty.Take(MostNamed)) + (empty.Length > MostNamed ? " and more" : "");
        calculation.Warn(
            "period_without_claims",
            $"The policies have exposure in {named}, but no claim, where about {claimsDue:N0} are due. "
                + "If those claims are missing or filtered out, every price is too low: leave out the same periods "
                + "with policies.where.",
            empty.Length,
            empty
        );
    }
}
