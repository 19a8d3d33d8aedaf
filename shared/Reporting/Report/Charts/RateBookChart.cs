using System.Xml.Linq;
using Ratewright.Tariff.V1;

namespace Ratewright.Reporting;

/// <summary>The report's chart of one rating table, for a page of another's making.</summary>
public static class RateBookChart
{
    /// <returns>Markup in which users' text is only text; empty for a table that has no chart.</returns>
    public static string Of(SelectedTable table, string title) =>
        RateBookSection.ChartOf(table, title)?.ToString(SaveOptions.DisableFormatting) ?? "";
}
