using System.Xml.Linq;
using Ratewright.BonusMalus.V1;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The report's section on bonus-malus systems.</summary>
internal static class BonusMalusSection
{
    public static IEnumerable<XElement?> Of(BonusMalusResult? result, string currency)
    {
        if (result is null)
            yield break;
        foreach (var element in ScaleDesignSection.Of(result.Design))
            yield return element;
        yield return Comparison(result.Comparison?.Systems ?? []);
        foreach (var system in result.Systems)
        {
            var hunger = result.Hunger.FirstOrDefault(candidate => candidate.System == system.System);
            var sweep = result.Sweeps.Where(sweep => sweep.System == system.System).SelectMany(sweep => sweep.Points);
            yield return E("h3", $"System: {system.System}");
            yield return Assumptions(system, hunger, currency);
            yield return new BonusMalusCharts(system, hunger).All(currency);
            yield return hunger is null ? null : Summary(hunger.Summary);
            yield return Folded(
                "Tables: classes, retentions and sensitivity",
                LongRun(system),
                Classes(system),
                LemairesTable(hunger?.States ?? []),
                Savings(hunger?.Savings ?? []),
                Sweep(sweep)
            );
        }

        yield return Advice(result.Advice);
        yield return Drivers(result.Drivers);
    }

    private static XElement Assumptions(SystemAnalysis system, Hunger? hunger, string currency)
    {
        // A base premium of 1 stands for none.
        string premium =
            system.BasePremium == 1 ? "" : $" and a base premium of {Words.Money(system.BasePremium, currency)}";
        string text = $"The figures assume {Words.Number(system.Frequency, 3)} accidents a year{premium}.";
        if (hunger is not null)
            text +=
                " A driver does better not to report an accident that costs less than the retention of their class, "
                + $"at {Words.Percent(hunger.Summary.Interest)} interest.";
        if (hunger?.Correction is { } truth)
            text += $" Including unreported accidents, the frequency is {Words.Number(truth.Frequency, 3)}.";
        if (hunger?.Correction is { HasReportedShape: true } mix)
            text +=
                $" The gamma shape of the drivers' risk is {Words.Number(mix.Shape, 2)}, "
                + $"where reported claims alone give {Words.Number(mix.ReportedShape, 2)}.";
        return Note(text);
    }

    private static XElement? Comparison(IEnumerable<ComparedSystem> systems) =>
        Table(
            "Systems side by side, for an average driver in the long run",
            systems,
            new("System", row => row.System),
            new("Mean premium level", row => row.MeanLevel, CellStyle.Percent),
            new("Coefficient of variation", row => row.Variation, CellStyle.Percent),
            new("Loimaranta efficiency", row => row.Efficiency),
            new("Accidents unreported", row => row.Hunger?.UnreportedShare, CellStyle.Percent),
            new("Premium lost", row => row.Hunger?.PremiumLoss),
            new("Claims saved", row => row.Hunger?.OwnCost),
            new("Net loss", row => row.Hunger?.NetLoss)
        );

    private static XElement? Summary(HungerSummary summary) =>
        Table<HungerSummary>(
            "Hunger for bonus, per driver and year",
            [summary],
            new("Premium if all are reported", row => row.MeanPremiumReportingAll),
            new("Premium with hunger", row => row.MeanPremiumOptimal),
            new("Accidents unreported", row => row.UnreportedShare, CellStyle.Percent),
            new("Reported frequency", row => row.ReportedFrequency),
            new("Paid by the driver", row => row.OwnCost),
            new("Insurer's net loss", row => row.NetLoss),
            new("Converged", row => row.Converged)
        );

    private static XElement? LongRun(SystemAnalysis system)
    {
        List<(string Name, LongRun Run)> rows = [("An average driver", system.Driver)];
        if (system.Portfolio is not null)
            rows.Add(("The portfolio", system.Portfolio));
        return Table(
            "The stationary state",
            rows,
            new("For", row => row.Name),
            new("Mean premium level", row => row.Run.MeanLevel, CellStyle.Percent),
            new("Coefficient of variation", row => row.Run.Variation, CellStyle.Percent),
            new("Relative stationary level", row => row.Run.RelativeLevel, CellStyle.Percent),
            new("Loimaranta efficiency", row => row.Run.Efficiency),
            new("Balancing base premium", row => row.Run.HasBalancingBasePremium ? row.Run.BalancingBasePremium : null)
        );
    }

    private static XElement? Classes(SystemAnalysis system) =>
        Table(
            "Classes",
            system.Classes,
            new("Class", row => row.Name),
            new("Premium level", row => row.Level, CellStyle.Percent),
            new("Share of average drivers", row => row.DriverShare, CellStyle.Percent),
            new("Share of the portfolio", row => row.HasPortfolioShare ? row.PortfolioShare : null, CellStyle.Percent),
            new("Optimal relativity", row => row.HasOptimalRelativity ? row.OptimalRelativity : null, CellStyle.Percent)
        );

    private static XElement? LemairesTable(IEnumerable<HungerState> states) =>
        Table(
            "Optimal retentions by state (Lemaire's table)",
            states,
            new("State", row => row.State),
            new("Retention", row => row.Retention),
            new("Discounted cost if all are reported", row => row.CostReportingAll),
            new("Discounted cost with hunger", row => row.CostOptimal),
            new("Accidents unreported", row => row.ProbabilityUnreported, CellStyle.Percent),
            new("Reported frequency", row => row.ReportedFrequency),
            new("Cost of one year", row => row.PeriodCost),
            new("Share if all are reported", row => row.ShareReportingAll, CellStyle.Percent),
            new("Share with hunger", row => row.ShareOptimal, CellStyle.Percent)
        );

    private static XElement? Savings(IEnumerable<EntrySaving> savings) =>
        Table(
            "A new driver's discounted saving from hunger for bonus",
            savings,
            new("State", row => row.State),
            new("Saving", row => row.Saving)
        );

    private static XElement? Sweep(IEnumerable<HungerSummary> points) =>
        Table(
            "Sensitivity to frequency, interest and base premium",
            points,
            new("Frequency", row => row.Frequency),
            new("Interest", row => row.Interest, CellStyle.Percent),
            new("Base premium", row => row.BasePremium),
            new("Accidents unreported", row => row.UnreportedShare, CellStyle.Percent),
            new("Premium lost", row => row.PremiumLoss),
            new("Paid by the driver", row => row.OwnCost),
            new("Converged", row => row.Converged)
        );

    private static XElement? Advice(IEnumerable<ClaimAdvice> advice) =>
        Table(
            "Should I report this claim?",
            advice,
            new("State", row => row.State),
            new("Amount", row => row.Amount),
            new("Break-even amount", row => row.Threshold),
            new("Cost if reported", row => row.CostIfReported),
            new("Cost if not reported", row => row.CostIfKept),
            new("Report", row => row.Report)
        );

    private static XElement? Drivers(IEnumerable<DriverClass> drivers) =>
        Table(
            "Drivers",
            drivers,
            new("Name", row => row.Name),
            new("Current class", row => row.CurrentClass),
            new("Premium level", row => row.Level, CellStyle.Percent),
            new("Year by year", row => row.Classes)
        );
}
