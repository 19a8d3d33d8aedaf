using System.Xml.Linq;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The rate indication as an exhibit, for the policy and for each cover.</summary>
internal static class IndicationSection
{
    public static IEnumerable<XElement?> Of(StudyResult result)
    {
        if (IndicationExhibit.Of(result) is not { } exhibit)
            yield break;
        var periods = Table(
            ProjectionSection.Caption(result.Projection?.Portfolio),
            exhibit.Periods,
            [.. exhibit.Headings]
        );
        yield return exhibit.Periods.Count > 1 ? Totalled(periods) : periods;
        yield return Totalled(
            Table(
                "From the loss ratio to the indicated change",
                exhibit.Lines,
                new("Step", line => line.Label),
                new("Ratio", line => line.IsChange ? Words.Change(line.Ratio) : $"{100 * line.Ratio:N1}%")
            )
        );
        yield return CoverTable(result.Tariff.Review);
    }

    private static XElement? CoverTable(RateReview review) =>
        Table(
            "By cover, on the policies that hold it. Premiums are before tax and renewal caps.",
            review.Covers,
            new("Cover", cover => cover.Peril),
            new("Exposure (policy-years)", cover => cover.Exposure),
            new("Projected losses", cover => cover.ProjectedCost, CellStyle.Modelled),
            new("Loss ratio", cover => cover.HasLossRatio ? cover.LossRatio : null, CellStyle.Percent),
            new("95% interval", cover =>
                cover.HasLossRatioLower ? Words.Range(cover.LossRatioLower, cover.LossRatioUpper) : null
            ),
            new("Rows reviewed", cover => cover.Rows),
            new("On-level premium", cover => cover.HasCurrentPremium ? cover.CurrentPremium : null),
            new("New premium", cover => cover.NewPremium),
            new("Change", cover => cover.HasChange ? cover.Change : null, CellStyle.Change),
            new("Policies down", cover => cover.Movement?.Winners, CellStyle.Percent),
            new("Policies up", cover => cover.Movement?.Losers, CellStyle.Percent)
        );
}
