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
            return InForce(timeline.Covers, recorded.Exposure);
        }

        bool rowsHavePeriods = timeline.Periods.RowPeriods is not null || timeline.Periods.SharesRows;
        return rowsHavePeriods
            ? OfLatestPeriod(timeline.Periods, recorded.Exposure)
            : new ReviewedRows([.. Enumerable.Range(0, recorded.Rows)], recorded.Exposure);
    }

    public static ReviewedRows InForce(CoverDates covers, double[] exposure)
    {
        int day = covers.InForceDay;
        int[] rows = [.. Enumerable.Range(0, covers.Rows).Where(row => covers.IsInForce(row, day))];
        return new ReviewedRows(rows, Array.ConvertAll(rows, row => covers.Risks(row, exposure[row])))
        {
            InForceDay = day,
        };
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
