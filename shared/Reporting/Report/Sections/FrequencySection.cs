using System.Xml.Linq;
using Google.Protobuf.Collections;
using Ratewright.Common.V1;
using Ratewright.Frequency.V1;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The report's section on claim count distributions.</summary>
internal static class FrequencySection
{
    private const int MostCharts = 12;
    private const int MostClassesInChart = 9;
    private const int MostSegmentsInChart = 100;

    // The logarithmic axis starts a little below one policy.
    private const double FewestPoliciesShown = 0.3;

    public static IEnumerable<XElement?> Of(FrequencyResult? result)
    {
        if (result is null)
            yield break;
        CountLawFits[] all = [.. result.Tables.Prepend(result.Portfolio).OfType<CountLawFits>()];
        if (all.Length > 0)
            yield return Note(
                "The bars are the policies observed with each number of claims, and the lines are the fitted "
                    + "distributions. A heavier tail than the Poisson's shows that drivers differ in risk."
            );
        yield return Charts(all.Take(MostCharts).Select(CountsChart).Append(SegmentsChart(result.Segments)));
        foreach (var fits in all)
        {
            // A single ranking stands in the open, and several are folded away.
            var ranking = Ranking($"Maximum likelihood fits, best first: {fits.Name}", fits.Laws);
            yield return all.Length == 1 ? ranking : null;
            yield return Folded(
                $"Tables: {fits.Name}",
                all.Length == 1 ? null : ranking,
                ObservedAndExpected(fits),
                Ranking("Method of moments fits", fits.MomentFits)
            );
        }

        yield return Folded("Tables: segments", SegmentsTable(result.Segments));
        foreach (var table in result.Probabilities)
            yield return Probabilities(table);
    }

    private static XElement? Ranking(string caption, IEnumerable<CountLawFit> laws) =>
        Table(
            caption,
            laws,
            new("Distribution", fit => fit.Law),
            new("Frequency", fit => fit.Frequency),
            new("Shape", fit => fit.Mixing.HasShape ? fit.Mixing.Shape : null),
            new("Floor share", fit => fit.Mixing.HasFloorShare ? fit.Mixing.FloorShare : null),
            new("Log-likelihood", fit => fit.LogLikelihood, CellStyle.Statistic),
            new("AIC", fit => fit.Aic, CellStyle.Statistic),
            new("BIC", fit => fit.Bic, CellStyle.Statistic),
            new("Chi-square", fit => fit.ChiSquare?.Statistic, CellStyle.Statistic),
            new("p-value", fit => fit.ChiSquare?.PValue, CellStyle.PValue),
            new("Boundary fit", fit => fit.OnBoundary)
        );

    private static XElement? ObservedAndExpected(CountLawFits fits) =>
        Table(
            "Observed and expected policies",
            Enumerable.Range(0, fits.Observed.Count),
            [
                new("Claims", claims => Label(fits, claims)),
                new("Observed", claims => fits.Observed[claims]),
                .. fits.Laws.Select(law => new Heading<int>(Title(law), claims => law.Expected[claims])),
                .. fits.Depoid.Select(rule => new Heading<int>($"Depoid ({rule.Name})", claims =>
                    rule.Expected[claims]
                )),
            ]
        );

    private static XElement? SegmentsTable(IEnumerable<CountLawFits> segments) =>
        Table(
            "The best distribution in each segment",
            segments,
            new("Segment", fits => fits.Name),
            new("Exposure (policy-years)", fits => fits.Exposure),
            new("Claims", fits => fits.Claims),
            new("Frequency", fits => fits.Laws[0].Frequency),
            new("Best distribution", fits => fits.Laws[0].Law),
            new("Variance of the risk factor", fits => fits.Laws[0].Variance)
        );

    private static XElement? Probabilities(CountProbabilities table) =>
        Table(
            $"Probabilities {table.Name}",
            table.Rows,
            new("Claims", row => row.Claims),
            new("Probability", row => row.Probability, CellStyle.Percent),
            new("Probability of at least that many", row => row.ProbabilityOrMore, CellStyle.Percent),
            new("Vehicles", row => row.Vehicles),
            new("Vehicles with at least that many", row => row.VehiclesOrMore),
            new("Their mean number of claims", row => row.HasMeanOrMore ? row.MeanOrMore : null)
        );

    private static XElement? CountsChart(CountLawFits fits)
    {
        int mostClaimsSeen = fits.Observed.ToList().FindLastIndex(rows => rows > 0);
        int shown = Math.Min(MostClassesInChart, mostClaimsSeen + 1);
        var chart = new Chart($"Observed and fitted claim counts: {fits.Name}", "Claims", "Policies")
        {
            Categories = [.. Enumerable.Range(0, shown).Select(claims => Label(fits, claims))],
            LogY = true,
            Baseline = FewestPoliciesShown,
        };
        chart.Add("Observed", Mark.Bars, fits.Observed.Take(shown));

        // The two best distributions, unless they are a simpler one, and Poisson to compare them with.
        static bool IsDrawn(CountLawFit fit, int rank) =>
            (rank < 2 && !fit.OnBoundary) || fit.Law == Common.V1.CountLaw.Poisson;
        foreach (var law in fits.Laws.Where(IsDrawn))
        {
            var expected = law.Expected.Take(shown).TakeWhile(rows => rows >= FewestPoliciesShown);
            chart.Add(Title(law), Mark.LineAndDots, expected);
        }

        return chart.Render();
    }

    private static XElement? SegmentsChart(RepeatedField<CountLawFits> segments)
    {
        if (segments.Count is 0 or > MostSegmentsInChart)
            return null;
        var chart = new Chart("Frequency by segment, with 95% intervals", "Segment", "Claim frequency")
        {
            Categories = [.. segments.Select(fits => fits.Name)],
            Baseline = 0,
            Backdrop = ("Exposure", [.. segments.Select(fits => fits.Exposure)]),
        };
        chart.Add("", Mark.Dots, segments.Select((fits, place) => WithInterval(place, fits.Laws[0].Parameters[0])));
        return chart.Render();
    }

    private static Point WithInterval(int place, Estimate estimate)
    {
        double margin = Chart.Normal95 * estimate.StandardError;
        return new Point(place, estimate.Value, (Math.Max(0, estimate.Value - margin), estimate.Value + margin));
    }

    private static string Title(CountLawFit fit) => Words.Capital(Words.Of(fit.Law));

    private static string Label(CountLawFits fits, int claims) =>
        claims == fits.Observed.Count - 1 ? $"{claims}+" : $"{claims}";
}
