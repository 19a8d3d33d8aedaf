using System.Xml.Linq;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>
/// The head of a rate review: the change indicated and how it arises, who moves, and what is uncertain.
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
            yield return Note("The rate review below sets the bare cost of claims against the premiums in force.");
            yield break;
        }

        string currency = result.Currency;
        yield return E("div.figures", KeyFigures(review));
        yield return Note(ReviewFindings.Totals(review, currency));

        string experience = "Past experience is the recorded claims, with the loadings, against the premiums charged.";
        var howItArises = E("div", E("h3", "How it arises"), Causes(review), Note(experience));
        var whoMoves = E("div", E("h3", "Who moves"), Bullets(ReviewFindings.WhoMoves(review)));
        yield return E("div.charts", howItArises, whoMoves);
        yield return E("h3", "What is uncertain");
        yield return Bullets(ReviewFindings.Doubts(result));
    }

    private static IEnumerable<XElement> KeyFigures(RateReview review)
    {
        static XElement Figure(string value, string meaning) => E("p", E("strong", value), " ", E("small", meaning));

        string range = review.HasChangeLower ? $" ({ReviewFindings.Range(review)})" : "";
        if (review.HasIndicatedChange)
            yield return Figure(Words.Change(review.Change), "rate change selected");
        yield return Figure(
            Words.Change(review.HasIndicatedChange ? review.IndicatedChange : review.Change),
            $"rate change indicated{range}"
        );
        if (review.Limited is { } missing && Math.Abs(missing.Shortfall) > SmallestGapShown * review.CurrentPremium)
            yield return Figure(
                Words.Change(missing.Premium / review.CurrentPremium - 1),
                "under the limits on renewals"
            );
        yield return Figure(Words.Percent(review.LossRatio), "projected loss ratio at today's rates");
        var movement = review.Limited?.Movement ?? review.Movement;
        yield return Figure(
            Words.Share(movement.Losers),
            review.Limited is null ? "of policies pay more" : "of renewals pay more, under the limits"
        );
    }

    private static XElement? Causes(RateReview review)
    {
        (string Cause, double Effect)[] rows =
        [
            .. review.Causes.Select(cause => (Words.Capital(ReviewFindings.NameOf(cause.Kind)), cause.Effect)),
            (review.HasIndicatedChange ? "Change selected" : "Change indicated", review.Change),
        ];
        var table = Table(
            "As shares of the current premium",
            rows,
            new("Cause", row => row.Cause),
            new("Effect", row => row.Effect, CellStyle.Change)
        );
        return E("div.totalled", table);
    }
}
