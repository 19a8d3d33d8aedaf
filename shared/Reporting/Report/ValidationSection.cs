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
                "The intervals are those of chance alone. "
                    + "Where one misses 100%, the column tells something that the model does not."
            );
            yield return Charts(model.Checks.Select(ChartOf));
            yield return Behind("Tables: actual against expected", model.Checks.Select(TableOf));
        }

        if (model.HoldOut is not { } holdOut)
            yield break;
        yield return E("h4", $"Holding out {holdOut.Period}");
        yield return Note(
            "The model was fitted again, with all its choices, on the earlier periods alone. "
                + "Trend and late claims show in its level; the deviance removed is net of them."
        );
        yield return TableOf(holdOut);
        var factors = holdOut.Relativities.GroupBy(relativity => (relativity.Peril, relativity.Factor));
        yield return Behind("Charts: relativities by period", Charts(factors.Select(factor => ByPeriod([.. factor]))));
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
            "Actual over expected (%)",
            reference: 1,
            check.Levels.Where(largest.Contains).Select(FigureOf)
        );
    }

    private static XElement? TableOf(ColumnCheck check) =>
        Table(
            $"By {check.Column}",
            check.Levels,
            new("Level", level => level.Level),
            new("Years", level => level.Exposure),
            new("Actual", level => level.Actual),
            new("Expected", level => level.Expected),
            new("Ratio", level => level.Ratio, CellStyle.Percent),
            new("Its standard error", level => level.StandardError, CellStyle.Percent),
            new("Ratio of the cost", level => level.HasCostRatio ? level.CostRatio : null, CellStyle.Percent)
        );

    private static XElement? TableOf(PeriodHoldOut holdOut) =>
        Table(
            "On the period held out",
            [holdOut],
            new("Years", own => own.Exposure),
            new(
                "Claims, predicted over observed",
                own => own.HasClaimsRatio ? own.ClaimsRatio : null,
                CellStyle.Percent
            ),
            new("Cost, predicted over observed", own => own.HasCostRatio ? own.CostRatio : null, CellStyle.Percent),
            new(
                "Frequency deviance removed",
                own => own.HasFrequencyDevianceRemoved ? own.FrequencyDevianceRemoved : null,
                CellStyle.Percent
            ),
            new(
                "Cost deviance removed",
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
            $"{Words.Capital(Report.Peril(first.Peril) + "relativities")} by period: {first.Factor}",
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
