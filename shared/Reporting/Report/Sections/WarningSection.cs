using System.Xml.Linq;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

internal static class WarningSection
{
    private const int MostExamples = 5;

    public static IEnumerable<XElement?> Of(StudyResult result)
    {
        XElement[] Items(WarningRank rank) =>
            [.. Findings.Warnings(result, rank).Select(entry => Item(entry.Steps, entry.Warning))];

        var serious = Items(WarningRank.MayChangePrice);
        var notes = Items(WarningRank.TechnicalNote);
        if (serious.Length > 0)
        {
            yield return Note("These warnings may affect prices. The most serious come first.");
            yield return E("ul.warnings", serious);
        }

        if (notes.Length > 0)
            yield return Folded(Words.Count(notes.Length, "technical note"), E("ul.warnings technical", notes));
    }

    private static XElement Item(string steps, Common.V1.Warning warning)
    {
        string examples = warning.Examples.Count > 0 ? $" · {Findings.Examples(warning, MostExamples)}" : "";
        return E("li", warning.Message, " ", E("small", $"{steps} · {warning.Code}{examples}"));
    }
}
