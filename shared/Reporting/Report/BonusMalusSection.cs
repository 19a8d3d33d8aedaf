using System.Xml.Linq;
using Ratewright.BonusMalus.V1;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

internal static class BonusMalusSection
{
    private const int MostBars = 40;

    public static IEnumerable<XElement?> Of(BonusMalusResult? result, string currency)
    {
        if (result is null)
            yield break;
        yield return Table(
            "Systems side by side, for an average driver in the long run",
            result.Comparison?.Systems ?? [],
            "system",
            "mean_level%",
            "variation%",
            "efficiency",
            "hunger.unreported_share%=Unreported",
            "hunger.premium_loss=Premium lost",
            "hunger.own_cost=Claims saved",
            "hunger.net_loss"
        );
        foreach (var system in result.Systems)
        {
            var hunger = result.Hunger.FirstOrDefault(candidate => candidate.System == system.System);
            yield return E("h3", $"System: {system.System}");
            yield return Note(
                $"At {Words.Number(system.Frequency, 3)} accidents a year{(system.BasePremium == 1 ? "" : $" and a base premium of {Words.Money(system.BasePremium, currency)}")}."
                    + (
                        hunger is null
                            ? ""
                            : $" A driver gains by paying any accident below the retention of the class, at {Words.Percent(hunger.Summary.Interest)} interest."
                    )
                    + (
                        hunger?.Correction is { } truth
                            ? $" Corrected for what goes unreported, the true frequency is {Words.Number(truth.Frequency, 3)}."
                            : ""
                    )
            );
            yield return Charts(
                Retentions(system, hunger, currency),
                Shares(system, hunger),
                Path(system),
                Relativities(system)
            );
            yield return Table(
                "Hunger for bonus, per driver and year",
                [hunger?.Summary],
                "mean_premium_reporting_all=Premium, reporting all",
                "mean_premium_optimal=Premium with hunger",
                "unreported_share%=Unreported",
                "reported_frequency",
                "own_cost=Paid by the driver",
                "net_loss=Insurer's net loss",
                "converged"
            );
            yield return Behind(
                "Tables: classes, states and sweep",
                Table(
                    "The long run",
                    new[]
                    {
                        (Name: "An average driver", Run: system.Driver),
                        (Name: "The portfolio", Run: system.Portfolio),
                    }.Where(row => row.Run is not null),
                    new("For", row => row.Name),
                    new("Mean level", row => row.Run.MeanLevel, CellStyle.Percent),
                    new("Variation", row => row.Run.Variation, CellStyle.Percent),
                    new("Relative level", row => row.Run.RelativeLevel, CellStyle.Percent),
                    new("Efficiency", row => row.Run.Efficiency),
                    new("Balancing base premium", row =>
                        row.Run.HasBalancingBasePremium ? row.Run.BalancingBasePremium : null
                    )
                ),
                Table(
                    "Classes",
                    system.Classes,
                    "name=Class",
                    "level%",
                    "driver_share%",
                    "portfolio_share%",
                    "optimal_relativity%"
                ),
                Table(
                    "Lemaire's table",
                    hunger?.States ?? [],
                    "state",
                    "retention",
                    "cost_reporting_all",
                    "cost_optimal",
                    "probability_unreported%",
                    "reported_frequency",
                    "period_cost",
                    "share_reporting_all%",
                    "share_optimal%"
                ),
                Table("Saving by entry state", hunger?.Savings ?? [], "state", "saving"),
                Table(
                    "Sweep",
                    result.Sweeps.Where(sweep => sweep.System == system.System).SelectMany(sweep => sweep.Points),
                    "frequency",
                    "interest%",
                    "base_premium",
                    "unreported_share%",
                    "premium_loss",
                    "own_cost",
                    "converged"
                )
            );
        }

        yield return Table(
            "Should I report this claim?",
            result.Advice,
            "state",
            "amount",
            "threshold",
            "cost_if_reported",
            "cost_if_kept",
            "report"
        );
        yield return Table("Drivers", result.Drivers, "name", "current_class", "level%", "classes=Year by year");
    }

