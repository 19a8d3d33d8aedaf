using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

/// <summary>Orders a study's warnings by what they may do to its prices.</summary>
internal static class WarningRanks
{
    public static WarningRank Of(StepWarning raised, StudyResult result) =>
        PricesNothing(raised.Step, result) ? WarningRank.TechnicalNote : WarningCatalogue.Of(raised.Warning.Code).Rank;

    /// <summary>
    /// The step fits a claim count distribution, a fold, or a model that is only compared with the tariff's.
    /// </summary>
    private static bool PricesNothing(string step, StudyResult result)
    {
        bool IsUnder(string family) => step.StartsWith(family, StringComparison.Ordinal);

        string? tariffModel = result.Tariff?.Loaded?.Tariff?.Rating?.Model
            ?? result.Tariff?.Models.FirstOrDefault()?.Name;
        bool isOtherModel = IsUnder("tariff/model/") && step != $"tariff/model/{tariffModel}";
        return isOtherModel || IsUnder("tariff/fold/") || IsUnder("frequency/");
    }
}
