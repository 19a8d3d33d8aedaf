using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>Each assumption and each selection, with its reason.</summary>
internal static class AssumptionPart
{
    private const string NoReason = "No reason is recorded.";

    public static IEnumerable<XElement?> Of(DocumentedStudy study)
    {
        Assumption[] assumptions = [.. Assumptions.Of(study)];
        if (assumptions.Length > 0)
        {
            yield return E("h3", "Assumptions");
            yield return Note(
                "Reasons in black are the author's own. The text in grey explains what the assumption is for."
            );
            yield return Prose(["Assumption", "Value", "Reason"], assumptions.Select(Row));
        }

        if (study.Result.Projection is { Portfolio: not null } && study.Spec.Projection is not null)
            yield return Bullets(ProjectionFindings.Of(study.Result));
        if (study.Result.RateBook is not { } book)
        {
            yield return E(
                "p",
                "No selection was made: the tariff charges the model's relativities as they were fitted."
            );
            yield break;
        }

        yield return E("h3", "Selections");
        ChoiceCost[] selections = [.. book.Choices.Where(choice => choice.HasSelection)];
        yield return selections.Length == 0
            ? E("p", "No relativity was overridden by a selection.")
            : Prose(
                ["Selection", "Premium redistributed", "Reason"],
                selections.Select(choice => Row(choice, study.Currency))
            );
        foreach (var part in RateBookSection.Of(book, study.Currency))
            yield return part;
    }

    private static XElement Prose(string[] heads, IEnumerable<XElement> rows) =>
        E("div.table prose", E("table", E("thead", E("tr", heads.Select(head => E("th", head)))), E("tbody", rows)));

    private static XElement Row(Assumption assumption) =>
        E(
            "tr",
            E("td", assumption.Title),
            E("td.said", assumption.Value),
            E("td", assumption.Reason, E("small", assumption is { Reason: "", Role: "" } ? NoReason : assumption.Role))
        );

    private static XElement Row(ChoiceCost choice, string currency) =>
        E(
            "tr",
            E("td", choice.Description),
            E("td", Words.About(Math.Round(choice.PremiumMoved), currency)),
            E("td", choice.Reason.Length > 0 ? choice.Reason : E("small", NoReason))
        );
}
