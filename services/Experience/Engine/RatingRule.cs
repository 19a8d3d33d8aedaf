namespace Ratewright.Experience.Engine;

/// <summary>A way to turn a claim history into a relativity.</summary>
/// <remarks>
/// Source: Brichler, "Étude sur la survenance des sinistres en assurance automobile", part 2 and annex.
/// </remarks>
public abstract class RatingRule(string name)
{
    /// <summary>The most claims in one period of a history.</summary>
    public const int MostClaims = 1_000;

    private const int MostPeriods = 1_000;
    private const double MostExpectedClaims = 1e9;

    public string Name { get; } = name;

    /// <summary>The years in which claims fell matter, and not only their total.</summary>
    public virtual bool WeighsYears => false;

    /// <summary>Rates one driver.</summary>
    /// <param name="history">Oldest first.</param>
    /// <exception cref="InputException">
    /// A period has claims that its exposure or frequency makes impossible.
    /// </exception>
    public DriverRating Rate(IReadOnlyList<DriverYear> history)
    {
        Require.That(history.Count <= MostPeriods, "history", $"has at most {MostPeriods:N0} periods");
        var years = InputException.Each("history", history, Checked);
        var totals = HistoryTotals.Of(years);
        Require.That(
            totals.Expected <= MostExpectedClaims,
            "history",
            $"exposure × frequency comes to {totals.Expected:G3} claims, which is too many"
        );
        var interval = Interval(totals);
        return totals.Years == 0
            ? new DriverRating(1, 0, interval?.Lower, interval?.Upper)
            : new DriverRating(Relativity(years), Credibility(totals), interval?.Lower, interval?.Upper);
    }

    /// <summary>The relativity after a history that has some exposure.</summary>
    internal virtual double Relativity(ReadOnlySpan<DriverYear> history) => Relativity(HistoryTotals.Of(history), []);

    /// <summary>The mean relativity of the histories with these totals.</summary>
    /// <param name="yearShares">Each year's share of the expected claims.</param>
    internal abstract double Relativity(HistoryTotals totals, ReadOnlySpan<double> yearShares);

    private protected abstract double Credibility(HistoryTotals totals);

    private protected virtual (double Lower, double Upper)? Interval(HistoryTotals totals) => null;

    private static DriverYear Checked(DriverYear year)
    {
        Require.NotNegative(year.Exposure, "exposure");
        Require.Positive(year.Frequency, "frequency");
        Require.Between(year.Claims, 0, year.Exposure > 0 ? MostClaims : 0, "claims");
        return year;
    }
}
