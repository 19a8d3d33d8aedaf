using System.Xml.Linq;
using Ratewright.Reinsurance.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>How sure the layers' prices are that rest on a fitted tail.</summary>
internal static class PriceUncertaintyTables
{
    public static IEnumerable<XElement?> Of(LayerPrices tower)
    {
        LayerPrice[] layers = [.. tower.Layers.Where(layer => layer.Model?.Uncertainty is not null)];
        if (layers.Length == 0)
            yield break;

        string level = Words.Share(layers[0].Model.Uncertainty.Level);
        yield return Table(
            "Uncertainty of the layers' prices",
            layers,
            new Heading<LayerPrice>("Layer", layer => layer.Name),
            new("Pure premium", layer => layer.Model.PurePremium, CellStyle.Modelled),
            new($"{level} interval", layer => Span(layer.Model.Uncertainty.PurePremium)),
            new("Range over nearby thresholds", layer => Span(layer.Model.Uncertainty.OverThresholds)),
            new("Initial premium, loaded", layer => Span(layer.Model.Uncertainty.LoadedPremium))
        );
        yield return Note(
            "The interval allows for sampling error in the number of claims and in the tail's parameters. It assumes "
                + "that the tail's distribution and threshold are right. "
                + "The nearby thresholds leave from half to twice as many claims in the tail."
        );
        yield return Folded("Table: prices by the tail's threshold", ByThreshold(layers));
    }

    /// <summary>A range in words, to the three digits that it deserves.</summary>
    public static string? Span(PriceRange? range) =>
        range switch
        {
            null => null,
            { HasUpper: true } => $"{Words.About(range.Lower, "")} to {Words.About(range.Upper, "")}",
            _ => $"{Words.About(range.Lower, "")} or more",
        };

    private static XElement? ByThreshold(LayerPrice[] layers) =>
        Table(
            "Pure premiums with the tail fitted at other thresholds",
            layers.SelectMany(layer =>
                layer.Model.Uncertainty.Thresholds.Select(trial => (Layer: layer.Name, Trial: trial))
            ),
            new Heading<(string Layer, ThresholdPrice Trial)>("Layer", row => row.Layer),
            new("Threshold", row => row.Trial.Threshold),
            new("Claims above", row => row.Trial.Claims),
            new("Shape", row => row.Trial.Shape, CellStyle.Modelled),
            new(
                "Pure premium",
                row => row.Trial.HasPurePremium ? row.Trial.PurePremium : "infinite",
                CellStyle.Modelled
            )
        );
}
