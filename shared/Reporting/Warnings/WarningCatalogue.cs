namespace Ratewright.Reporting;

/// <summary>The warnings of one subject, under the title that a reader looks for.</summary>
public sealed record WarningArea(string Title, IReadOnlyList<WarningEntry> Entries);

/// <summary>Every warning code, with its rank and what it means.</summary>
public static class WarningCatalogue
{
    public static IReadOnlyList<WarningArea> Areas { get; } =
    [
        FileWarnings.Area,
        PortfolioWarnings.Area,
        ExposureWarnings.Area,
        FrequencyWarnings.Area,
        ExperienceWarnings.Area,
        BonusMalusWarnings.Area,
        ClaimSizeWarnings.Area,
        ReinsuranceWarnings.Area,
        ModelWarnings.Area,
        ProjectionWarnings.Area,
        ReviewWarnings.Area,
        RateBookWarnings.Area,
        DemandWarnings.Area,
        QuoteWarnings.Area,
        PublishingWarnings.Area,
    ];

    public static IEnumerable<WarningEntry> Entries => Areas.SelectMany(area => area.Entries);

    private static readonly ILookup<string, WarningEntry> ByCode = Entries.ToLookup(entry => entry.Code);

    /// <summary>A code's entry. One from another release, in a stored result, is taken to matter.</summary>
    public static WarningEntry Of(string code) => ByCode[code].FirstOrDefault() ?? WarningEntry.Doubt(code, "");
}
