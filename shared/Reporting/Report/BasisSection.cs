using System.Xml.Linq;
using Ratewright.Portfolios.V1;
using static Ratewright.Reporting.Html;

namespace Ratewright.Reporting;

/// <summary>The basis and the window that the experience was taken on, and who holds each cover.</summary>
internal static class BasisSection
{
    public static IEnumerable<XElement?> Of(DataQuality data) =>
        [
            Summary(data) is { } summary ? E("p", summary) : null,
            PeriodTable(data),
            LossPeriodNote(data),
            CoverTable(data),
        ];

    /// <returns>Null for a portfolio without periods or dates.</returns>
    public static string? Summary(DataQuality data)
    {
        if (data.Periods.Count == 0)
            return null;
        string basis = data.Basis switch
        {
            ExperienceBasis.Accident => "is taken by accident period",
            ExperienceBasis.Underwriting => "is taken by underwriting period",
            _ => "is taken by period",
        };
        string window =
            data.ObservedFrom.Length > 0 ? $", and is observed from {data.ObservedFrom} to {data.ObservedTo}" : "";
        double years = data.Periods.Sum(period => period.Length);
        return $"The experience {basis}{window}. It counts for {Words.Number(years, 3)} {(years == 1 ? "year" : "years")}.";
    }

    private static XElement? PeriodTable(DataQuality data) =>
        Table(
            data.Basis == ExperienceBasis.Underwriting
                ? "Each underwriting period counts for the share of a year's writings that it has earned"
                : "Each period counts for the time in which it was observed",
            data.Periods.Where(period => period.Number != 0),
            new("Period", period => period.Label),
            new("First day", period => period.FirstDay),
            new("Last day", period => period.LastDay),
            new("Earned exposure (policy-years)", period => period.HasExposure ? period.Exposure : null),
            new("Years counted", period => period.Length)
        );

    private static XElement? LossPeriodNote(DataQuality data) =>
        data is { LossPeriods.Count: > 0, Basis: ExperienceBasis.Underwriting }
            ? Note(
                "The study names neither policies.period nor portfolio.basis, so development and trend go by the "
                    + "accident period of each loss."
            )
            : null;

    private static XElement? CoverTable(DataQuality data) =>
        Table(
            "Each cover is fitted on and charged to its holders",
            data.Covers,
            new("Cover", cover => cover.Peril),
            new("Rows that hold it", cover => cover.Rows),
            new("Exposure (policy-years)", cover => cover.Exposure),
            new("Earned premium", cover => cover.HasPremium ? cover.Premium : null),
            new("Incurred losses", cover => cover.Cost),
            new("Of them, on rows without it", cover => cover.CostNotHeld > 0 ? cover.CostNotHeld : null)
        );
}
