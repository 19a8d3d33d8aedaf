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
            : [Account(data), .. BasisSection.Of(data), Behind("Checks on the data", Faults(data), Heaps(data))];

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
            "What was read, left out and used",
            [.. Lines("Policies", data.Policies), .. Lines("Claims", data.Claims), used],
            new("Table", line => line.Label),
            new("Rows", line => line.Rows),
            new("Years on risk", line => Some(line.Exposure)),
            new("Claims", line => Some(line.Claims)),
            new("Amount", line => Some(line.Amount))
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
            yield return new Line(
                $"less: {part.Reason.Replace('_', ' ')}",
                part.Rows,
                part.Exposure,
                part.Claims,
                part.Amount
            );
    }

    private static XElement? Faults(DataQuality data) =>
        Table<DataQuality>(
            "Rows kept despite a fault",
            [data],
            new("Duplicate ids", row => row.DuplicateIds),
            new("Count mismatches", row => row.CountMismatches),
            new("Exposures over a year", row => row.LongExposures),
            new("Exposures under a day", row => row.ShortExposures),
            new("Negative amounts", row => row.NegativeAmounts),
            new("Claims without cost", row => row.ClaimsWithoutCost)
        );

    private static XElement? Heaps(DataQuality data) =>
        Table(
            "Heaps of identical amounts",
            data.Heaps,
            new("Amount", heap => heap.Amount),
            new("Claims", heap => heap.Claims),
            new("Share", heap => heap.Share, CellStyle.Percent)
        );

    private sealed record Line(string Label, int Rows, double Exposure, double Claims, double Amount);
}
