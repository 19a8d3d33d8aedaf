using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of the rate change, in plain sentences.</summary>
internal static class ReviewFindings
{
    private static readonly StepKind[] Margins =
    [
        StepKind.Safety,
        StepKind.Expenses,
        StepKind.FixedExpense,
        StepKind.Commission,
        StepKind.VariableExpense,
        StepKind.Profit,
    ];

    /// <summary>The decision in short, for the terminal.</summary>
    public static IEnumerable<string> Of(StudyResult result)
    {
        if (result.Tariff?.Review is not { } review)
            return [];
        if (NoIndication(result) is { } unloaded)
            return [unloaded];
        string range = review.HasChangeLower ? $" ({Range(review)})" : "";
        var causes = review.Causes.Select(cause => $"{Change(cause.Effect)} for {NameOf(cause.Kind)}");
        string[] components = review.Causes.Count > 1 ? [$"The change consists of {List(causes)}."] : [];
        return
        [
            $"{Headline(review, range)} {Totals(review, result.Currency)}",
            .. components,
            .. ImpactFindings.Of(review),
        ];
    }

    /// <summary>
    /// A tariff that only meets the claims would indicate a cut of all that the insurer spends otherwise.
    /// </summary>
    /// <returns>Null if the tariff has loadings, or there is no review.</returns>
    public static string? NoIndication(StudyResult result)
    {
        if (result.Tariff is not { Review: { } review } tariff || (tariff.Technical ?? tariff.Loaded) is not { } model)
            return null;
        if (model.BuildUp.Count == 0 || model.BuildUp.Any(part => Margins.Contains(part.Kind) && part.Amount != 0))
            return null;
        string selected = review.HasIndicatedChange
            ? $" The rate book as it stands changes the premium by {Change(review.Change)}."
            : "";
        return "No rate change can be indicated yet, since the tariff has no loadings for expenses, commission or "
            + $"profit. The projected loss ratio on on-level premium is {Percent(review.LossRatio)}.{selected}";
    }

    private static string Headline(RateReview review, string range) =>
        review.HasIndicatedChange
            ? $"The selected rate change is {Change(review.Change)}, "
                + $"against an indicated {Change(review.IndicatedChange)}{range}."
            : $"The indicated rate change is {Change(review.Change)}{range}.";

    public static string Range(RateReview review) =>
        $"95% interval of {Change(review.ChangeLower)} to {Change(review.ChangeUpper)}";

    public static string Totals(RateReview review, string currency)
    {
        string period = review.Period.Length > 0 ? $" of {review.Period}" : "";
        string rows =
            review.InForceOn.Length > 0
                ? $"For the {Count(review.Rows, "row")} in force on {review.InForceOn}, the annual"
                : $"For the {Count(review.Rows, "row")}{period}, the";
        return $"{rows} on-level premium is {About(review.CurrentPremium, currency)} and the new premium is "
            + $"{About(review.NewPremium, currency)}, before tax.";
    }

    public static string NameOf(ChangeCauseKind kind) =>
        kind switch
        {
            ChangeCauseKind.Experience => "loss experience",
            ChangeCauseKind.PremiumLevel => "past rate changes",
            ChangeCauseKind.Development => "development to ultimate",
            ChangeCauseKind.SeverityTrend => "severity trend",
            ChangeCauseKind.FrequencyTrend => "frequency trend",
            ChangeCauseKind.LateClaims => "IBNR claims",
            ChangeCauseKind.Recoveries => "recoveries",
            ChangeCauseKind.RateBook => "the rate book's selections",
            _ => "the minimum premium",
        };

    public static string Lift(PremiumLift lift)
    {
        string verdict = (lift.NewError - lift.CurrentError) switch
        {
            var gap when gap < -lift.Margin => "the new tariff predicts losses better than the current premium",
            var gap when gap > lift.Margin => "the current premium predicts losses better than the new tariff",
            _ => "the new tariff and the current premium do not differ significantly in accuracy",
        };
        return $"On holdout policies, {verdict}. Over the deciles of the double lift, the mean error is "
            + $"{Share(lift.NewError)} for the new tariff and {Share(lift.CurrentError)} for the current premium.";
    }
}
