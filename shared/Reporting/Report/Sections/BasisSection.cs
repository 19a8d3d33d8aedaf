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
            ExperienceBasis.Accident => "is grouped by accident period",
            ExperienceBasis.Underwriting => "is grouped by underwriting period",
            _ => "is grouped by period",
        };
        string window = data.ObservedFrom.Length > 0 ? $", from {data.ObservedFrom} to {data.ObservedTo}" : "";
        double years = data.Periods.Sum(period => period.Length);
        string unit = years == 1 ? "year" : "years";
        return $"The experience {basis}{window}, and amounts to {Words.Number(years, 3)} {unit}.";
    }

    private static XElement? PeriodTable(DataQuality data) =>
        Table(
            data.Basis == ExperienceBasis.Underwriting
                ? "Underwriting periods, weighted by the share of their written exposure that is earned"
                : "Periods, weighted by the time observed",
            data.Periods.Where(period => period.Number != 0),
            new("Period", period => period.Label),
            new("First day", period => period.FirstDay),
            new("Last day", period => period.LastDay),
            new("Earned exposure (policy-years)", period => period.HasExposure ? period.Exposure : null),
            new("Weight (years)", period => period.Length)
        );

    private static XElement? LossPeriodNote(DataQuality data) =>
        data is { LossPeriods.Count: > 0, Basis: ExperienceBasis.Underwriting }
            ? Note(
                "The study names neither policies.period nor portfolio.basis, "
                    + "so development and trend follow the accident period of each loss."
            )
            : null;

    private static XElement? CoverTable(DataQuality data) =>
        Table(
            "Covers: each is modelled on, and charged to, the policies that hold it",
            data.Covers,
            new("Cover", cover => cover.Peril),
            new("Rows with the cover", cover => cover.Rows),
            new("Exposure (policy-years)", cover => cover.Exposure),
            new("Earned premium", cover => cover.HasPremium ? cover.Premium : null),
            new("Incurred losses", cover => cover.Cost),
            new("Of which on rows without the cover", cover => cover.CostNotHeld > 0 ? cover.CostNotHeld : null)
        );
}
