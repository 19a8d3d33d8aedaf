using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>
/// The evidence behind the decision: loss ratios, the changes by level, the limits and the double lift.
/// </summary>
internal static class ReviewSection
{
    public static IEnumerable<XElement?> Of(RateReview? review)
    {
        if (review is null)
            yield break;
        yield return Charts(Distribution(review), DoubleLift(review.DoubleLift), Progress(review.Limited));
        yield return PeriodTable(review.Periods);

        var factors = review.Levels.GroupBy(level => level.Factor).ToArray();
        if (factors.Length > 0)
        {
            yield return E("h3", "By level");
            yield return Note(
                "The loss ratios are projected losses over on-level earned premium, for all periods together, and the "
                    + "line is the portfolio's. A level whose interval lies above the line is underpriced relative to "
                    + "the rest, unless fixed expenses explain it."
            );
        }

        yield return Charts(
            factors.SelectMany(factor => new[] { LossRatios(factor, review), Changes(factor, review) })
        );
        yield return Folded(
            "Tables: levels, changes and the double lift",
            factors.Select(LevelTable),
            DistributionTable(review),
            LiftTable(review.DoubleLift)
        );
    }

    private static string NameOf(ChangeBand band)
    {
        static string Points(double change) => (100 * change).ToString("+0;−0;0");

        if (!band.HasFrom)
            return $"< {Points(band.To)}";
        return band.HasTo ? $"{Points(band.From)} to {Points(band.To)}" : $"> {Points(band.From)}";
    }

    /// <summary>Without the empty bands at either end.</summary>
    private static ChangeBand[] Occupied(RateReview review)
    {
        static bool IsEmpty(ChangeBand band) => band.Share + band.LimitedShare == 0;

        return [.. review.Changes.SkipWhile(IsEmpty).Reverse().SkipWhile(IsEmpty).Reverse()];
    }

    private static XElement? Distribution(RateReview review)
    {
        var bands = Occupied(review);
        var chart = new Chart("Distribution of premium changes", "Change (%)", "Policies (%)")
        {
            Categories = [.. bands.Select(NameOf)],
            Baseline = 0,
        };
        chart.Add("Before caps", Mark.Bars, bands.Select(band => 100 * band.Share));
        if (review.Limited is not null)
            chart.Add("After caps", Mark.Bars, bands.Select(band => 100 * band.LimitedShare));
        return chart.Render();
    }

    public static XElement? DoubleLift(PremiumLift? lift)
    {
        if (lift is not { Bands.Count: > 1 })
            return null;
        const string Title = "Double lift on holdout policies: the better premium follows the bars";
        var chart = new Chart(Title, "Deciles of exposure, by premium change (%)", "Index (mean = 1)")
        {
            Categories = [.. lift.Bands.Select(band => (100 * band.Change).ToString("+0;−0;0"))],
            Baseline = 0,
        };
        chart.Add("Capped losses", Mark.Bars, lift.Bands.Select(band => band.CostIndex));
        chart.Add("Current premium", Mark.LineAndDots, lift.Bands.Select(band => band.CurrentIndex));
        chart.Add("New premium", Mark.LineAndDots, lift.Bands.Select(band => band.NewIndex));
        return chart.Render();
    }

    private static XElement? Progress(LimitedRenewals? limited)
    {
        if (limited is not { Renewals.Count: > 1 })
            return null;
        var chart = new Chart("Policies that reach their uncapped premium, by renewal", "Renewal", "Policies (%)")
        {
            Categories = [.. limited.Renewals.Select(step => $"{step.Renewal}")],
            Baseline = 0,
        };
        return chart.Add("", Mark.Bars, limited.Renewals.Select(step => 100 * step.ShareAtNewPremium)).Render();
    }

    private static XElement? LossRatios(IGrouping<string, LevelReview> factor, RateReview review)
    {
        static LevelFigure Figure(LevelReview level) =>
            new(
                level.Level,
                level.Exposure,
                level.LossRatio,
                level.HasLossRatioLower ? (level.LossRatioLower, level.LossRatioUpper) : null
            );

        return LevelChart.Of(
            $"Loss ratio by {factor.Key}",
            factor.Key,
            "Loss ratio (%)",
            review.LossRatio,
            factor.Select(Figure)
        );
    }

    private static XElement? Changes(IGrouping<string, LevelReview> factor, RateReview review)
    {
        LevelReview[] levels = [.. factor.Where(level => level.HasChange)];
        if (levels.Length > LevelChart.MostLevels)
            return null;
        var chart = new Chart($"Change by {factor.Key}", factor.Key, "Change (%)")
        {
            Categories = [.. levels.Select(level => level.Level)],
            Baseline = 0,
        };
        chart.Add("Before caps", Mark.Bars, levels.Select(level => 100 * level.Change));
        if (review.Limited is not null)
            chart.Add("After caps", Mark.Bars, levels.Select(level => 100 * level.LimitedChange));
        return chart.Render();
    }

    private static XElement? PeriodTable(IEnumerable<PeriodLossRatio> periods) =>
        Table(
            "Loss ratios by period",
            periods,
            new("Period", row => row.Period),
            new("Exposure (policy-years)", row => row.Exposure),
            new("Earned premium", row => row.RecordedPremium),
            new("Incurred losses", row => row.RecordedCost),
            new("Incurred loss ratio", row => row.RecordedLossRatio, CellStyle.Percent),
            new("On-level premium", row => row.CurrentPremium),
            new("Projected losses", row => row.ProjectedCost, CellStyle.Modelled),
            new("Projected loss ratio", row => row.LossRatio, CellStyle.Percent)
        );

    private static XElement? LevelTable(IGrouping<string, LevelReview> factor) =>
        Table(
            factor.Key,
            factor,
            new("Level", row => row.Level),
            new("Exposure (policy-years)", row => row.Exposure),
            new("Projected loss ratio", row => row.LossRatio, CellStyle.Percent),
            new("95% interval", row =>
                row.HasLossRatioLower ? Words.Range(row.LossRatioLower, row.LossRatioUpper) : null
            ),
            new("Rows reviewed", row => row.Rows),
            new("On-level premium", row => row.HasChange ? row.CurrentPremium : null),
            new("Change", row => row.HasChange ? row.Change : null, CellStyle.Change),
            new("After caps", row => row.HasLimitedChange ? row.LimitedChange : null, CellStyle.Change),
            new("Policies down", row => row.HasChange ? row.Winners : null, CellStyle.Percent),
            new("Policies up", row => row.HasChange ? row.Losers : null, CellStyle.Percent)
        );

    private static XElement? DistributionTable(RateReview review) =>
        Table(
            "Distribution of premium changes",
            Occupied(review),
            new("Change (%)", NameOf),
            new("Rows", row => row.Rows),
            new("Share before caps", row => row.Share, CellStyle.Percent),
            new("After caps", row => row.HasLimitedShare ? row.LimitedShare : null, CellStyle.Percent)
        );

    private static XElement? LiftTable(PremiumLift? lift) =>
        Table<PremiumLiftBand>(
            "Double lift: amounts per policy-year, as indices with a mean of 1",
            lift?.Bands ?? [],
            new("Cumulative exposure", row => row.ExposureShare, CellStyle.Percent),
            new("Change", row => row.Change, CellStyle.Change),
            new("Capped losses", row => row.CostIndex),
            new("Current premium", row => row.CurrentIndex),
            new("New premium", row => row.NewIndex)
        );
}
