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
            "These columns are not rating factors, but other factors may act as their proxies. The AUC measures how "
                + "well the rating factors predict a column on holdout policies: 0.5 is no better than chance, "
                + "and 1 is perfect. These figures are not a legal opinion."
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
                ? $"{column.Name} is not a rating factor. On average, its level {dearest.Level} pays "
                    + $"{gap} more than {cheapest.Level}."
                : $"{column.Name} is not a rating factor, and its levels pay the same on average.";
        return column.Proxies is [var strongest, ..]
            ? $"{premiums} The rating factors predict it with an AUC of {column.Predictability:F2} (0.5 is chance, "
                + $"1 is perfect); {strongest.Factor} alone reaches {strongest.Predictability:F2}."
            : premiums;
    }

    private static XElement? LevelTable(ProtectedColumn column) =>
        Table(
            "Average annual premiums before tax, and projected loss ratios",
            column.Levels,
            new("Level", row => row.Level),
            new("Exposure (policy-years)", row => row.Exposure),
            new("New premium", row => row.MeanPremium, CellStyle.Modelled),
            new("Relative to the mean", row => row.PremiumIndex - 1, CellStyle.Change),
            new("Loss ratio at new rates", row => row.LossRatio, CellStyle.Percent),
            new("95% interval", row =>
                row.HasLossRatioLower ? Words.Range(row.LossRatioLower, row.LossRatioUpper) : null
            ),
            new(
                "On-level premium",
                row => row.HasMeanCurrentPremium ? row.MeanCurrentPremium : null,
                CellStyle.Modelled
            ),
            new(
                "Loss ratio at current rates",
                row => row.HasCurrentLossRatio ? row.CurrentLossRatio : null,
                CellStyle.Percent
            )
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
            new("AUC", row => row.Predictability)
        );
    }
}
