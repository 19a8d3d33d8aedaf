namespace Ratewright.Bases;

/// <summary>Which rows a rate change is measured on.</summary>
internal enum ReviewRule
{
    /// <summary>
    /// The latest period's if the policies name periods, else those in force if they have dates, else all.
    /// </summary>
    Default,
    LatestPeriod,
    InForce,
}

/// <summary>The rows that are up for renewal.</summary>
/// <param name="Rows">Their places in the portfolio, rising.</param>
/// <param name="Years">
/// The exposure that each is reviewed for: its own in a period, or a year if it is in force.
/// </param>
internal sealed record ReviewedRows(int[] Rows, double[] Years)
{
    /// <summary>The period whose rows they are; empty if they are those in force, or all.</summary>
    public string Period { get; private init; } = "";

    /// <summary>The day on which they are in force.</summary>
    public int? InForceDay { get; private init; }

    /// <exception cref="InputException">The rule needs dates of cover.</exception>
    public static ReviewedRows Of(RecordedExperience recorded, ReviewRule rule)
    {
        var timeline = recorded.Timeline;
        bool hasOnlyDates = timeline is { Covers: not null, NamedPeriods: null };
        if (rule == ReviewRule.InForce || (rule == ReviewRule.Default && hasOnlyDates))
        {
            Require.That(
                timeline.Covers is not null,
                "review.rows",
                "in_force needs dates of cover: name policies.start_date and end_date"
            );
            return InForce(timeline.Covers, recorded.Exposure, recorded.Policy);
        }

        bool rowsHavePeriods = timeline.Periods.RowPeriods is not null || timeline.Periods.SharesRows;
        return rowsHavePeriods
            ? OfLatestPeriod(timeline.Periods, recorded.Exposure)
            : new ReviewedRows([.. Enumerable.Range(0, recorded.Rows)], recorded.Exposure);
    }

    /// <param name="policy">Each row's policy, numbered from 0.</param>
    /// <param name="on">Default: the day on which the book is taken as it stands.</param>
    public static ReviewedRows InForce(CoverDates covers, double[] exposure, int[] policy, int? on = null)
    {
        int day = on ?? InForceDays.Of(covers, policy);
        int[] rows = [.. Enumerable.Range(0, covers.Rows).Where(row => covers.IsInForce(row, day))];
        double[] risks = Array.ConvertAll(rows, row => covers.Risks(row, exposure[row]));

        // A policy's rows that bear the same dates may each have a part of the exposure, and share its risks.
        var inParts = rows.Where((_, place) => !double.IsInteger(risks[place])).Select(row => policy[row]).ToHashSet();
        var terms = Enumerable
            .Range(0, rows.Length)
            .Where(place => inParts.Contains(policy[rows[place]]))
            .GroupBy(place => (Policy: policy[rows[place]], Days: covers.Written(rows[place])));
        foreach (var term in terms.Where(term => term.Count() > 1))
        {
            double total = term.Sum(place => exposure[rows[place]]);
            double risksOfTerm = covers.Risks(rows[term.First()], total);
            foreach (int place in term)
                risks[place] = risksOfTerm * exposure[rows[place]] / total;
        }

        return new ReviewedRows(rows, risks) { InForceDay = day };
    }

    /// <summary>Those of the rows that pass a test.</summary>
    public ReviewedRows Where(Func<int, bool> keepsRow)
    {
        int[] kept = [.. Enumerable.Range(0, Rows.Length).Where(i => keepsRow(Rows[i]))];
        return this with { Rows = Array.ConvertAll(kept, i => Rows[i]), Years = Array.ConvertAll(kept, i => Years[i]) };
    }

    /// <summary>An amount that the portfolio's rows have for their own exposure, for the exposure reviewed.</summary>
    public double[] Amounts(double[] exposure, Func<int, double> ofRow) =>
        [.. Rows.Select((row, i) => ofRow(row) * (Years[i] / exposure[row]))];

    private static ReviewedRows OfLatestPeriod(PeriodSplit split, double[] exposure)
    {
        int latest = split.Calendar.Count - 1;
        List<int> rows = [];
        List<double> years = [];
        split.Visit(exposure.Length, (row, place, share) =>
        {
            if (place != latest)
                return;
            rows.Add(row);
            years.Add(share * exposure[row]);
        });
        return new ReviewedRows([.. rows], [.. years]) { Period = split.Calendar[latest].Label };
    }
}
