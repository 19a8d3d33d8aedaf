using Ratewright.Studies.V1;

namespace Ratewright.Reporting;

internal enum WarningRank
{
    MayChangePrice,

    /// <summary>It tells how a figure was reached, or concerns one on which no price rests.</summary>
    TechnicalNote,
}

/// <summary>
/// Orders warnings by what they may do to a price. A code that is not listed here is taken to matter.
/// </summary>
internal static class WarningRanks
{
    /// <summary>Those that can move every price at once, the gravest first.</summary>
    private static readonly string[] Gravest =
    [
        "not_converged",
        "factor_reproduces_claims",
        "total_looks_like_average",
        "exposure_not_named",
        "frequency_unlikely",
        "premiums_far_apart",
        "review_without_expenses",
        "premium_looks_yearly",
        "triangle_differs_from_portfolio",
        "triangle_looks_cumulative",
        "triangle_looks_incremental",
        "development_of_cut_period",
        "latest_period_undeveloped",
        "totals_differ",
        "row_count_differs",
        "files_left_out",
        "ids_rounded",
        "period_without_claims",
        "count_mismatch",
        "claims_without_policy",
        "limits_miss_total",
        "current_premium_predicts_better",
        "trend_differs_from_observed",
        "exposure_not_given",
        "years_assumed",
        "not_balanced",
        "extreme_prices",
    ];

    private static readonly HashSet<string> Technical =
    [
        "aliased",
        "base_without_claims",
        "between_variance_floored",
        "boundary_fit",
        "claims_below_retention",
        "claims_without_cost",
        "class_without_reference",
        "encoding_assumed",
        "footer_left_out",
        "hold_out_failed",
        "law_left_out",
        "levels_merged",
        "likelihood_unavailable",
        "moment_floor_negative",
        "negative_exposures_netted",
        "no_double_lift",
        "no_earlier_mix",
        "no_heterogeneity",
        "no_reserve_error",
        "open_class_moments",
        "parent_variance_floored",
        "retained_not_simulated",
        "retained_simulated",
        "saturated",
        "state_assumed",
        "subpopulation_too_small",
        "subtotal_rows",
        "sums_insured_rounded",
        "thin_back_test",
        "totals_row",
        "triangle_future_zeros",
        "variance_constant",
    ];

    public static WarningRank Of(StepWarning raised, StudyResult result) =>
        Technical.Contains(raised.Warning.Code) || PricesNothing(raised.Step, result)
            ? WarningRank.TechnicalNote
            : WarningRank.MayChangePrice;

    public static bool IsGrave(string code) => Gravest.Contains(code);

    /// <summary>Within a rank, lower comes first.</summary>
    public static int Place(string code) => Array.IndexOf(Gravest, code) is >= 0 and var place ? place : Gravest.Length;

    /// <summary>The step fits a count law, a fold, or a model that is only compared with the tariff's.</summary>
    private static bool PricesNothing(string step, StudyResult result)
    {
        bool IsUnder(string family) => step.StartsWith(family, StringComparison.Ordinal);

        string? tariffModel = result.Tariff?.Loaded?.Tariff?.Rating?.Model
            ?? result.Tariff?.Models.FirstOrDefault()?.Name;
        bool isOtherModel = IsUnder("tariff/model/") && step != $"tariff/model/{tariffModel}";
        return isOtherModel || IsUnder("tariff/fold/") || IsUnder("frequency/");
    }
}
