using System.Xml.Linq;
using Google.Protobuf.Collections;
using Ratewright.Experience.V1;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The report's section on experience rating and credibility.</summary>
internal static class ExperienceSection
{
    private const int MostRulesInChart = 6;

    // A rule's line ends where it passes this multiple of the highest observed frequency.
    private const double HighestShownMultiple = 3;

    public static IEnumerable<XElement?> Of(ExperienceResult? result)
    {
        if (result is null)
            yield break;
        if (result.Scales is { } scales)
        {
            yield return Introduction(scales);
            yield return Charts(scales.Tables.Select(HeatMap));
        }

        if (result.Panel is { } panel)
        {
            yield return Charts(
                LinkageChart("Next year's frequency after one year", panel.AfterOneYear, panel),
                LinkageChart("Next year's frequency after two years", panel.AfterTwoYears, panel)
            );
            yield return BackTest(panel);
            yield return Folded(
                "Tables: frequency by claim history, and heterogeneity",
                Table(
                    "Next year's frequency, by the claims of one year",
                    panel.AfterOneYear,
                    LinkageColumns(panel, "Claims")
                ),
                Table(
                    "Next year's frequency, by the claims of two years",
                    panel.AfterTwoYears,
                    LinkageColumns(panel, "Claims")
                ),
                Table(
                    "Next year's frequency, by the claims of each of two years",
                    panel.ByYear,
                    LinkageColumns(panel, "First year")
                ),
                Heterogeneity(panel)
            );
        }

        yield return Drivers(result.Drivers);
        if (result.Credibility is { } blend)
        {
            yield return Variances(blend);
            yield return Parents(blend);
            yield return Groups(blend);
        }
    }

    private static XElement Introduction(Scales scales)
    {
        string afterTariff = scales.AfterTariff
            ? " and with the heterogeneity that remains after the tariff's factors"
            : "";
        return Note(
            "The tables give next year's premium as an index, where 100 is the a priori premium, at a frequency of "
                + $"{Words.Number(scales.Frequency, 3)}{afterTariff}. A scale is balanced when its "
                + "mean over all drivers is 100."
        );
    }

    private static XElement HeatMap(Scale scale)
    {
        var years = scale.Cells.GroupBy(cell => cell.Years).ToArray();
        var claims = years[0].Select(cell => E("th.number", Words.Count(cell.Claims, "claim")));
        var head = E("thead", E("tr", E("th", "Years"), claims, E("th.number", "Mean")));
        var body = E("tbody", years.Zip(scale.Balance, HeatRow));
        var caption = E("figcaption", $"Premium index: the {Words.Rule(scale.Rule)} rule");
        return E("figure", caption, E("div.table", E("table.heat", head, body)));
    }

    private static XElement HeatRow(IEnumerable<ScaleCell> cells, YearBalance balance)
    {
        string mean = balance.HasMeanRelativity
            ? Words.Number(Math.Round(100 * balance.MeanRelativity, 1))
            : "infinite";
        return E("tr", E("th", $"{balance.Years}"), cells.Select(HeatCell), E("td.number", mean));
    }

    /// <summary>Blue for a discount and orange for a surcharge, deeper with the logarithm of the relativity.</summary>
    private static XElement HeatCell(ScaleCell cell)
    {
        const double Deepest = 0.6;
        bool isDiscount = cell.Relativity < 1;
        string colour = isDiscount ? "33,113,181" : "217,95,14";
        double logAtFullDepth = isDiscount ? 1.2 : 3;
        double opacity = Math.Min(Deepest, Math.Abs(Math.Log(cell.Relativity)) / logAtFullDepth);
        double index = 100 * cell.Relativity;
        string text = index < 1e6 ? $"{index:N0}" : Words.Number(index);
        return E("td.number", A("style", $"background:rgba({colour},{opacity:F2})"), text);
    }

