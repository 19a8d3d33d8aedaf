using System.Xml.Linq;
using Ratewright.Studies.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary><c>report.html</c>: one file with no script and no link outside itself.</summary>
public static class Report
{
    public static string Render(StudyResult result, RunRecord run)
    {
        var warnings = Findings.Warnings(result).ToArray();
        var sections = new (string Id, string Title, IEnumerable<XElement?> Content)[]
        {
            (
                "findings",
                "Findings",
                [
                    result.Failures.Count == 0 ? null : Failures(result),
                    E("ul.findings", Findings.Of(result).Select(finding => E("li", finding))),
                ]
            ),
            (
                "warnings",
                "Warnings",
                warnings.Length == 0
                    ? []
                    :
                    [
                        E(
                            "ul.warnings",
                            warnings.Select(entry =>
                                E(
                                    "li",
                                    entry.Warning.Message,
                                    " ",
                                    E(
                                        "small",
                                        $"{entry.Steps} · {entry.Warning.Code}{(entry.Warning.Examples.Count > 0 ? $" · {Findings.Examples(entry.Warning, 5)}" : "")}"
                                    )
                                )
                            )
                        ),
                    ]
            ),
            ("data", "Data", Data(result)),
            ("frequency", "Claim counts", FrequencySection.Of(result.Frequency)),
            ("tariff", "Tariff", TariffSection.Of(result.Tariff, result.Currency)),
            ("large-losses", "Large losses", LargeLossSection.Of(result.LargeLosses, result.Currency)),
            ("experience", "Experience rating", ExperienceSection.Of(result.Experience)),
            ("reinsurance", "Reinsurance", ReinsuranceSection.Of(result.Reinsurance, result.Currency)),
            ("bonus-malus", "Bonus-malus", BonusMalusSection.Of(result.BonusMalus, result.Currency)),
            ("settings", "Settings and inputs", Settings(run)),
        }
            .Select(section => (section.Id, section.Title, Content: section.Content.OfType<XElement>().ToArray()))
            .Where(section => section.Content.Length > 0)
            .ToArray();

        var body = E(
            "body",
            E(
                "header",
                E("h1", result.Name),
                Note(
                    $"Pricing study of {run.Study.CreateTime.ToDateTime():d MMMM yyyy}{(result.Currency.Length > 0 ? $". Amounts are in {result.Currency}" : "")}."
                ),
                E("nav", sections.Select(section => E("a", A("href", $"#{section.Id}"), section.Title)))
            ),
            E(
                "main",
                sections.Select(section => E("section", A("id", section.Id), E("h2", section.Title), section.Content))
            ),
            E(
                "footer",
                Note($"Ratewright {Release.Version}. Every figure is in result.json and the tables folder, unrounded.")
            )
        );
        return $"""
            <!doctype html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            {E("title", result.Name)}
            <style>{StyleSheet.Text}</style>
            </head>
            {body.ToString(SaveOptions.DisableFormatting)}
            </html>
            """;
    }

    /// <summary>A peril's name before a noun; nothing if there is only one.</summary>
    public static string Peril(string name) => name == "all" ? "" : $"{name} ";

    private static XElement Failures(StudyResult result) =>
        E(
            "div.failures",
            E("p", "This result is incomplete. These steps gave nothing:"),
            E("ul", result.Failures.Take(20).Select(failure => E("li", $"{failure.Step}: {failure.Message}")))
        );

    private static IEnumerable<XElement?> Data(StudyResult result)
    {
        if (result.DataQuality is not { } data)
            yield break;
        var rows = new[] { (Name: "Policies", Account: data.Policies), (Name: "Claims", Account: data.Claims) }
            .Where(table => table.Account is not null)
            .SelectMany(table =>
                table
                    .Account.LeftOut.Select(part =>
                        (
                            Label: $"less: {part.Reason.Replace('_', ' ')}",
                            part.Rows,
                            part.Exposure,
                            part.Claims,
                            part.Amount
                        )
                    )
                    .Prepend(
                        (
                            Label: $"{table.Name} read",
                            Rows: table.Account.RowsRead,
                            Exposure: table.Account.ExposureRead,
                            Claims: table.Account.ClaimsRead,
                            Amount: table.Account.AmountRead
                        )
                    )
            );
        static object? Some(double value) => value == 0 ? null : value;
        yield return Table(
            "What was read, left out and used",
            rows.Append(
                (
                    Label: "Used",
                    Rows: (data.Policies ?? data.Claims).RowsUsed,
                    data.Exposure,
                    Claims: data.ClaimCount,
                    Amount: data.ClaimCost
                )
            ),
            new("Table", row => row.Label),
            new("Rows", row => row.Rows),
            new("Years on risk", row => Some(row.Exposure)),
            new("Claims", row => Some(row.Claims)),
            new("Amount", row => Some(row.Amount))
        );
        yield return Behind(
            "Checks on the data",
            Table(
                "Rows kept despite a fault",
                [data],
                "duplicate_ids",
                "count_mismatches",
                "long_exposures=Exposures over a year",
                "short_exposures=Exposures under a day",
                "negative_amounts",
                "claims_without_cost"
            ),
            Table("Heaps of identical amounts", data.Heaps, "amount", "claims", "share%")
        );
    }

    private static IEnumerable<XElement?> Settings(RunRecord run) =>
        [
            E("pre", SpecText.Of(run.Study.Spec)),
            E(
                "div.hashes",
                Table(
                    "Inputs and ids",
                    run.Inputs.Select(input => (Name: $"{input.Name} (SHA-256)", Value: input.Sha256))
                        .Concat([
                            ("Portfolio id", run.Study.PortfolioId),
                            ("Tariff id", run.Study.TariffId),
                            ("Study id", run.Study.Id),
                        ])
                        .Where(row => row.Item2.Length > 0),
                    new("Item", row => row.Item1),
                    new("Value", row => row.Item2)
                )
            ),
        ];
}
