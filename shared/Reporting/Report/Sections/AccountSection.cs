using System.Xml.Linq;
using Ratewright.Portfolios.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The account of the data: what was read, left out and used.</summary>
internal static class AccountSection
{
    public static IEnumerable<XElement?> Of(DataQuality? data) =>
        data is null
            ? []
            : [Account(data), .. BasisSection.Of(data), Folded("Tables: data checks", Faults(data), Spikes(data))];

    private static XElement? Account(DataQuality data)
    {
        static double? Some(double value) => value == 0 ? null : value;

        var used = new Line(
            "Used",
            (data.Policies ?? data.Claims).RowsUsed,
            data.Exposure,
            data.ClaimCount,
            data.ClaimCost
        );
        return Table<Line>(
            "Reconciliation of the data",
            [.. Lines("Policies", data.Policies), .. Lines("Claims", data.Claims), used],
            new("Table", line => line.Label),
            new("Rows", line => line.Rows),
            new("Exposure (policy-years)", line => Some(line.Exposure)),
            new("Claims", line => Some(line.Claims)),
            new("Incurred losses", line => Some(line.Amount))
        );
    }

    private static IEnumerable<Line> Lines(string table, TableAccount? account)
    {
        if (account is null)
            yield break;
        yield return new Line(
            $"{table} read",
            account.RowsRead,
            account.ExposureRead,
            account.ClaimsRead,
            account.AmountRead
        );
        foreach (var part in account.LeftOut)
            yield return new Line($"less: {NameOf(part.Reason)}", part.Rows, part.Exposure, part.Claims, part.Amount);
    }

    private static string NameOf(string reason) =>
        reason switch
        {
            "no_policy" => "no matching policy",
            "filtered" => "excluded by a filter",
            "after_valuation" => "after the valuation date",
            "before_observation" => "before the experience period",
            "merged" => "merged into another row",
            _ => reason.Replace('_', ' '),
        };

    private static XElement? Faults(DataQuality data) =>
        Table<DataQuality>(
            "Irregular rows that were kept",
            [data],
            new("Duplicate ids", row => row.DuplicateIds),
            new("Claim count mismatches", row => row.CountMismatches),
            new("Exposures over a year", row => row.LongExposures),
            new("Exposures under a day", row => row.ShortExposures),
            new("Negative amounts", row => row.NegativeAmounts),
            new("Nil claims", row => row.ClaimsWithoutCost)
        );

    private static XElement? Spikes(DataQuality data) =>
        Table(
            "Spikes of identical amounts",
            data.Heaps,
            new("Amount", spike => spike.Amount),
            new("Claims", spike => spike.Claims),
            new("Share of claims", spike => spike.Share, CellStyle.Percent)
        );

    private sealed record Line(string Label, int Rows, double Exposure, double Claims, double Amount);
}
