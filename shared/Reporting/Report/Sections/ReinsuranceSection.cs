using System.Xml.Linq;
using Ratewright.Reinsurance.V1;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

internal static class ReinsuranceSection
{
    public static IEnumerable<XElement?> Of(ReinsuranceResult? result, string currency)
    {
        if (result is null)
            yield break;
        yield return Charts(ReinsuranceCharts.Of(result, Words.In(currency)));
        if (result.Tower is { } tower)
        {
            yield return Prices(tower);
            if (tower.Layers.Any(layer => layer.Model is not null))
                yield return Note(
                    "The attachment probability is the chance that a layer pays anything in a year. The exhaustion "
                        + "probability is the chance that it pays its annual maximum or, if it has none, "
                        + "its full limit on one loss."
                );
            foreach (var part in PriceUncertaintyTables.Of(tower).Concat(SettlementTables.Of(tower)))
                yield return part;
            yield return GrossAndRetained(tower);
            yield return Folded(
                "Tables: layers' risk, years and retentions",
                Payments(tower),
                NumericalErrors(tower),
                Years(tower),
                Retentions(tower)
            );
        }

        yield return Accumulations(result.Accumulations);
        yield return Folded("Tables: partial premiums", result.Accumulations.SelectMany(PartialPremiums));
        yield return Table(
            "Annual aggregate losses",
            result.Aggregates,
            RiskColumns<Aggregate>(total => total.Risk, CellStyle.Figure)
        );
    }

    /// <summary>
    /// A figure that rests on a fitted tail deserves three digits. One from a given distribution is a computation.
    /// </summary>
    public static bool RestsOnFittedTail(LayerPrices tower) =>
        tower.Layers.Any(layer => layer.Model?.Uncertainty is not null)
        || tower.Retentions.Any(option => option.Uncertainty is not null);

    public static CellStyle ModelStyle(LayerPrices tower) =>
        RestsOnFittedTail(tower) ? CellStyle.Modelled : CellStyle.Figure;

    private static XElement? Prices(LayerPrices tower) =>
        Table(
            tower.HasExposureScale
                ? $"Layers, per year at the current exposure, which is {Words.Number(tower.ExposureScale, 3)} times "
                    + "that of the average year observed"
                : "Layers, per year",
            tower.Layers,
            new Heading<LayerPrice>("Layer", layer => layer.Name),
            new("Attachment", layer => layer.Attachment),
            new("Limit", layer => layer.HasLimit ? layer.Limit : null),
            new("Burning cost", layer => layer.Experience?.BurningCost),
            new("Pure premium", layer => layer.Model?.PurePremium, ModelStyle(tower)),
            new("Initial premium, loaded", layer => layer.Model?.LoadedPremium, ModelStyle(tower)),
            new(
                "Rate on line",
                layer => layer.Model is { HasRateOnLine: true } model ? model.RateOnLine : null,
                CellStyle.Percent
            ),
            new("Attachment probability", layer => layer.Model?.AttachmentProbability, CellStyle.Percent),
            new(
                "Exhaustion probability",
                layer => layer.Model is { HasExhaustionProbability: true } model ? model.ExhaustionProbability : null,
                CellStyle.Percent
            )
        );

    private static XElement? GrossAndRetained(LayerPrices tower)
    {
        if (tower.Programme is not { } programme)
            return null;
        string method = programme.SimulatedYears > 0 ? " (the aggregate terms' effect is simulated)" : "";
        (string Name, Risk? Risk)[] rows = [("Gross", programme.Gross), ("Net", programme.Retained)];
        return Table(
            $"Annual aggregate losses, with risk measures at {Words.Percent(tower.Confidence)}{method}",
            rows.Where(row => row.Risk is not null),
            [
                new("Losses", row => row.Name),
                .. RiskColumns<(string Name, Risk? Risk)>(row => row.Risk, ModelStyle(tower)),
            ]
        );
    }

    private static XElement? Payments(LayerPrices tower) =>
        Table(
            $"Annual losses to each layer, with risk measures at {Words.Percent(tower.Confidence)}",
            tower.Layers,
            new Heading<LayerPrice>("Layer", layer => layer.Name),
            new("Initial pure premium", layer => layer.Model?.InitialPremium, ModelStyle(tower)),
            new("Margin", layer => layer.Model?.Margin, ModelStyle(tower)),
            new(
                "Standard deviation",
                layer => layer.Model is { HasStandardDeviation: true } model ? model.StandardDeviation : null,
                ModelStyle(tower)
            ),
            new("Value at risk", layer => layer.Model?.ValueAtRisk, ModelStyle(tower)),
            new("Tail value at risk", layer => layer.Model?.TailValueAtRisk, ModelStyle(tower)),
            new("Claims to the layer", layer => layer.Experience?.Losses),
            new("Observed losses to the layer", layer => layer.Experience?.ObservedLosses)
        );

