using System.Xml.Linq;
using Ratewright.Reinsurance.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>What index clauses do to the layers' terms, when the layers pay, and what that is worth today.</summary>
internal static class SettlementTables
{
    public static IEnumerable<XElement?> Of(LayerPrices tower)
    {
        var style = ReinsuranceSection.ModelStyle(tower);
        yield return IndexedTerms(tower);
        if (PresentValues(tower, style) is { } presentValues)
        {
            yield return presentValues;
            yield return Note(
                "A layer pays nothing until the payments on a claim pass its attachment. "
                    + "The pro rata figure assumes instead that it shares in every payment from the first."
            );
        }

        yield return Folded("Table: layers' payments by year", Payments(tower, style));
    }

    private static XElement? IndexedTerms(LayerPrices tower) =>
        Table(
            "Indexed terms at settlement",
            tower.Layers.Where(layer => layer.Indexed is not null),
            new Heading<LayerPrice>("Layer", layer => layer.Name),
            new("Index factor", layer => layer.Indexed.Factor),
            new("Attachment", layer => layer.Indexed.Attachment),
            new("Limit", layer => layer.Indexed.HasLimit ? layer.Indexed.Limit : null)
        );

    private static XElement? PresentValues(LayerPrices tower, CellStyle style) =>
        Table(
            "Present values of a year's payments",
            tower.Layers.Where(layer =>
                (layer.Model?.Settlement ?? layer.Experience?.Settlement) is { HasPresentValue: true }
            ),
            new Heading<LayerPrice>("Layer", layer => layer.Name),
            new("Of the pure premium", layer => layer.Model?.Settlement.PresentValue, style),
            new("The same, paid pro rata", layer => layer.Model?.Settlement.ProRataPresentValue, style),
            new("Of the burning cost", layer => layer.Experience?.Settlement.PresentValue)
        );

    private static XElement? Payments(LayerPrices tower, CellStyle style)
    {
        var rows =
            from layer in tower.Layers
            let years = (layer.Model?.Settlement ?? layer.Experience?.Settlement)?.Payments.Count ?? 0
            from earlier in Enumerable.Range(0, years)
            select new PaymentRow(
                layer.Name,
                earlier + 1,
                layer.Model?.Settlement.Payments[earlier],
                layer.Experience?.Settlement.Payments[earlier]
            );
        return Table(
            "Payments on one year's claims",
            rows,
            new Heading<PaymentRow>("Layer", row => row.Layer),
            new("At the end of year", row => row.Year),
            new("Modelled", row => row.Modelled, style),
            new("On the observed claims", row => row.Observed)
        );
    }

    private sealed record PaymentRow(string Layer, int Year, double? Modelled, double? Observed);
}
