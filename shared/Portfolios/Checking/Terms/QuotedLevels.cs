using Ratewright.Portfolios.V1;
using Ratewright.Tariff.V1;
using ExperienceBasis = Ratewright.Bases.ExperienceBasis;

namespace Ratewright.Portfolios;

/// <summary>
/// Puts a table of policies to quote on a timeline of its own, and on-levels its rows as a study would.
/// </summary>
/// <param name="present">Those of the study's columns that the table has.</param>
internal sealed class QuotedLevels(CheckedTable table, PolicyTerms terms, PolicyTable present, Calculation calculation)
{
    /// <param name="starts">Each row's first day, which serves even where the table has no end dates.</param>
    /// <param name="premiums">As charged, for each row's own exposure.</param>
    /// <returns>By row, and 1 where a row's time is missing; null if the table tells no time.</returns>
    /// <exception cref="InputException">The table's periods are of another length than the study's.</exception>
    public double[]? ByRow(PeriodColumn? periods, RowDates? dates, double[]? starts, double[]? years, double[] premiums)
    {
        bool IsPlaced(int row) =>
            !double.IsNaN(starts?[row] ?? 0) && !double.IsNaN(periods?.NumberOfCode[periods.Cells.Codes[row]] ?? 0);

        var placed = new CheckedTable(table.Raw, MissingNumbers.Stop);
        foreach (int row in Enumerable.Range(0, table.Rows).Where(row => !IsPlaced(row)))
            placed.LeaveOut(row, Reason.MissingNumber);
        var used = new UsedRows(placed);
        if (used.Count == 0)
            return null;

        var covers = dates?.On(used.Count, index => used[index]) ?? CoversFrom(starts, years, used);
        var named = periods is null ? null : new NamedPeriods(periods.Scheme, used.Of(periods.ByRow()), periods.Labels);
        if (named is null && covers is null && !(terms.HasYear && terms.RateChanges.Count > 0))
            return null;

        // Dates place a row among the periods of premium_levels only if it names none, or if the study says so.
        bool goesByColumn =
            terms.PremiumLevels.Count > 0 && named is not null && terms.Basis != V1.ExperienceBasis.Accident;
        var rows = new RowTimes(
            [.. Enumerable.Repeat(1.0, used.Count)],
            Policies(used),
            named,
            goesByColumn ? null : covers
        );
        var basis = terms.Basis == V1.ExperienceBasis.Unspecified ? null : (ExperienceBasis?)terms.Basis;
        var observed = covers is null && named is not null ? SpanOfStudy(named) : new ObservedSpan();
        var noClaims = new ClaimTimes([], null, null);
        var timeline = new TimelineBuilder(observed with { Basis = basis }, rows, noClaims).Build().Timeline;

        var levelling = Levelling(named?.Scheme ?? PeriodScheme.Years);
        levelling.WarnOfUnknownTerms(covers, calculation);
        double[] ofUsed = levelling.ByRow(timeline, rows.Policy, used.Of(premiums)) ?? [];
        double[] factors = [.. Enumerable.Repeat(1.0, table.Rows)];
        foreach (var (index, factor) in ofUsed.Index())
            factors[used[index]] = factor;
        return factors;
    }

    private static CoverDates? CoversFrom(double[]? starts, double[]? years, UsedRows used)
    {
        if (starts is null)
            return null;
        int LastDay(int row) =>
            (int)(starts[row] + Math.Clamp(double.MaxNumber(years?[row] ?? 1, 0) * Day.InYear, 1, Day.InYear)) - 1;

        int[] rows = [.. Enumerable.Range(0, used.Count).Select(index => used[index])];
        return new CoverDates(
            Array.ConvertAll(rows, row => (int)starts[row]),
            Array.ConvertAll(rows, LastDay),
            null,
            DayRange.Always
        );
    }

    /// <summary>
    /// The study's window, which cuts its first and last periods. A table that reaches past an end is another extract.
    /// </summary>
    private ObservedSpan SpanOfStudy(NamedPeriods named)
    {
        var grid = PeriodGrid.Of(named);
        if (terms.ObservedTo.Length == 0 || grid.ShiftMonths is null)
            return new ObservedSpan();
        int first = Day.Parse(terms.ObservedFrom, "terms.observed_from");
        int last = Day.Parse(terms.ObservedTo, "terms.observed_to");
        bool startsEarlier = named.Numbers.Min() < grid.OfDay(first);
        bool endsLater = named.Numbers.Max() > grid.OfDay(last);
        return new ObservedSpan(startsEarlier ? null : first, endsLater ? null : last);
    }

    private int[] Policies(UsedRows used)
    {
        var keys = RowKeys.IfPresent(table.Raw, PolicyReader.IdColumnsOf(present), calculation.Aside());
        return PolicyRows.NumberPolicies(keys, used);
    }

    private OnLevelling Levelling(PeriodScheme scheme)
    {
        if (terms.RateChanges.Count > 0)
            return OnLevelling.OfChanges(
                terms.RateChanges.Select(change => (change.Date, change.Change)),
                terms.HasPolicyMonths ? terms.PolicyMonths : PeriodScheme.MonthsInYear
            ) with
            {
                Year = terms.HasYear ? terms.Year : null,
            };

        int NumberOf(PremiumLevel level) =>
            PeriodCells.Parse(level.Period).In(scheme)
            ?? throw new InputException(
                "",
                $"the periods of {table.Raw.Name} are {scheme.Plural}, and the study's premium_levels are for other "
                    + "periods; write the periods as the study's own table does"
            );
        return OnLevelling.None with { Levels = terms.PremiumLevels.ToDictionary(NumberOf, level => level.Factor) };
    }
}
