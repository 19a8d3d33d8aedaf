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
            yield return Behind(
                "Tables: classes, states and sweep",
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
        string text = $"At {Words.Number(system.Frequency, 3)} accidents a year{premium}.";
        if (hunger is not null)
            text +=
                " A driver gains by paying any accident below the retention of the class, "
                + $"at {Words.Percent(hunger.Summary.Interest)} interest.";
        if (hunger?.Correction is { } truth)
            text += $" Corrected for what goes unreported, the true frequency is {Words.Number(truth.Frequency, 3)}.";
        if (hunger?.Correction is { HasReportedShape: true } mix)
            text +=
                $" The drivers' true shape is {Words.Number(mix.Shape, 2)}, "
                + $"where their reported claims show {Words.Number(mix.ReportedShape, 2)}.";
        return Note(text);
    }

    private static XElement? Comparison(IEnumerable<ComparedSystem> systems) =>
        Table(
            "Systems side by side, for an average driver in the long run",
            systems,
            new("System", row => row.System),
            new("Mean level", row => row.MeanLevel, CellStyle.Percent),
            new("Variation", row => row.Variation, CellStyle.Percent),
            new("Efficiency", row => row.Efficiency),
            new("Unreported", row => row.Hunger?.UnreportedShare, CellStyle.Percent),
            new("Premium lost", row => row.Hunger?.PremiumLoss),
            new("Claims saved", row => row.Hunger?.OwnCost),
            new("Net loss", row => row.Hunger?.NetLoss)
        );

    private static XElement? Summary(HungerSummary summary) =>
        Table<HungerSummary>(
            "Hunger for bonus, per driver and year",
            [summary],
            new("Premium, reporting all", row => row.MeanPremiumReportingAll),
            new("Premium with hunger", row => row.MeanPremiumOptimal),
            new("Unreported", row => row.UnreportedShare, CellStyle.Percent),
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
            "The long run",
            rows,
            new("For", row => row.Name),
            new("Mean level", row => row.Run.MeanLevel, CellStyle.Percent),
            new("Variation", row => row.Run.Variation, CellStyle.Percent),
            new("Relative level", row => row.Run.RelativeLevel, CellStyle.Percent),
            new("Efficiency", row => row.Run.Efficiency),
            new("Balancing base premium", row => row.Run.HasBalancingBasePremium ? row.Run.BalancingBasePremium : null)
        );
    }

    private static XElement? Classes(SystemAnalysis system) =>
        Table(
            "Classes",
            system.Classes,
            new("Class", row => row.Name),
            new("Level", row => row.Level, CellStyle.Percent),
            new("Driver share", row => row.DriverShare, CellStyle.Percent),
            new("Portfolio share", row => row.HasPortfolioShare ? row.PortfolioShare : null, CellStyle.Percent),
            new("Optimal relativity", row => row.HasOptimalRelativity ? row.OptimalRelativity : null, CellStyle.Percent)
        );

    private static XElement? LemairesTable(IEnumerable<HungerState> states) =>
        Table(
            "Lemaire's table",
            states,
            new("State", row => row.State),
            new("Retention", row => row.Retention),
            new("Cost reporting all", row => row.CostReportingAll),
            new("Cost optimal", row => row.CostOptimal),
            new("Probability unreported", row => row.ProbabilityUnreported, CellStyle.Percent),
            new("Reported frequency", row => row.ReportedFrequency),
            new("Period cost", row => row.PeriodCost),
            new("Share reporting all", row => row.ShareReportingAll, CellStyle.Percent),
            new("Share optimal", row => row.ShareOptimal, CellStyle.Percent)
        );

    private static XElement? Savings(IEnumerable<EntrySaving> savings) =>
        Table("Saving by entry state", savings, new("State", row => row.State), new("Saving", row => row.Saving));

    private static XElement? Sweep(IEnumerable<HungerSummary> points) =>
        Table(
            "Sweep",
            points,
            new("Frequency", row => row.Frequency),
            new("Interest", row => row.Interest, CellStyle.Percent),
            new("Base premium", row => row.BasePremium),
            new("Unreported share", row => row.UnreportedShare, CellStyle.Percent),
            new("Premium loss", row => row.PremiumLoss),
            new("Own cost", row => row.OwnCost),
            new("Converged", row => row.Converged)
        );

    private static XElement? Advice(IEnumerable<ClaimAdvice> advice) =>
        Table(
            "Should I report this claim?",
            advice,
            new("State", row => row.State),
            new("Amount", row => row.Amount),
            new("Threshold", row => row.Threshold),
            new("Cost if reported", row => row.CostIfReported),
            new("Cost if kept", row => row.CostIfKept),
            new("Report", row => row.Report)
        );

    private static XElement? Drivers(IEnumerable<DriverClass> drivers) =>
        Table(
            "Drivers",
            drivers,
            new("Name", row => row.Name),
            new("Current class", row => row.CurrentClass),
            new("Level", row => row.Level, CellStyle.Percent),
            new("Year by year", row => row.Classes)
        );
}
