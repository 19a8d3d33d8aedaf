using System.Xml.Linq;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>
/// <c>model.html</c>: the account of a tariff that a validator or a regulator asks for, fit to print.
/// </summary>
public static class ModelDocument
{
    public const string FileName = "model.html";

    /// <param name="result">One with a tariff.</param>
    public static string Render(StudyResult result, RunRecord run)
    {
        var study = new DocumentedStudy(result, run.Study.Spec ?? new StudySpec());
        (string Id, string Title, IEnumerable<XElement?> Parts)[] sections =
        [
            ("purpose", "Purpose", PurposePart.Of(study)),
            ("data", "Data and exclusions", DataPart.Of(study)),
            ("method", "Method", MethodPart.Of(study)),
            ("assumptions", "Assumptions and selections", AssumptionPart.Of(study)),
            ("validation", "Validation", ValidationPart.Of(study)),
            ("limitations", "Limitations", LimitationPart.Of(study)),
            ("tables", "Rating tables", TablePart.Of(study.Tariff)),
            ("record", "Audit trail", Record(run)),
        ];

        string title = result.Name.Length > 0 ? $"{result.Name}: model document" : "Model document";
        var header = E(
            "header",
            E("h1", title),
            Note(
                $"Study of {run.Study.CreateTime.ToDateTime():d MMMM yyyy}, "
                    + $"by Ratewright {Release.Version}.{Words.AmountsIn(result.Currency)}"
            ),
            E(
                "nav",
                sections.Select(
                    (section, place) => E("a", A("href", $"#{section.Id}"), $"{place + 1}. {section.Title}")
                )
            )
        );
        var parts = sections.Select(section =>
            E("section", A("id", section.Id), E("h2", section.Title), section.Parts)
        );
        var body = E("body", header, E("main", DraftFindings.Banner(result), Report.Failures(result), parts));

        // Nothing in a document that is signed off may be folded away.
        foreach (var folded in body.Descendants("details"))
            folded.SetAttributeValue("open", "");
        return Page(title, body, StyleSheet.Read("model.css"));
    }

    private static IEnumerable<XElement?> Record(RunRecord run) =>
        [
            E(
                "p",
                "The same files and settings give the same tariff. Its id is the hash of its content, "
                    + "so it changes with any figure in it."
            ),
            Report.Inputs(run),
            E("pre", SpecText.Of(run.Study.Spec ?? new StudySpec())),
        ];
}
