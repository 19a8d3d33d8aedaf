using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>One line of the way from the projected loss ratio to the change indicated.</summary>
/// <param name="IsChange">The ratio is a change in the rates, and no loss ratio.</param>
internal sealed record IndicationLine(string Label, double Ratio, bool IsChange = false);

/// <summary>
/// The rate indication as an actuary sets it out: each period's experience, and then the change that follows.
/// </summary>
/// <param name="Periods">With their total last.</param>
internal sealed record IndicationExhibit(IReadOnlyList<ProjectedPeriod> Periods, IReadOnlyList<IndicationLine> Lines)
{
    /// <summary>The columns of the periods, from the premium to the loss ratio.</summary>
    public IEnumerable<Heading<ProjectedPeriod>> Headings =>
        [
            new("Period", row => row.Period == "0" ? "Experience" : row.Period),
            new("Earned premium", row => row.HasEarnedPremium ? row.EarnedPremium : null),
            new("On-level factor", row => row.HasOnLevelFactor ? row.OnLevelFactor : null),
            new("On-level premium", row => row.HasOnLevelPremium ? row.OnLevelPremium : null),
            new("Incurred losses", row => row.RecordedCost),
            Factor("Development factor", row => row.Development * row.CountFactor),
            new("IBNR added", row => row.AddedReserve > 0 ? row.AddedReserve : null),
            new("Trend period (years)", row =>
                Periods.Any(own => own.TrendYears != 0) && !IsTotal(row) ? row.TrendYears : null
            ),
            Factor("Trend factor", row => row.SeverityFactor * row.FrequencyFactor),
            new("Recovery factor", row => row.RecoveryFactor is > 0 and < 1 ? row.RecoveryFactor : null),
            new("Projected losses", row => row.ProjectedCost),
            new("Projected loss ratio", row => row.HasLossRatio ? row.LossRatio : null, CellStyle.Percent),
        ];

    /// <returns>Null for a study without a rate review.</returns>
    public static IndicationExhibit? Of(StudyResult result)
    {
        if (result.Tariff?.Review is not { PurePremium: > 0 } review)
            return null;
        var projected = result.Projection?.Portfolio;
        ProjectedPeriod[] periods = projected is null
            ? []
            : [.. projected.Periods.Where(period => period.ProjectedCost + period.Exposure > 0)];
        return new IndicationExhibit(
            periods.Length > 1 ? [.. periods, Total(periods, projected!)] : periods,
            LinesOf(review)
        );
    }

    /// <summary>The same as a sheet of a workbook, with the last lines under the loss ratios.</summary>
    public Sheet ToSheet()
    {
        Heading<ProjectedPeriod>[] headings = [.. Headings];
        List<object?[]> rows =
        [
            .. Periods.Select(period => Array.ConvertAll(headings, heading => heading.Read(period))),
        ];
        foreach (var line in Lines)
        {
            var cells = new object?[headings.Length];
            cells[0] = line.Label;
            cells[^1] = line.Ratio;
            rows.Add(cells);
        }

        return new Sheet("indication", [.. headings.Select(heading => heading.Title)], rows);
    }

    private static IndicationLine[] LinesOf(RateReview review)
    {
        double change = review.HasIndicatedChange ? review.IndicatedChange : review.Change;
        double expected = review.PurePremium / review.CurrentPremium;
        string rows = review switch
        {
            { InForceOn.Length: > 0 } => $"the policies in force on {review.InForceOn}",
            { Period.Length: > 0 } => $"the policies of {review.Period}",
            _ => "the policies reviewed",
        };
        return
        [
            new("Projected loss ratio of the experience period", review.LossRatio),
            new($"Expected loss ratio of {rows}, on-level", expected),
            new("Permissible loss ratio of those policies", expected / (1 + change)),
            new("Indicated rate change: expected / permissible − 1", change, IsChange: true),
        ];
    }

    private static ProjectedPeriod Total(ProjectedPeriod[] periods, ProjectedPortfolio projected)
    {
        var total = new ProjectedPeriod
        {
            Period = "All",
            RecordedCost = projected.RecordedCost,
            ProjectedCost = projected.ProjectedCost,
        };
        if (periods.All(period => period.HasEarnedPremium))
            total.EarnedPremium = periods.Sum(period => period.EarnedPremium);
        if (projected.HasLossRatio)
        {
            total.OnLevelPremium = projected.CurrentPremium;
            total.LossRatio = projected.LossRatio;
        }

        return total;
    }

    private bool IsTotal(ProjectedPeriod row) => Periods.Count > 1 && ReferenceEquals(row, Periods[^1]);

    private Heading<ProjectedPeriod> Factor(string title, Func<ProjectedPeriod, double> factor) =>
        new(title, row => IsTotal(row) ? null : factor(row));
}
