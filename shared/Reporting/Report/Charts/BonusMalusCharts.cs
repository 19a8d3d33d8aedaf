using System.Xml.Linq;
using Ratewright.BonusMalus.V1;

namespace Ratewright.Reporting;

/// <summary>The charts of one bonus-malus system.</summary>
internal sealed class BonusMalusCharts(SystemAnalysis system, Hunger? hunger)
{
    private const int MostBars = 40;

    // A cumulative share is drawn until it reaches this.
    private const double NearlyAll = 0.9999;

    // By class, from the state with the most clean years behind it to the one with none.
    private readonly ILookup<string, HungerState> _states = (hunger?.States ?? []).ToLookup(state => state.ClassName);

    /// <summary>A scale with too many classes for bars is drawn as lines over the premium level.</summary>
    private bool IsLong => system.Classes.Count > MostBars;

    public XElement? All(string currency) => Html.Charts(Retentions(currency), Shares(), Path(), Relativities());

    private XElement? Retentions(string currency)
    {
        if (hunger is null)
            return null;
        var chart = ByClass("Retentions by class", $"Retention ({Words.In(currency)})");
        Add(chart, "No claim-free year", Mark.Bars, entry => _states[entry.Name].Last().Retention);
        Add(chart, "Most claim-free years", Mark.Dots, entry =>
            _states[entry.Name].Count() > 1 ? _states[entry.Name].First().Retention : null
        );
        return chart.Render();
    }

    private XElement? Shares()
    {
        double ReportingAll(ClassAnalysis entry) =>
            hunger is null ? entry.DriverShare : _states[entry.Name].Sum(state => state.ShareReportingAll);
        double WithHunger(ClassAnalysis entry) => _states[entry.Name].Sum(state => state.ShareOptimal);

        var chart = ByClass("Stationary shares", IsLong ? "Drivers at or below (%)" : "Drivers (%)");
        Add(chart, "Reporting every accident", Mark.Bars, entry => 100 * ShownShare(entry, ReportingAll));
        if (hunger is not null)
            Add(chart, "With hunger for bonus", Mark.Bars, entry => 100 * ShownShare(entry, WithHunger));
        return chart.Render();
    }

    /// <summary>A long scale's shares are too thin to see one by one, so they are added up.</summary>
    private double? ShownShare(ClassAnalysis entry, Func<ClassAnalysis, double> share)
    {
        if (!IsLong)
            return share(entry);
        double below = system.Classes.Where(other => other.Level < entry.Level).Sum(other => other.DriverShare);
        return below > NearlyAll ? null : system.Classes.Where(other => other.Level <= entry.Level).Sum(share);
    }

    private XElement? Path()
    {
        static IEnumerable<Point> Points(LongRun? run) =>
            (run?.Path ?? []).Select(year => new Point(year.Year, 100 * year.MeanLevel));

        var chart = new Chart("Mean premium by years since entry", "Years", "Premium (% of the base)");
        chart.Add("An average driver", Mark.Line, Points(system.Driver));
        chart.Add("The portfolio", Mark.Line, Points(system.Portfolio));
        return chart.Render();
    }

    private XElement? Relativities()
    {
        if (system.Portfolio is not { } portfolio)
            return null;
        var chart = ByClass("Premium and expected cost by class", "Portfolio's mean = 100");
        Add(chart, "Premium", Mark.Bars, entry => 100 * entry.Level / portfolio.MeanLevel);
        Add(chart, "Expected cost (Norberg's relativity)", Mark.LineAndDots, entry =>
            entry.HasOptimalRelativity ? 100 * entry.OptimalRelativity : null
        );
        return chart.Render();
    }

    private Chart ByClass(string title, string yTitle) =>
        new(title, IsLong ? "Premium level (% of the base)" : "Class, from the best", yTitle)
        {
            Categories = IsLong ? null : [.. system.Classes.Select(entry => entry.Name)],
            Baseline = 0,
        };

    /// <param name="value">Null leaves a class out.</param>
    private void Add(Chart chart, string name, Mark mark, Func<ClassAnalysis, double?> value)
    {
        List<Point> points = [];
        foreach (var (index, entry) in system.Classes.Index())
        {
            if (value(entry) is { } y)
                points.Add(new Point(IsLong ? 100 * entry.Level : index, y));
        }

        chart.Add(name, IsLong ? Mark.Line : mark, points);
    }
}
