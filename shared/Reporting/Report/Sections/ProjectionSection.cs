using System.Xml.Linq;
using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

internal static class ProjectionSection
{
    public static IEnumerable<XElement?> Of(ProjectionResult? result, string currency)
    {
        if (result?.Portfolio is { } projected)
        {
            yield return Charts(
                ByPeriod(projected, "Developed frequency", "Claims per policy-year", own =>
                    own.HasFrequency ? own.Frequency : null
                ),
                ByPeriod(projected, "Developed severity", $"Mean claim ({Words.In(currency)})", own =>
                    own.HasSeverity ? own.Severity : null
                )
            );
            yield return TrendTable(projected.Trends);
            yield return PeriodTable(Caption(projected), projected.Periods);
            yield return Folded(
                "Tables: each peril's own projection and trends",
                projected.Perils.SelectMany(peril =>
                    new[] { PeriodTable(peril.Peril, peril.Periods), TrendTable(peril.Trends) }
                )
            );
        }

        if (result?.ChainLadder is not { } ladder)
            yield break;
        foreach (var part in TriangleSection.Of(ladder, currency))
            yield return part;
    }

    private static XElement? ByPeriod(
        ProjectedPortfolio projected,
        string title,
        string unit,
        Func<ProjectedPeriod, double?> figure
    )
    {
        ProjectedPeriod[] periods = [.. projected.Periods.Where(period => figure(period) is not null)];
        if (periods.Length < 2)
            return null;
        var chart = new Chart(title, "Period", unit)
        {
            Categories = [.. periods.Select(period => period.Period)],
            Baseline = 0,
        };
        return chart.Add("", Mark.LineAndDots, periods.Select(period => figure(period)!.Value)).Render();
    }

    private static XElement? TrendTable(IEnumerable<ObservedTrend> trends) =>
        Table(
            "Annual trends of the developed claims, including any change in the mix of business",
            trends,
            new("Trend", row => row.Kind),
            new("Observed", row => row.Rate, CellStyle.Change),
            new("Lower 95%", row => row.Lower, CellStyle.Change),
            new("Upper 95%", row => row.Upper, CellStyle.Change),
            new("Assumed", row => row.Assumed, CellStyle.Change)
        );

    public static string Caption(ProjectedPortfolio? projected) =>
        projected switch
        {
            { MeanLossDate.Length: > 0 } =>
                $"Losses projected to {projected.MeanLossDate}, the average accident date under the new rates",
            { HasTo: true } => $"Losses projected to {projected.To}",
            _ => "Experience by period",
        };

    private static XElement? PeriodTable(string caption, IList<ProjectedPeriod> periods)
    {
        // A factor that is 1 in every period gets no column.
        Heading<ProjectedPeriod> Factor(string title, Func<ProjectedPeriod, double> factor)
        {
            bool isUsed = periods.Any(period => factor(period) != 1);
            return new(title, row => isUsed ? factor(row) : null);
        }

        bool isProjected = periods.Any(period => period.ProjectedCost != period.RecordedCost);
        bool hasLosses = periods.Any(period => period.ProjectedCost > 0);
        bool isDated = periods is not [{ Period: "0" }];
        return Table(
            caption,
            periods,
            new("Period", row => isDated ? row.Period : null),
            new("Exposure (policy-years)", row => row.HasExposure ? row.Exposure : null),
            new(hasLosses ? "Non-nil claims" : "Claims", row => row.Claims),
            new("Incurred losses", row => hasLosses ? row.RecordedCost : null),
            Factor("Development factor", row => row.Development),
            Factor("IBNR claims factor", row => row.CountFactor),
            Factor("Severity trend factor", row => row.SeverityFactor),
            Factor("Frequency trend factor", row => row.FrequencyFactor),
            new("Projected losses", row => isProjected ? row.ProjectedCost : null, CellStyle.Modelled)
        );
    }
}
