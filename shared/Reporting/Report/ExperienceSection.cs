using System.Xml.Linq;
using Google.Protobuf.Collections;
using Ratewright.Experience.V1;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

internal static class ExperienceSection
{
    public static IEnumerable<XElement?> Of(ExperienceResult? result)
    {
        if (result is null)
            yield break;
        if (result.Scales is { } scales)
        {
            yield return Note(
                $"Next year's premium as an index (100 is the a priori premium), at {Words.Number(scales.Frequency, 3)} claims a year"
                    + $"{(scales.AfterTariff ? " and with the heterogeneity that the tariff leaves" : "")}. A scale is balanced when its mean over all drivers is 100."
            );
            yield return Charts(scales.Tables.Select(HeatMap));
        }

        if (result.Panel is { } panel)
        {
            yield return Charts(
                Linkage("Next year's frequency after one year", panel.AfterOneYear, panel),
                Linkage("Next year's frequency after two years", panel.AfterTwoYears, panel)
            );
            yield return Table(
                $"Back-test on {panel.BackTestPeriod}, best first",
                panel.BackTest,
                new("Rule", row => Words.Rule(row.Rule)),
                new("Deviance", row => row.Deviance),
                new("Deviance removed", row => row.Improvement, CellStyle.Percent),
                new("Actual over expected", row => row.ActualOverExpected, CellStyle.Percent)
            );
            yield return Behind(
                "Tables: linkage and heterogeneity",
                Table("After one year, in claims per year", panel.AfterOneYear, Headings(panel, "Claims")),
                Table("After two years", panel.AfterTwoYears, Headings(panel, "Claims")),
                Table("First year against second", panel.ByYear, Headings(panel, "First year")),
                Table(
                    "Heterogeneity from whole histories",
                    panel.Heterogeneity,
                    "law",
                    "mixing.shape",
                    "mixing.floor_share",
                    "variance",
                    "log_likelihood=Log-likelihood"
                )
            );
        }

        yield return Table(
            "Drivers",
            result.Drivers,
            "name",
            "relativity",
            "credibility%",
            "lower=Lower 2.5%",
            "upper=Upper 97.5%"
        );
        yield return Table(
            "Bühlmann-Straub credibility",
            result.Credibility?.Groups ?? [],
            "group",
            "weight",
            "mean=Own mean",
            "credibility%",
            "premium=Blended"
        );
    }

    private static XElement HeatMap(Scale scale)
    {
        static XElement Cell(double relativity) =>
            E(
                "td.number",
                A(
                    "style",
                    $"background:{(relativity < 1 ? "rgba(33,113,181," : "rgba(217,95,14,")}{Math.Min(0.6, Math.Abs(Math.Log(Math.Max(relativity, 1e-9))) / (relativity < 1 ? 1.2 : 3)):F2})"
                ),
                relativity < 1e4 ? $"{100 * relativity:N0}" : Words.Number(100 * relativity)
            );
        return E(
            "figure",
            E("figcaption", $"Premium index: the {Words.Rule(scale.Rule)} rule"),
            E(
                "div.table",
                E(
                    "table.heat",
                    E(
                        "thead",
                        E(
                            "tr",
                            E("th", "Years"),
                            scale
                                .Cells.Where(cell => cell.Years == 1)
                                .Select(cell => E("th.number", Words.Count(cell.Claims, "claim"))),
                            E("th.number", "Mean")
                        )
                    ),
                    E(
                        "tbody",
                        scale
                            .Cells.GroupBy(cell => cell.Years)
                            .Zip(scale.Balance, (cells, balance) =>
                                E(
                                    "tr",
                                    E("th", $"{cells.Key}"),
                                    cells.Select(cell => Cell(cell.Relativity)),
                                    E(
                                        "td.number",
                                        balance.HasMeanRelativity
                                            ? Words.Number(Math.Round(100 * balance.MeanRelativity, 1))
                                            : "infinite"
                                    )
                                )
                            )
                    )
                )
            )
        );
    }

    private static XElement? Linkage(string title, RepeatedField<Linkage> rows, PanelAnalysis panel)
    {
        // Rules that agree would hide each other, and one that explodes would flatten the rest.
        var chart = new Chart(title, "Claims in the history", "Claims per year")
        {
            Categories = [.. rows.Select((row, i) => i == rows.Count - 1 ? $"{row.Claims}+" : $"{row.Claims}")],
            Baseline = 0,
        };
        chart.Add("Observed", Mark.Bars, rows.Select(row => row.Observed));
        foreach (
            var (i, rule) in panel
                .Rules.Index()
                .DistinctBy(entry => rows.Sum(row => row.Predicted[entry.Index]))
                .Take(6)
        )
            chart.Add(
                Words.Rule(rule),
                Mark.LineAndDots,
                rows.Select(row => row.Predicted[i])
                    .TakeWhile(predicted => predicted <= 3 * rows.Max(row => row.Observed))
            );
        return chart.Render();
    }

    private static Heading<Linkage>[] Headings(PanelAnalysis panel, string claims) =>
        [
            new(claims, row => row.Claims),
            new("Second year", row => row.HasSecondYearClaims ? row.SecondYearClaims : null),
            new("Years on risk", row => row.Exposure),
            new("Observed", row => row.Observed),
            .. panel.Rules.Select((rule, i) => new Heading<Linkage>(Words.Rule(rule), row => row.Predicted[i])),
        ];
}
