using System.Xml.Linq;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

internal static class WarningSection
{
    private const int MostExamples = 5;

    public static IEnumerable<XElement?> Of(StudyResult result)
    {
        XElement[] items = [.. Findings.Warnings(result).Select(entry => Item(entry.Steps, entry.Warning))];
        return items.Length == 0 ? [] : [E("ul.warnings", items)];
    }

    private static XElement Item(string steps, Common.V1.Warning warning)
    {
        string examples = warning.Examples.Count > 0 ? $" · {Findings.Examples(warning, MostExamples)}" : "";
        return E("li", warning.Message, " ", E("small", $"{steps} · {warning.Code}{examples}"));
    }
}
