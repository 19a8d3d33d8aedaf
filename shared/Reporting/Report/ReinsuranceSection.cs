using System.Xml.Linq;
using Google.Protobuf.Collections;
using Ratewright.Reinsurance.V1;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

internal static class ReinsuranceSection
{
    private static readonly string[] RiskColumns =
    [
        "mean",
        "standard_deviation",
        "value_at_risk",
        "tail_value_at_risk",
    ];

    public static IEnumerable<XElement?> Of(ReinsuranceResult? result, string currency)
    {
        if (result is null)
            yield break;
        var (tower, unit) = (result.Tower, Words.In(currency));
        yield return Charts([
            Curves(
                "Layer loss curves",
                $"A year's payment ({unit})",
                tower?.Layers.Take(7).Select(layer => (layer.Name, layer.Model?.Curve ?? [])) ?? []
            ),
            Curves(
                "What the insurer retains",
                $"A year's retained claims ({unit})",
                [("", tower?.Programme?.RetainedCurve ?? [])]
            ),
            Retentions(tower, unit),
            ExcessRates(result.Accumulations),
            .. result
                .Aggregates.Take(6)
                .Select(total => Curves("A year's total claims", $"Total ({unit})", [("", total.Curve)])),
        ]);
        if (tower is not null)
        {
            string level = Words.Percent(tower.Confidence);
            yield return Table(
                "Layers, per year",
                tower.Layers,
                "name=Layer",
                "attachment",
                "limit",
                "experience.burning_cost",
                "model.pure_premium",
                "model.loaded_premium=Initial premium, loaded",
                "model.rate_on_line%",
                "model.attachment_probability%=Attaches",
                "model.exhaustion_probability%=Exhausts"
            );
            yield return tower.Layers.Any(layer => layer.Model is not null)
                ? Note(
                    "A layer attaches in a year if it pays anything. It exhausts if it pays its yearly maximum or, without one, a whole limit on one loss."
                )
                : null;
            yield return Table(
                $"A year's claims, with risk at {level}{(tower.Programme?.SimulatedYears > 0 ? " (the aggregate terms' effect is simulated)" : "")}",
                new[]
                {
                    (Name: "Gross", Risk: tower.Programme?.Gross),
                    (Name: "Retained", Risk: tower.Programme?.Retained),
                }.Where(row => row.Risk is not null),
                new("Claims", row => row.Name),
                new("Mean", row => row.Risk!.Mean),
                new("Standard deviation", row =>
                    row.Risk!.HasStandardDeviation ? row.Risk.StandardDeviation : "infinite"
                ),
                new("Value at risk", row => row.Risk!.ValueAtRisk),
                new("Tail value at risk", row => row.Risk!.TailValueAtRisk)
            );
            yield return Behind(
                "Tables: layers' risk, years and retentions",
                Table(
                    $"Layers' payments, with risk at {level}",
                    tower.Layers,
                    "name=Layer",
                    "model.initial_premium=Initial pure premium",
                    "model.margin",
                    "model.standard_deviation",
                    "model.value_at_risk",
                    "model.tail_value_at_risk",
                    "experience.losses=Losses seen",
                    "experience.observed_losses"
                ),
                Table(
                    "Observed years",
                    tower.Years,
                    tower.Years.Count > 1 ? ["period", "gross", "ceded", "net"] : ["gross", "ceded", "net"]
                ),
                Table(
                    "Retentions",
                    tower.Retentions,
                    ["retention", "pure_premium", "margin", .. RiskColumns.Select(column => $"retained.{column}")]
                )
            );
        }

        yield return Table(
            "Accumulation treaties, per fatal accident",
            result.Accumulations,
            "name=Treaty",
            "original_premium",
            "excess_premium",
            "standard_deviation",
            "excess_rate%",
            "loaded_rate%",
            "applied_rate%"
        );
        yield return Behind(
            "Tables: partial premiums",
            result.Accumulations.SelectMany(treaty =>
                treaty.Vehicles.Select(vehicle =>
                    Table(
                        $"{treaty.Name}, {vehicle.Seats} seats",
                        vehicle.PartialPremiums,
                        "deaths",
                        "probability%",
                        "original_premium",
                        "excess_premium"
                    )
                )
            )
        );
        yield return Table(
            "A year's total claims",
            result.Aggregates,
            [.. RiskColumns.Select(column => $"risk.{column}")]
        );
    }

    private static XElement? Curves(
        string title,
        string xTitle,
        IEnumerable<(string Name, RepeatedField<Exceedance> Points)> curves
    ) =>
        curves
            .Aggregate(new Chart(title, xTitle, "Chance of more (%)") { LogY = true }, (chart, curve) =>
                chart.Add(
                    curve.Name,
                    Mark.Line,
                    curve
                        .Points.Where(point => point.Probability > 1e-9)
                        .Select(point => new Point(point.Amount, 100 * point.Probability))
                )
            )
            .Render();

    private static XElement? Retentions(LayerPrices? tower, string unit)
    {
        RetentionOption[] options =
        [
            .. (tower?.Retentions ?? [])
                .Where(option => option.Retained is not null)
                .OrderBy(option => option.Retention),
        ];
        return options.Length == 0
            ? null
            : new Chart("Cost against retained risk, by retention", $"Retention ({unit})", $"{unit} per year")
            {
                Categories = [.. options.Select(option => Words.Number(option.Retention))],
                Baseline = 0,
            }
                .Add("Reinsurance premium", Mark.Bars, options.Select(option => option.PurePremium + option.Margin))
                .Add(
                    "Retained value at risk, above the mean",
                    Mark.LineAndDots,
                    options.Select(option => option.Retained.ValueAtRisk - option.Retained.Mean)
                )
                .Render();
    }

    // Treaties that differ only in their occupancy share a curve.
    private static XElement? ExcessRates(IEnumerable<AccumulationPrice> treaties) =>
        treaties
            .SelectMany(
                treaty => treaty.Vehicles,
                (treaty, vehicle) =>
                    (
                        Name: treaty.Vehicles.Count > 1 ? $"{treaty.Name}, {vehicle.Seats} seats" : treaty.Name,
                        vehicle.Curve
                    )
            )
            .GroupBy(entry => entry.Curve, entry => entry.Name)
            .Take(7)
            .Aggregate(
                new Chart(
                    "The excess rate against the number insured",
                    "Insured people in the vehicle",
                    "Excess rate (%)"
                )
                {
                    Baseline = 0,
                },
                (chart, same) =>
                    chart.Add(
                        Words.List(same),
                        same.Key.Count > 12 ? Mark.Line : Mark.LineAndDots,
                        same.Key.Where((_, i) => i < 100 || i % (1 + same.Key.Count / 200) == 0)
                            .Select(point => new Point(point.Insured, 100 * point.ExcessRate))
                    )
            )
            .Render();
}