    /// <summary>A chart by class or, for a long scale, by premium level.</summary>
    private static Chart ByClass(
        SystemAnalysis system,
        string title,
        string yTitle,
        params (string Name, Mark Mark, Func<ClassAnalysis, double?> Value)[] series
    )
    {
        bool few = system.Classes.Count <= MostBars;
        var chart = new Chart(title, few ? "Class, from the best" : "Premium level (% of the base)", yTitle)
        {
            Categories = few ? [.. system.Classes.Select(entry => entry.Name)] : null,
            Baseline = 0,
        };
        foreach (var (name, mark, value) in series)
            chart.Add(
                name,
                few ? mark : Mark.Line,
                system
                    .Classes.Index()
                    .Where(entry => value(entry.Item) is not null)
                    .Select(entry => new Point(few ? entry.Index : 100 * entry.Item.Level, value(entry.Item)!.Value))
            );
        return chart;
    }

    private static XElement? Retentions(SystemAnalysis system, Hunger? hunger, string currency)
    {
        var states = (hunger?.States ?? []).ToLookup(state => state.ClassName);
        return hunger is null
            ? null
            : ByClass(
                    system,
                    "Retentions by class",
                    $"Retention ({Words.In(currency)})",
                    ("With no clean year behind", Mark.Bars, entry => states[entry.Name].Last().Retention),
                    ("With the most clean years", Mark.Dots, entry =>
                        states[entry.Name].Count() > 1 ? states[entry.Name].First().Retention : null
                    )
                )
                .Render();
    }

    private static XElement? Shares(SystemAnalysis system, Hunger? hunger)
    {
        // A long scale's shares are too thin to see one by one, so they are added up.
        var states = (hunger?.States ?? []).ToLookup(state => state.ClassName);
        bool few = system.Classes.Count <= MostBars;
        double? Share(ClassAnalysis own, Func<ClassAnalysis, double> share) =>
            few ? 100 * share(own)
            : system.Classes.Where(entry => entry.Level < own.Level).Sum(entry => entry.DriverShare) > 0.9999 ? null
            : 100 * system.Classes.Where(entry => entry.Level <= own.Level).Sum(share);
        return ByClass(
                system,
                "Stationary shares",
                few ? "Drivers (%)" : "Drivers at or below (%)",
                ("Reporting every accident", Mark.Bars, entry =>
                    Share(entry, other =>
                        hunger is null ? other.DriverShare : states[other.Name].Sum(state => state.ShareReportingAll)
                    )
                ),
                ("With hunger for bonus", Mark.Bars, entry =>
                    hunger is null ? null : Share(entry, other => states[other.Name].Sum(state => state.ShareOptimal))
                )
            )
            .Render();
    }

    private static XElement? Path(SystemAnalysis system) =>
        new Chart("The mean premium after entry", "Years", "Premium (% of the base)")
            .Add(
                "An average driver",
                Mark.Line,
                system.Driver.Path.Select(year => new Point(year.Year, 100 * year.MeanLevel))
            )
            .Add(
                "The portfolio",
                Mark.Line,
                (system.Portfolio?.Path ?? []).Select(year => new Point(year.Year, 100 * year.MeanLevel))
            )
            .Render();

    private static XElement? Relativities(SystemAnalysis system) =>
        system.Portfolio is not { } portfolio
            ? null
            : ByClass(
                    system,
                    "What each class pays, and what it costs",
                    "Portfolio's mean = 100",
                    ("Pays", Mark.Bars, entry => 100 * entry.Level / portfolio.MeanLevel),
                    ("Costs (Norberg's relativity)", Mark.LineAndDots, entry =>
                        entry.HasOptimalRelativity ? 100 * entry.OptimalRelativity : null
                    )
                )
                .Render();
}
