namespace Ratewright.StudyFiles;

/// <summary>The last day for which claims seem to be known, as a day number.</summary>
internal sealed record Valuation(int Day, Verdict Verdict);

/// <summary>Where a study takes its exposure from: a column, two dates, or neither.</summary>
internal sealed class TimeOnRisk
{
    // So many claims are expected after the last one seen, that the extract must have been taken before the covers
    // ended.
    private const double ClaimsMissed = 10;

    private readonly TableProfile _table;

    /// <param name="claims">Each row's number of claims.</param>
    /// <param name="needsDates">The claims are joined by the dates, so a column of exposure cannot be used.</param>
    /// <param name="ofClaims">Null without a claims table.</param>
    public TimeOnRisk(
        TableProfile table,
        CoverDates? cover,
        double[] claims,
        bool needsDates,
        ClaimRoles? ofClaims,
        bool hasPeriod
    )
    {
        _table = table;
        Valuation = ofClaims?.Ledger?.Valuation();
        var exposure = ExposureFinder.Find(table, claims);
        if (cover is null)
        {
            Exposure = exposure;
            return;
        }

        bool datesAgree = exposure is not null && Agree(cover, exposure);
        bool givesAges = !hasPeriod && table.Free.Any(column => column.IsDate && column.IsNamed(Names.LifeEvent));

        // Dates also tell which rows are in force, for a review, and what a ledger's valuation cuts off.
        bool hasPremium = table.FreeNumbers.Any(column => column.IsNamed(Names.Premium));
        bool datesTellMore = (givesAges || hasPremium || Valuation is not null) && datesAgree && cover.OpenEnds == 0;
        bool isExposureClear = exposure is not null && (datesAgree || !exposure.Verdict.IsUnsure);
        if (isExposureClear && !needsDates && !datesTellMore)
        {
            Exposure = exposure;
            var verdict = Verdict.Sure($"the exposure is taken from {exposure!.Column.Name}");
            table.LeaveOut(cover.Start, verdict);
            table.LeaveOut(cover.End, verdict);
            return;
        }

        Cover = cover;
        CoverVerdict = cover.AreNamed
            ? Verdict.Sure("")
            : Verdict.Unsure("only their values suggest that these two dates bound the cover");
        table.Use([cover.Start, cover.End], CoverVerdict);
        Valuation ??= FindValuation(cover, claims.Sum(), ofClaims?.Date?.Column);
        if (exposure is not null)
        {
            var differs = Verdict.Unsure("it looks like exposure, but differs from the dates, which are used");
            table.Withdraw(exposure.Column, datesAgree ? Verdict.Sure("the dates give the same exposure") : differs);
        }
    }

    public ExposureChoice? Exposure { get; }

    public CoverDates? Cover { get; }

    public Verdict? CoverVerdict { get; }

    public Valuation? Valuation { get; }

    public bool IsKnown => Exposure is not null || Cover is not null;

    /// <summary>By row; NaN where it is missing, and 1 if it is not known.</summary>
    public double[] Years()
    {
        double lastDay = Valuation?.Day ?? double.PositiveInfinity;
        double YearsOf(int row) => Exposure?.Years(row) ?? Cover?.YearsUntil(lastDay, row) ?? 1;
        return [.. Enumerable.Range(0, _table.Rows).Select(YearsOf)];
    }

    /// <summary>
    /// By row, the years that its premium is for: its whole term, even where the valuation cuts that short.
    /// </summary>
    public double[] YearsWritten() =>
        [
            .. Years()
                .Select(
                    (earned, row) =>
                        Cover is not null && double.IsFinite(Cover.LastDay(row))
                            ? Cover.YearsUntil(double.PositiveInfinity, row)
                            : earned
                ),
        ];

    private static bool Agree(CoverDates cover, ExposureChoice exposure) =>
        Sample.Agree(cover.ClosedRows(), exposure.Years, row => cover.YearsUntil(double.PositiveInfinity, row));

    private static Valuation? FindValuation(CoverDates cover, double claims, ColumnProfile? lossDate)
    {
        const string Advice = "set it to the last day for which claims are known";
        string source = lossDate is null ? "the latest date of the policies" : "the latest claim's date";
        int day = (int)(lossDate?.Max ?? cover.LatestDay());
        if (cover.OpenEnds > 0)
            return new Valuation(
                day,
                Verdict.Unsure($"{cover.OpenEnds:N0} covers have no end, so they stop at {source}; {Advice}")
            );
        if (lossDate is null)
            return null;

        double YearsUntil(double last) =>
            Enumerable
                .Range(0, cover.Start.Rows)
                .Select(row => cover.YearsUntil(last, row))
                .Where(double.IsFinite)
                .Sum();
        double before = YearsUntil(day);
        double after = YearsUntil(double.PositiveInfinity) - before;
        bool outlastsClaims = before > 0 && claims * after / before > ClaimsMissed;
        return outlastsClaims
            ? new Valuation(day, Verdict.Unsure($"{after:N0} years of cover come after {source}; {Advice}"))
            : null;
    }
}