    private static XElement? NumericalErrors(LayerPrices tower)
    {
        (string Name, NumericalError? Error)[] rows =
        [
            .. tower.Layers.Select(layer => ($"Layer '{layer.Name}'", layer.Model?.NumericalError)),
            ("Gross losses", tower.Programme?.GrossNumericalError),
            ("Net losses", tower.Programme?.RetainedNumericalError),
        ];
        return Table(
            "Estimated numerical error of the figures",
            rows.Where(row => row.Error is not null),
            new Heading<(string Name, NumericalError? Error)>("Of", row => row.Name),
            new("Mean", row => row.Error?.Mean, CellStyle.Modelled),
            new("Standard deviation", row => row.Error?.StandardDeviation, CellStyle.Modelled),
            new("Value at risk", row => row.Error?.ValueAtRisk, CellStyle.Modelled),
            new("Tail value at risk", row => row.Error?.TailValueAtRisk, CellStyle.Modelled)
        );
    }

    private static XElement? Years(LayerPrices tower) =>
        Table(
            tower.HasExposureScale ? "Observed years, at the current exposure" : "Observed years",
            tower.Years,
            new Heading<ProgrammeYear>("Period", year => tower.Years.Count > 1 ? year.Period : null, CellStyle.Period),
            new("Gross", year => year.Gross),
            new("Ceded", year => year.Ceded),
            new("Net", year => year.Net),
            new("Exposure factor", year => year.HasExposureScale ? year.ExposureScale : null)
        );

    private static XElement? Retentions(LayerPrices tower) =>
        Table(
            "Alternative retentions, with the risk measures of the net losses",
            tower.Retentions,
            [
                new("Retention", option => option.Retention),
                new("Pure premium", option => option.PurePremium, ModelStyle(tower)),
                new("95% interval", option => PriceUncertaintyTables.Span(option.Uncertainty?.PurePremium)),
                new("Range over nearby thresholds", option =>
                    PriceUncertaintyTables.Span(option.Uncertainty?.OverThresholds)
                ),
                new("Margin", option => option.Margin, ModelStyle(tower)),
                .. RiskColumns<RetentionOption>(option => option.Retained, ModelStyle(tower)),
            ]
        );

    private static XElement? Accumulations(IEnumerable<AccumulationPrice> treaties) =>
        Table(
            "Accumulation treaties, per fatal accident",
            treaties,
            new Heading<AccumulationPrice>("Treaty", treaty => treaty.Name),
            new("Original premium", treaty => treaty.OriginalPremium),
            new("Excess premium", treaty => treaty.ExcessPremium),
            new("Standard deviation", treaty => treaty.StandardDeviation),
            new("Excess rate", treaty => treaty.ExcessRate, CellStyle.Percent),
            new("Loaded rate", treaty => treaty.LoadedRate, CellStyle.Percent),
            new("Applied rate", treaty => treaty.AppliedRate, CellStyle.Percent)
        );

    private static IEnumerable<XElement?> PartialPremiums(AccumulationPrice treaty) =>
        treaty.Vehicles.Select(vehicle =>
            Table(
                $"{treaty.Name}, {vehicle.Seats} seats",
                vehicle.PartialPremiums,
                new Heading<PartialPremium>("Deaths", row => row.Deaths),
                new("Probability", row => row.Probability, CellStyle.Percent),
                new("Original premium", row => row.OriginalPremium),
                new("Excess premium", row => row.ExcessPremium)
            )
        );

    private static Heading<T>[] RiskColumns<T>(Func<T, Risk?> risk, CellStyle style) =>
        [
            new("Mean", row => risk(row)?.Mean, style),
            new("Standard deviation", row => risk(row) is { } known ? Deviation(known) : null, style),
            new("Value at risk", row => risk(row)?.ValueAtRisk, style),
            new("Tail value at risk", row => risk(row)?.TailValueAtRisk, style),
        ];

    private static object Deviation(Risk risk) => risk.HasStandardDeviation ? risk.StandardDeviation : "infinite";
}
