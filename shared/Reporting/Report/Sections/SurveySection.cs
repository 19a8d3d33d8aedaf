using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>A model by the 1971 survey's method.</summary>
internal static class SurveySection
{
    private const int ChartedTerms = 2;
    private const int MostSubpopulations = 7;

    /// <param name="unit">Of the fitted risk.</param>
    public static IEnumerable<XElement?> Of(ModelFit model, string unit)
    {
        var frequencies = model.Surveys.Where(fit => fit.Response == Response.Frequency).GroupBy(fit => fit.Peril);
        var effects = frequencies.SelectMany(fits => StrongestEffects([.. fits]));
        var ranges = model.PremiumRanges.GroupBy(range => range.Factor).Select(factor => Ranges(factor, unit));
        yield return Charts(effects.Concat(ranges));
        yield return Table(
            "Expected / actual, before rebalancing",
            model.Balance,
            new("Peril", peril => peril.Peril),
            new("Claims", peril => peril.HasClaimsRatio ? peril.ClaimsRatio : null, CellStyle.Percent),
            new("Losses", peril => peril.HasCostRatio ? peril.CostRatio : null, CellStyle.Percent)
        );
        var onAllPolicies = model.Surveys.Where(fit => fit.Subpopulation.Length == 0);
        yield return Folded(
            "Tables: linear models",
            FitTable(model),
            onAllPolicies.SelectMany(fit => new[] { TestTable(fit), EffectTable(fit) })
        );
    }

    /// <param name="fits">One peril's: on all policies, and then on each subpopulation.</param>
    private static IEnumerable<XElement?> StrongestEffects(SurveyFit[] fits)
    {
        var drawable = fits[0].Terms.Index().Where(term => term.Item.Effects.Count is > 1 and <= LevelChart.MostLevels);
        foreach (var (index, term) in drawable.OrderByDescending(term => term.Item.FStatistic).Take(ChartedTerms))
        {
            List<string> levels = [.. term.Effects.Select(effect => effect.Level)];
            string title = $"Effect of {term.Name} on {Words.Peril(fits[0].Peril)}frequency";
            var chart = new Chart(title, term.Name, "log10(frequency + 1)") { Categories = levels, Baseline = 0 };
            foreach (var fit in fits.Where(fit => fit.Terms[index].Effects.Count > 1).Take(MostSubpopulations))
            {
                var points = fit.Terms[index]
                    .Effects.Select(effect => new Point(levels.IndexOf(effect.Level), effect.Effect));
                chart.Add(fit.Subpopulation.Length > 0 ? fit.Subpopulation : "All policies", Mark.LineAndDots, points);
            }

            yield return chart.Render();
        }
    }

    private static XElement? Ranges(IGrouping<string, PremiumRange> factor, string unit)
    {
        if (factor.Count() > LevelChart.MostLevels)
            return null;
        var chart = new Chart($"Lowest, mean and highest fitted risk by {factor.Key}", factor.Key, unit)
        {
            Categories = [.. factor.Select(range => range.Level)],
            Baseline = 0,
            ClipsIntervals = false,
        };
        return chart
            .Add(
                "",
                Mark.Dots,
                factor.Select((range, place) => new Point(place, range.Mean, (range.Minimum, range.Maximum)))
            )
            .Render();
    }

    private static string NameOf(SurveyFit fit) => Words.Peril(fit.Peril) + Words.Of(fit.Response);

    private static XElement? FitTable(ModelFit model) =>
        Table(
            "Fits",
            model.Surveys,
            new("Peril", fit => fit.Peril),
            new("Response", fit => fit.Response),
            new("Subpopulation", fit => fit.Subpopulation),
            new("Rows", fit => fit.Rows),
            new("Centring term", fit => fit.CentringTerm),
            new("Residual variance", fit => fit.ResidualVariance),
            new("Slope of variance on mean", fit => fit.Variance?.Slope),
            new("Multiplier", fit => fit.Variance?.Multiplier)
        );

    private static XElement? TestTable(SurveyFit fit) =>
        Table(
            $"Conditional F tests: {NameOf(fit)}",
            fit.Terms,
            new("Term", term => term.Name),
            new("F", term => term.HasFStatistic ? term.FStatistic : null),
            new("Degrees of freedom", term => term.DegreesOfFreedom),
            new("p-value", term => term.HasPValue ? term.PValue : null, CellStyle.PValue)
        );

    private static XElement? EffectTable(SurveyFit fit) =>
        Table(
            $"Effects: {NameOf(fit)}",
            fit.Terms.SelectMany(term => term.Effects, (term, effect) => (Term: term.Name, Fit: effect)),
            new("Term", row => row.Term),
            new("Level", row => row.Fit.Level),
            new("Effect", row => row.Fit.Effect),
            new("Standard error", row => row.Fit.StandardError)
        );
}
