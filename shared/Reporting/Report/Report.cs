using System.Xml.Linq;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary><c>report.html</c>: one file with no script and no link outside itself.</summary>
public static class Report
{
    private const int MostFailures = 20;

    public static string Render(StudyResult result, RunRecord run)
    {
        Section[] sections = [.. Sections(result, run).Where(section => section.Parts.Length > 0)];
        var body = E(
            "body",
            Header(result, run, sections),
            E("main", DraftFindings.Banner(result), Failures(result), sections.Select(section => section.Render())),
            E(
                "footer",
                Note($"Ratewright {Release.Version}. Every figure is in result.json and the tables folder, unrounded.")
            )
        );
        return Page(result.Name, body);
    }

    private static Section[] Sections(StudyResult result, RunRecord run) =>
        [
            new("decision", "Decision", DecisionSection.Of(result)),
            new("findings", "Findings", [Bullets(Findings.BesideDecision(result))]),
            new("warnings", "Warnings", WarningSection.Of(result)),
            new("indication", "Rate indication", IndicationSection.Of(result)),
            new("rate-book", "Rate book", RateBookSection.Of(result.RateBook, result.Currency)),
            new("review", "Rate review", ReviewSection.Of(result.Tariff?.Review)),
            new("demand", "Demand", DemandSection.Of(result.Demand, result.Currency)),
            new("protected", "Protected columns", ProtectedSection.Of(result.Tariff?.Protected)),
            new("monitoring", "Monitoring", MonitoringSection.Of(result.Monitoring)),
            new("data", "Data", AccountSection.Of(result.DataQuality)),
            new("projection", "Development and trend", ProjectionSection.Of(result.Projection, result.Currency)),
            new("tariff", "Tariff", TariffSection.Of(result.Tariff, result.Currency)),
            new("frequency", "Claim counts", FrequencySection.Of(result.Frequency)),
            new("large-losses", "Large losses", LargeLossSection.Of(result.LargeLosses, result.Currency)),
            new("claim-sizes", "Claim sizes", ClaimSizeSection.Of(result.ClaimSizes, result.Currency)),
            new("experience", "Experience rating", ExperienceSection.Of(result.Experience)),
            new("reinsurance", "Reinsurance", ReinsuranceSection.Of(result.Reinsurance, result.Currency)),
            new("bonus-malus", "Bonus-malus", BonusMalusSection.Of(result.BonusMalus, result.Currency)),
            new("settings", "Settings and inputs", [E("pre", SpecText.Of(run.Study.Spec)), Inputs(run)]),
        ];

    private static XElement Header(StudyResult result, RunRecord run, Section[] sections)
    {
        var links = sections.Select(section => E("a", A("href", $"#{section.Id}"), section.Title));
        return E(
            "header",
            E("h1", result.Name),
            Note(
                $"Pricing study of {run.Study.CreateTime.ToDateTime():d MMMM yyyy}.{Words.AmountsIn(result.Currency)}"
            ),
            E("nav", links)
        );
    }

    internal static XElement? Failures(StudyResult result)
    {
        if (result.Failures.Count == 0)
            return null;
        var steps = result.Failures.Take(MostFailures).Select(failure => E("li", $"{failure.Step}: {failure.Message}"));
        return E("div.failures", E("p", "This result is incomplete, because these steps failed:"), E("ul", steps));
    }

    internal static XElement Inputs(RunRecord run)
    {
        (string Item, string Value)[] rows =
        [
            .. run.Inputs.Select(input => ($"{input.Name} (SHA-256)", input.Sha256)),
            ("Portfolio id", run.Study.PortfolioId),
            ("Tariff id", run.Study.TariffId),
            ("Study id", run.Study.Id),
        ];
        var known = rows.Where(row => row.Value.Length > 0);
        return E(
            "div.hashes",
            Table("Inputs and ids", known, new("Item", row => row.Item), new("Value", row => row.Value))
        );
    }

    private sealed record Section(string Id, string Title, IEnumerable<XElement?> Content)
    {
        public XElement[] Parts { get; } = [.. Content.OfType<XElement>()];

        public XElement Render() => E("section", A("id", Id), E("h2", Title), Parts);
    }
}
