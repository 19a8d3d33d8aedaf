using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>A model set against the experience: its maps, other columns, and the latest period.</summary>
internal static class ValidationSection
{
    private const int MostPeriods = 6;

    public static IEnumerable<XElement?> Of(ModelFit model)
    {
        foreach (var part in MapSection.Of(model).Concat(NeutralisedSection.Of(model)))
            yield return part;
        if (model.Checks.Count > 0)
        {
            yield return E("h4", "Actual against expected");
            yield return Note(
                "The 95% intervals reflect random variation alone. Where one excludes 100%, "
                    + "the column has an effect that the model misses."
            );
            yield return Charts(model.Checks.Select(ChartOf));
            yield return Folded("Tables: actual against expected", model.Checks.Select(TableOf));
        }

        if (model.HoldOut is not { } holdOut)
            yield break;
        yield return E("h4", $"Out-of-time test on {holdOut.Period}");
        yield return Note(
            "The whole model was fitted again on the earlier periods alone. "
                + "Trend and IBNR claims affect the ratios of expected to actual, but not the deviance explained."
        );
        yield return TableOf(holdOut);
        var factors = holdOut.Relativities.GroupBy(relativity => (relativity.Peril, relativity.Factor));
        yield return Folded("Charts: relativities by period", Charts(factors.Select(factor => ByPeriod([.. factor]))));
    }

    private static XElement? ChartOf(ColumnCheck check)
    {
        static LevelFigure FigureOf(LevelCheck level)
        {
            double reach = Chart.Normal95 * level.StandardError;
            return new LevelFigure(
                level.Level,
                level.Exposure,
                level.Ratio,
                (Math.Max(0, level.Ratio - reach), level.Ratio + reach)
            );
        }

        var largest = check.Levels.OrderByDescending(level => level.Exposure).Take(LevelChart.MostLevels).ToHashSet();
        string cut = largest.Count < check.Levels.Count ? $", its {largest.Count} largest levels" : "";
        string title = $"By {check.Column} ({(check.InModel ? "in" : "not in")} the model){cut}";
        return LevelChart.Of(
            title,
            check.Column,
            "Actual / expected (%)",
            reference: 1,
            check.Levels.Where(largest.Contains).Select(FigureOf)
        );
    }

    private static XElement? TableOf(ColumnCheck check) =>
        Table(
            $"By {check.Column}",
            check.Levels,
            new("Level", level => level.Level),
            new("Exposure (policy-years)", level => level.Exposure),
            new("Actual", level => level.Actual),
            new("Expected", level => level.Expected),
            new("A/E", level => level.Ratio, CellStyle.Percent),
            new("Standard error", level => level.StandardError, CellStyle.Percent),
            new("A/E of losses", level => level.HasCostRatio ? level.CostRatio : null, CellStyle.Percent)
        );

    private static XElement? TableOf(PeriodHoldOut holdOut) =>
        Table(
            "Results on the holdout period",
            [holdOut],
            new("Exposure (policy-years)", own => own.Exposure),
            new("Claims, expected / actual", own => own.HasClaimsRatio ? own.ClaimsRatio : null, CellStyle.Percent),
            new("Losses, expected / actual", own => own.HasCostRatio ? own.CostRatio : null, CellStyle.Percent),
            new(
                "Frequency deviance explained",
                own => own.HasFrequencyDevianceRemoved ? own.FrequencyDevianceRemoved : null,
                CellStyle.Percent
            ),
            new(
                "Pure premium deviance explained",
                own => own.HasCostDevianceRemoved ? own.CostDevianceRemoved : null,
                CellStyle.Percent
            ),
            new("Gini", own => own.Ranking?.Gini)
        );

    private static XElement? ByPeriod(PeriodRelativity[] relativities)
    {
        var first = relativities[0];
        List<string> levels = [.. relativities.Select(relativity => relativity.Level).Distinct()];
        if (levels.Count > LevelChart.MostLevels)
            return null;
        var chart = new Chart(
            $"{Words.Capital(Words.Peril(first.Peril) + "relativities")} by period: {first.Factor}",
            first.Factor,
            "Relativity"
        )
        {
            Categories = levels,
            Baseline = 1,
        };
        foreach (var period in relativities.GroupBy(relativity => relativity.Period).TakeLast(MostPeriods))
        {
            var points = period.Select(relativity => new Point(
                levels.IndexOf(relativity.Level),
                relativity.Relativity
            ));
            chart.Add(period.Key, Mark.LineAndDots, points.OrderBy(point => point.X));
        }

        return chart.Render();
    }
}
