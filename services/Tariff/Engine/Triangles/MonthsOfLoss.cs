namespace Ratewright.Tariff.Engine.Projections;

/// <summary>
/// A ledger's triangle by month of loss, which gives each origin the factors of earlier losses that fell as its own do.
/// </summary>
/// <remarks>
/// The chain ladder takes every origin's losses to be equally old at one age. They are younger in a year in which the
/// book opens or grows, and older in one in which it shrinks. So a factor is Σ w·after / Σ w·before over the months of
/// the earlier origins, where w is the developed origin's claims of that month over theirs, both counted at its age.
/// Where the origins fall alike, w is constant, and this is the volume-weighted average.
/// </remarks>
internal sealed class MonthsOfLoss
{
    private const int Months = PeriodScheme.MonthsInYear;

    /// <summary>A weight that rests on fewer claims is too uncertain, so such a month joins the one before.</summary>
    private const int FewestClaims = 10;

    private readonly int _diagonals;

    // By origin, month of loss, and whole months before the valuation date: the figures as they stood then.
    private readonly double[][][] _totals;
    private readonly double[][][] _claims;

    public MonthsOfLoss(LedgerOrigins origins, LedgerCell[] cells, TriangleMeasure measure)
    {
        _diagonals = origins.Diagonals;
        _totals = Accumulate(origins, cells, cell => LedgerTriangles.ValueOf(cell, measure));
        _claims = Accumulate(origins, cells, cell => cell.Reported);
    }

    /// <summary>An origin's factor from one age to the next.</summary>
    /// <param name="earlier">The origins whose links are averaged.</param>
    /// <returns>Null if the origin has no claim yet, or the earlier ones have nothing like its claims.</returns>
    public double? FactorFor(int origin, int age, int[] earlier)
    {
        int ownAge = _diagonals - 1 - origin;
        double before = 0;
        double after = 0;
        foreach (var (months, match) in Matches(earlier, ownAge))
        {
            double matchingClaims = Sum(_claims, earlier, match, ownAge);
            if (matchingClaims == 0)
                continue;
            double weight = months.Sum(month => _claims[origin][month][0]) / matchingClaims;
            before += weight * Sum(_totals, earlier, match, age);
            after += weight * Sum(_totals, earlier, match, age + 1);
        }

        return before > 0 && after > 0 ? after / before : null;
    }

    private static double[][][] Accumulate(LedgerOrigins origins, LedgerCell[] cells, Func<LedgerCell, double> valueOf)
    {
        double[][] Empty(int origin) =>
            [.. Enumerable.Range(0, Months).Select(_ => new double[Months * (origins.Diagonals - origin) + 1])];

        double[][][] figures = [.. Enumerable.Range(0, origins.Count).Select(Empty)];
        foreach (var cell in cells)
            figures[origins.Of(cell.LossDay)][origins.MonthOf(cell.LossDay)][cell.MonthsBack] += valueOf(cell);
        foreach (double[] byMonthsBack in figures.SelectMany(origin => origin))
        {
            for (int monthsBack = byMonthsBack.Length - 2; monthsBack >= 0; monthsBack--)
                byMonthsBack[monthsBack] += byMonthsBack[monthsBack + 1];
        }

        return figures;
    }

    /// <summary>Runs of an origin's months, each with the earlier origins' losses that stand for it.</summary>
    private IEnumerable<(int[] Months, Losses[] Match)> Matches(int[] earlier, int ownAge)
    {
        var runs = Runs(earlier, ownAge);
        foreach (int[] run in runs)
            yield return (run, Array.ConvertAll(run, month => new Losses(month, MonthsLater: 0)));
        if (runs is not [.., var firstRun])
            yield break;

        // A year that was observed in part lacks its first months. Its next losses stand in, taken when equally old.
        foreach (int lacking in Enumerable.Range(0, firstRun[0]))
            yield return ([lacking], Array.ConvertAll(firstRun, month => new Losses(month, month - lacking)));
    }

    /// <summary>Runs of months with enough claims, from the year's end back to the first month that has any.</summary>
    private List<int[]> Runs(int[] earlier, int ownAge)
    {
        double ToDate(int month) => earlier.Sum(origin => _claims[origin][month][0]);
        double AtOwnAge(int month) => Sum(_claims, earlier, [new Losses(month, MonthsLater: 0)], ownAge);

        int[] months = [.. Enumerable.Range(0, Months).SkipWhile(month => ToDate(month) == 0)];
        double halfAMonthsClaims = months.Sum(ToDate) / Months / 2;
        List<int[]> runs = [];
        int[] run = [];
        foreach (int month in Enumerable.Reverse(months))
        {
            run = [month, .. run];

            // In a small book, a few claims will do if none was reported later.
            double known = run.Sum(AtOwnAge);
            bool isComplete = known == run.Sum(ToDate) && known >= halfAMonthsClaims;
            if (known < FewestClaims && !isComplete)
                continue;
            runs.Add(run);
            run = [];
        }

        if (runs.Count > 0)
            runs[^1] = [.. run, .. runs[^1]];
        else if (run.Length > 0)
            runs.Add(run);
        return runs;
    }

    /// <summary>A figure of some origins' losses at an age, or at the valuation date if that comes sooner.</summary>
    private double Sum(double[][][] figures, int[] origins, Losses[] losses, int age)
    {
        double sum = 0;
        foreach (int origin in origins)
        {
            int monthsBack = Months * (_diagonals - 1 - origin - age);
            foreach (var (month, monthsLater) in losses)
                sum += figures[origin][month][Math.Max(0, monthsBack - monthsLater)];
        }

        return sum;
    }

    /// <summary>The losses of one month of the year, as they stood so many months after each diagonal.</summary>
    private readonly record struct Losses(int Month, int MonthsLater);
}
