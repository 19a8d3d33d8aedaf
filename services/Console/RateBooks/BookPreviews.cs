using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;

namespace Ratewright.WebConsole;

/// <summary>
/// A study's rate book under further selections. The study's model is sent as it is, so nothing is refitted.
/// </summary>
internal sealed class BookPreviews(Visit visit, Study study, StudyResult result)
{
    /// <summary>The first call on a large portfolio works out the indicated relativities.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    public static bool CanEdit(StudyResult result) => result.Tariff?.Loaded?.RateBook is not null;

    /// <summary>The request that the study's own step would make, had the study these selections too.</summary>
    /// <param name="change">The overall change wanted; null for the study's own.</param>
    public async Task<BuiltTariff> WithAsync(IEnumerable<RateSelection> selections, double? change)
    {
        var spec = study.Spec;
        var settings = spec.RateBook?.Clone() ?? new RateBookSettings();
        settings.Selections.Add(selections);
        if (change is { } wanted)
            settings.Change = wanted;
        bool hasPolicies = result.DataQuality?.Policies is not null;
        var request = new BuildRateBookRequest
        {
            PortfolioId = hasPolicies ? result.Projection?.Portfolio?.PortfolioId ?? study.PortfolioId : "",
            Settings = settings,
            Model = spec.RateBook is null ? AsTechnical(result.Tariff.Loaded) : result.Tariff.Technical,
            Capping = spec.Tariff is null ? null : result.LargeLosses?.Capping,
            Factors = { spec.Factors },
            Review = spec.Tariff?.Review,
            Currency = spec.Currency,
            ClaimSizes = settings.Selections.Any(selection => selection.DeductibleCredits) ? result.ClaimSizes : null,
            Preview = true,
        };
        return await visit.Tariffs.BuildRateBookAsync(request, visit.Call.WithDeadline(DateTime.UtcNow + Patience));
    }

    /// <summary>Under a rate book the renewal caps are the book's, and the model has none.</summary>
    private static BuiltTariff AsTechnical(BuiltTariff loaded)
    {
        var technical = loaded.Clone();
        technical.Tariff.Id = "";
        technical.Tariff.Limits = null;
        technical.RateBook = null;
        return technical;
    }
}
