using System.Xml.Linq;
using Ratewright.Reinsurance.V1;
using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>The charts of the report's reinsurance section.</summary>
internal static class ReinsuranceCharts
{
    private const int MostSeries = 7;
    private const int MostAggregates = 6;
    private const double SmallestChanceDrawn = 1e-9;

    public static IEnumerable<XElement?> Of(ReinsuranceResult result, string unit)
    {
        if (result.Tower is { } tower)
        {
            var layers = CurveChart("Layer loss curves", $"Annual loss to the layer ({unit})");
            foreach (var layer in tower.Layers.Take(MostSeries))
                layers.Add(layer.Name, Mark.Line, InPerCent(layer.Model?.Curve ?? []));
            yield return layers.Render();

            yield return CurveChart("Net retained losses", $"Annual net losses ({unit})")
                .Add("", Mark.Line, InPerCent(tower.Programme?.RetainedCurve ?? []))
                .Render();
            yield return Thresholds(tower, unit);
            yield return Retentions(tower, unit);
        }

        yield return ExcessRates(result.Accumulations);
        foreach (var total in result.Aggregates.Take(MostAggregates))
            yield return CurveChart("Annual aggregate losses", $"Total ({unit})")
                .Add("", Mark.Line, InPerCent(total.Curve))
                .Render();
    }

    private static Chart CurveChart(string title, string xTitle) =>
        new(title, xTitle, "Exceedance (%)") { LogY = true };

    private static IEnumerable<Point> InPerCent(IEnumerable<Exceedance> curve) =>
        curve
            .Where(point => point.Probability > SmallestChanceDrawn)
            .Select(point => new Point(point.Amount, 100 * point.Probability));

    private static XElement? Thresholds(LayerPrices tower, string unit)
    {
        var chart = new Chart(
            "Layers' prices, by the tail's threshold",
            $"Threshold ({unit})",
            $"Pure premium ({unit})"
        )
        {
            Baseline = 0,
        };
        foreach (var layer in tower.Layers.Take(MostSeries))
        {
            var trials = layer.Model?.Uncertainty?.Thresholds.Where(trial => trial.HasPurePremium) ?? [];
            chart.Add(
                layer.Name,
                Mark.LineAndDots,
                trials.Select(trial => new Point(trial.Threshold, trial.PurePremium))
            );
        }

        return chart.Render();
    }

    private static XElement? Retentions(LayerPrices tower, string unit)
    {
        RetentionOption[] options =
        [
            .. tower.Retentions.Where(option => option.Retained is not null).OrderBy(option => option.Retention),
        ];
        if (options.Length == 0)
            return null;

        var chart = new Chart("Cost against retained risk, by retention", $"Retention ({unit})", $"{unit} per year")
        {
            Categories = [.. options.Select(option => Words.Number(option.Retention))],
            Baseline = 0,
        };
        var premiums = options.Select(option => option.PurePremium + option.Margin);
        var risks = options.Select(option => option.Retained.ValueAtRisk - option.Retained.Mean);
        chart.Add("Reinsurance premium", Mark.Bars, premiums);
        chart.Add("Retained value at risk, above the mean", Mark.LineAndDots, risks);
        return chart.Render();
    }

    private static XElement? ExcessRates(IEnumerable<AccumulationPrice> treaties)
    {
        var chart = new Chart(
            "The excess rate against the number insured",
            "Insured people in the vehicle",
            "Excess rate (%)"
        )
        {
            Baseline = 0,
        };

        // Treaties that differ only in their occupancy share a curve.
        var namesByCurve =
            from treaty in treaties
            from vehicle in treaty.Vehicles
            let name = treaty.Vehicles.Count > 1 ? $"{treaty.Name}, {vehicle.Seats} seats" : treaty.Name
            group name by vehicle.Curve;
        foreach (var names in namesByCurve.Take(MostSeries))
        {
            var curve = names.Key;

            // A ferry's curve keeps its first points, where it bends, and a sample of the rest.
            const int FirstPoints = 100;
            const int SampledPoints = 200;
            const int MostDots = 12;
            int stride = 1 + curve.Count / SampledPoints;
            var points = curve
                .Where((_, i) => i < FirstPoints || i % stride == 0)
                .Select(point => new Point(point.Insured, 100 * point.ExcessRate));
            chart.Add(Words.List(names), curve.Count > MostDots ? Mark.Line : Mark.LineAndDots, points);
        }

        return chart.Render();
    }
}
