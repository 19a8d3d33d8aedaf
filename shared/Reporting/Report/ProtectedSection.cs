using System.Xml.Linq;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>How the tariff treats the levels of columns that it does not use.</summary>
internal static class ProtectedSection
{
    public static IEnumerable<XElement?> Of(ProtectedColumns? audit)
    {
        if (audit is null)
            yield break;
        yield return Note(
            "No price uses these columns, but other factors may stand in for them. Predictability is the chance that, "
                + "of two held-out policies at different levels, the factors tell which is which: 0.5 is a guess, "
                + "and 1 is certainty. These are figures, and no finding on any law."
        );
        foreach (var column in audit.Columns)
        {
            yield return E("h3", column.Name);
            yield return LevelTable(column);
            yield return ProxyTable(column);
        }
    }

    public static IEnumerable<string> FindingsOf(ProtectedColumns? audit) =>
        audit?.Columns.Take(Findings.MostOfAKind).Select(Finding) ?? [];

    private static string Finding(ProtectedColumn column)
    {
        var cheapest = column.Levels.MinBy(level => level.MeanPremium)!;
        var dearest = column.Levels.MaxBy(level => level.MeanPremium)!;
        string gap = Words.Percent(dearest.MeanPremium / cheapest.MeanPremium - 1);
        string premiums =
            dearest.MeanPremium > cheapest.MeanPremium * (1 + 1e-9)
                ? $"No price uses {column.Name}. On average its level {dearest.Level} pays {gap} more than "
                    + $"{cheapest.Level}."
                : $"No price uses {column.Name}, and its levels pay the same on average.";
        return column.Proxies is [var strongest, ..]
            ? $"{premiums} The factors predict it at {column.Predictability:F2}, where 0.5 is a guess and 1 is "
                + $"certainty; {strongest.Factor} alone reaches {strongest.Predictability:F2}."
            : premiums;
    }

    private static XElement? LevelTable(ProtectedColumn column) =>
        Table(
            "Premiums per year before tax, and projected loss ratios",
            column.Levels,
            new("Level", row => row.Level),
            new("Years", row => row.Exposure),
            new("New premium", row => row.MeanPremium, CellStyle.Modelled),
            new("Against the mean", row => row.PremiumIndex - 1, CellStyle.Change),
            new("Loss ratio", row => row.LossRatio, CellStyle.Percent),
            new("95% interval", row =>
                row.HasLossRatioLower ? Words.Range(row.LossRatioLower, row.LossRatioUpper) : null
            ),
            new(
                "Current premium",
                row => row.HasMeanCurrentPremium ? row.MeanCurrentPremium : null,
                CellStyle.Modelled
            ),
            new("Its loss ratio", row => row.HasCurrentLossRatio ? row.CurrentLossRatio : null, CellStyle.Percent)
        );

    private static XElement? ProxyTable(ProtectedColumn column)
    {
        if (column.Proxies.Count == 0)
            return null;
        var together = new Proxy { Factor = "All together", Predictability = column.Predictability };
        return Table(
            $"How well the factors predict {column.Name}",
            column.Proxies.Prepend(together),
            new("Factor", row => row.Factor),
            new("Predictability", row => Math.Round(row.Predictability, 2))
        );
    }
}
