using System.Xml.Linq;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>
/// The head of a rate review: the indicated change, its components, its impact and its uncertainty.
/// </summary>
internal static class DecisionSection
{
    /// <summary>Limits that move the total by less do not show in a change to a tenth of a point.</summary>
    private const double SmallestGapShown = 0.0005;

    public static IEnumerable<XElement?> Of(StudyResult result)
    {
        if (result.Tariff?.Review is not { } review)
            yield break;
        if (ReviewFindings.NoIndication(result) is { } unloaded)
        {
            yield return E("p", E("strong", unloaded));
            yield return Note("The rate review below compares the unloaded pure premium with the current premium.");
            yield break;
        }

        string currency = result.Currency;
        yield return E("div.figures", KeyFigures(review));
        yield return Note(ReviewFindings.Totals(review, currency));

        string experience =
            "Loss experience compares incurred losses plus loadings with the earned premium, before any projection.";
        var components = E("div", E("h3", "Components of the change"), Causes(review), Note(experience));
        var impact = E("div", E("h3", "Impact on policyholders"), Bullets(ImpactFindings.Of(review)));
        yield return E("div.charts", components, impact);
        yield return E("h3", "Main uncertainties");
        yield return Bullets(UncertaintyFindings.Of(result));
    }

    private static IEnumerable<XElement> KeyFigures(RateReview review)
    {
        static XElement Figure(string value, string meaning) => E("p", E("strong", value), " ", E("small", meaning));

        string range = review.HasChangeLower ? $" ({ReviewFindings.Range(review)})" : "";
        if (review.HasIndicatedChange)
            yield return Figure(Words.Change(review.Change), "selected rate change");
        yield return Figure(
            Words.Change(review.HasIndicatedChange ? review.IndicatedChange : review.Change),
            $"indicated rate change{range}"
        );
        if (review.Limited is { } capped && Math.Abs(capped.Shortfall) > SmallestGapShown * review.CurrentPremium)
            yield return Figure(Words.Change(capped.Premium / review.CurrentPremium - 1), "after renewal caps");
        yield return Figure(Words.Percent(review.LossRatio), "projected loss ratio, on-level");
        var movement = review.Limited?.Movement ?? review.Movement;
        yield return Figure(
            Words.Share(movement.Losers),
            review.Limited is null ? "of policies pay more" : "of renewals pay more, after caps"
        );
    }

    private static XElement? Causes(RateReview review)
    {
        (string Cause, double Effect)[] rows =
        [
            .. review.Causes.Select(cause => (Words.Capital(ReviewFindings.NameOf(cause.Kind)), cause.Effect)),
            (review.HasIndicatedChange ? "Selected change" : "Indicated change", review.Change),
        ];
        var table = Table(
            "As a percentage of the on-level premium",
            rows,
            new("Component", row => row.Cause),
            new("Effect", row => row.Effect, CellStyle.Change)
        );
        return Totalled(table);
    }
}