    private static XElement? LinkageChart(string title, RepeatedField<Linkage> rows, PanelAnalysis panel)
    {
        var chart = new Chart(title, "Claims in the history", "Claim frequency")
        {
            Categories = [.. rows.Select((row, i) => i == rows.Count - 1 ? $"{row.Claims}+" : $"{row.Claims}")],
            Baseline = 0,
        };
        chart.Add("Observed", Mark.Bars, rows.Select(row => row.Observed));

        // Rules that agree would hide each other, and one that explodes would flatten the rest.
        var distinctRules = panel.Rules.Index().DistinctBy(rule => rows.Sum(row => row.Predicted[rule.Index]));
        double ceiling = HighestShownMultiple * rows.Select(row => row.Observed).DefaultIfEmpty().Max();
        foreach (var (index, rule) in distinctRules.Take(MostRulesInChart))
        {
            var predicted = rows.Select(row => row.Predicted[index]);
            chart.Add(Words.Rule(rule), Mark.LineAndDots, predicted.TakeWhile(frequency => frequency <= ceiling));
        }

        return chart.Render();
    }

    private static Heading<Linkage>[] LinkageColumns(PanelAnalysis panel, string claimsTitle) =>
        [
            new(claimsTitle, row => row.Claims),
            new("Second year", row => row.HasSecondYearClaims ? row.SecondYearClaims : null),
            new("Exposure (policy-years)", row => row.Exposure),
            new("Observed", row => row.Observed),
            .. panel.Rules.Select((rule, i) => new Heading<Linkage>(Words.Rule(rule), row => row.Predicted[i])),
        ];

    private static XElement? BackTest(PanelAnalysis panel) =>
        Table(
            $"Back-test on {panel.BackTestPeriod}, best first",
            panel.BackTest,
            new("Rule", row => Words.Rule(row.Rule)),
            new("Deviance", row => row.Deviance, CellStyle.Statistic),
            new("Deviance explained", row => row.Improvement, CellStyle.Percent),
            new("Actual / expected", row => row.ActualOverExpected, CellStyle.Percent)
        );

    private static XElement? Heterogeneity(PanelAnalysis panel) =>
        Table(
            "Heterogeneity, estimated from each policy's whole history",
            panel.Heterogeneity,
            new("Distribution", row => row.Law),
            new("Shape", row => row.Mixing.HasShape ? row.Mixing.Shape : null),
            new("Floor share", row => row.Mixing.HasFloorShare ? row.Mixing.FloorShare : null),
            new("Variance", row => row.Variance),
            new("Log-likelihood", row => row.LogLikelihood, CellStyle.Statistic)
        );

    private static XElement? Drivers(IEnumerable<DriverRating> drivers) =>
        Table(
            "Drivers",
            drivers,
            new("Name", row => row.Name),
            new("Relativity", row => row.Relativity),
            new("Credibility", row => row.Credibility, CellStyle.Percent),
            new("Lower 95%", row => row.HasLower ? row.Lower : null),
            new("Upper 95%", row => row.HasUpper ? row.Upper : null)
        );

    private static XElement? Variances(Credibility blend) =>
        Table<Credibility>(
            "Credibility: the collective mean and the variances",
            [blend],
            new("Collective mean", row => row.CollectiveMean),
            new("Between parents", row => row.HasBetweenParentsVariance ? row.BetweenParentsVariance : null),
            new("Between groups", row => row.BetweenVariance),
            new("Within groups, per unit of weight", row => row.WithinVariance)
        );

    private static XElement? Parents(Credibility blend) =>
        Table(
            "Parents, credibility-weighted with the collective mean",
            blend.Parents,
            new("Parent", row => row.Parent),
            new("Mean of its groups", row => row.Mean),
            new("Credibility", row => row.Credibility, CellStyle.Percent),
            new("Credibility estimate", row => row.Premium)
        );

    private static XElement? Groups(Credibility blend) =>
        Table(
            blend.Parents.Count > 0 ? "Groups, credibility-weighted with their parents" : "Bühlmann-Straub credibility",
            blend.Groups,
            new("Parent", row => row.Parent),
            new("Group", row => row.Group),
            new("Weight", row => row.Weight),
            new("Observed mean", row => row.Mean),
            new("Credibility", row => row.Credibility, CellStyle.Percent),
            new("Credibility estimate", row => row.Premium)
        );
}
