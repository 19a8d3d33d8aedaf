using Ratewright.Studies.V1;
using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a result says of the rate change, in plain sentences.</summary>
internal static class ReviewFindings
{
    private const int MoversNamed = 2;
    private const int WarningsQuoted = 3;
    private const double Noise = 1e-9;

    /// <summary>A level with less of the current premium than this is not named among those that move most.</summary>
    private const double SmallLevel = 0.01;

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
        string[] arises = review.Causes.Count > 1 ? [$"It is made of {List(causes)}."] : [];
        return [$"{Headline(review, range)} {Totals(review, result.Currency)}", .. arises, .. WhoMoves(review)];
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
            + $"profit. The projected loss ratio at today's rates is {Percent(review.LossRatio)}.{selected}";
    }

    private static string Headline(RateReview review, string range) =>
        review.HasIndicatedChange
            ? $"The rate book changes the premium by {Change(review.Change)}, where {Change(review.IndicatedChange)} "
                + $"is indicated{range}."
            : $"The rate change indicated is {Change(review.Change)}{range}.";

    public static string Range(RateReview review) =>
        $"95% interval {Change(review.ChangeLower)} to {Change(review.ChangeUpper)}";

    public static string Totals(RateReview review, string currency)
    {
        string period = review.Period.Length > 0 ? $" of {review.Period}" : "";
        string rows =
            review.InForceOn.Length > 0
                ? $"For a year, the {Count(review.Rows, "row")} in force on {review.InForceOn}"
                : $"The {Count(review.Rows, "row")}{period}";
        return $"{rows} pay {About(review.CurrentPremium, currency)} at today's "
            + $"rates, and the new tariff asks {About(review.NewPremium, currency)}, before tax.";
    }

    public static string NameOf(ChangeCauseKind kind) =>
        kind switch
        {
            ChangeCauseKind.Experience => "past experience",
            ChangeCauseKind.PremiumLevel => "rate changes already made",
            ChangeCauseKind.Development => "development to ultimate",
            ChangeCauseKind.SeverityTrend => "the severity trend",
            ChangeCauseKind.FrequencyTrend => "the frequency trend",
            ChangeCauseKind.LateClaims => "IBNR claims",
            ChangeCauseKind.Recoveries => "recoveries",
            ChangeCauseKind.RateBook => "the rate book's choices",
            _ => "the minimum premium",
        };

    public static IEnumerable<string> WhoMoves(RateReview review)
    {
        var free = review.Movement;
        yield return $"Without limits, {Share(free.Losers)} of the policies would pay more and {Share(free.Winners)} "
            + $"less. Nine in ten would move by between {Change(free.LowChange)} and {Change(free.HighChange)}.";
        if (Movers(review) is { } movers)
            yield return movers;
        if (review.MovementOnCharged is { } paid && Math.Abs(review.ChangeOnCharged - LimitedChange(review)) > Noise)
            yield return "On what was really paid, before on-levelling, the change is "
                + $"{Change(review.ChangeOnCharged)}, and "
                + $"{Share(paid.Losers)} of the policies pay more.";
        if (review.Limited is not { } limited)
            yield break;
        yield return Limits(review, limited);
        yield return Fairness(review, limited);
        yield return Waits(limited);
    }

    public static IEnumerable<string> Doubts(StudyResult result)
    {
        var review = result.Tariff.Review;
        var warnings = Findings.Warnings(result, WarningRank.MayChangePrice).Select(entry => entry.Warning).ToArray();
        var gravest = warnings.Where(warning => WarningRanks.IsGrave(warning.Code)).Take(WarningsQuoted).ToArray();
        foreach (var warning in gravest)
            yield return warning.Message;

        yield return review.HasChangeLower
            ? $"Chance in the claims alone puts the change indicated between {Change(review.ChangeLower)} and "
                + $"{Change(review.ChangeUpper)} (95%). That takes the development, "
                + "the trends and the loadings as right."
            : "The rows are summed cells, which do not show how claims vary, so the change has no interval.";
        if (review.HasChangeWithHigherTrend)
            yield return "If claims grow by a further 1% a year, the change indicated is "
                + $"{Change(review.ChangeWithHigherTrend)}.";
        var projected = result.Projection?.Portfolio;
        if (projected is null || projected.ProjectedCost == projected.RecordedCost)
            yield return "Nothing was projected: the claims are taken as final, "
                + "and at the cost of the year being priced.";
        foreach (string finding in ProjectionFindings.Trends(result).Concat(ProjectionFindings.Reserve(result)))
            yield return finding;
        if (review.DoubleLift is { Bands.Count: > 1 } lift)
            yield return Lift(lift);

        int others = warnings.Length - gravest.Length;
        if (others > 0)
            yield return $"{Count(others, gravest.Length > 0 ? "other warning" : "warning")} below may change a price.";
    }

    private static string? Movers(RateReview review)
    {
        static string Named(IEnumerable<LevelReview> levels) =>
            List(levels.Take(MoversNamed).Select(level => $"{level.Factor} {level.Level} ({Change(level.Change)})"));

        var large = review.Levels.Where(level => level.CurrentPremium >= SmallLevel * review.CurrentPremium).ToArray();
        string rises = Named(large.Where(level => level.Change > 0).OrderByDescending(level => level.Change));
        string falls = Named(large.Where(level => level.Change < 0).OrderBy(level => level.Change));
        string among = $"Among levels with {100 * SmallLevel:F0}% of the premium or more, the largest";
        return (rises, falls) switch
        {
            ("", "") => null,
            (_, "") => $"{among} rises are for {rises}.",
            ("", _) => $"{among} falls are for {falls}.",
            _ => $"{among} rises are for {rises}; the largest falls for {falls}.",
        };
    }

    private static double LimitedChange(RateReview review) =>
        (review.Limited?.Premium ?? review.NewPremium) / review.CurrentPremium - 1;

    private static string Limits(RateReview review, LimitedRenewals limited)
    {
        string ShareOf(int rows) => Share((double)rows / review.Rows);

        List<string> held = [];
        if (limited.HasMaxIncrease)
            held.Add($"{ShareOf(limited.RowsAtUpperLimit)} of renewals are capped at {Change(limited.MaxIncrease)}");
        if (limited.HasMaxDecrease)
            held.Add(
                $"{ShareOf(limited.RowsAtLowerLimit)} {(held.Count > 0 ? "" : "of renewals ")}are held at "
                    + $"{Change(-limited.MaxDecrease)}"
            );

        string scale = $"{Percent(Math.Abs(limited.Scale - 1))} {(limited.Scale > 1 ? "more" : "less")}";
        string total = limited switch
        {
            { Shortfall: > 0 } => $"That leaves the total {About(limited.Shortfall, "")} short of the new premium, "
                + $"for a change of {Change(LimitedChange(review))}.",
            { Shortfall: < 0 } => $"That leaves the total {About(-limited.Shortfall, "")} above the new premium, "
                + $"for a change of {Change(LimitedChange(review))}.",
            { Scale: 1 } => "The total is unchanged.",
            { Restore: Restore.Everyone } =>
                $"To restore the total, the others and new business pay {scale} than the new tariff.",
            _ => $"To restore the total, the others pay {scale} than new business with the same risk.",
        };
        return $"{Capital(List(held))}. {total}";
    }

    private static string Fairness(RateReview review, LimitedRenewals limited)
    {
        string wrongWay = limited switch
        {
            { CutsTurnedToRises: > 0 } =>
                $"{limited.CutsTurnedToRises:N0} of the {Count(limited.RowsDueACut, "renewal")} due a cut get a rise.",
            { RisesTurnedToCuts: > 0 } => $"{Count(limited.RisesTurnedToCuts, "renewal")} due a rise get a cut.",
            _ => "No renewal moves the wrong way.",
        };
        string dearer =
            limited.RowsAboveNewBusiness > 0
                ? $"{Capital(Share((double)limited.RowsAboveNewBusiness / review.Rows))} of renewals pay more than "
                    + "new business "
                    + $"with the same risk, by {About(limited.PremiumAboveNewBusiness, "")} in all."
                : "None pays more than new business with the same risk.";
        return $"{wrongWay} {dearer}";
    }

    private static string Waits(LimitedRenewals limited)
    {
        if (!limited.HasRenewalsForHalf)
            return "A limit of 0 keeps most policies from ever reaching their new price.";
        string most = limited.HasRenewalsForNineInTen
            ? $"nine in ten after {limited.RenewalsForNineInTen:N0}"
            : "a limit of 0 keeps over a tenth from ever reaching it";
        return $"Half of the policies can reach their new price after {Count(limited.RenewalsForHalf, "renewal")}, "
            + $"and {most}.";
    }

    public static string Lift(PremiumLift lift)
    {
        string verdict = (lift.NewError - lift.CurrentError) switch
        {
            var gap when gap < -lift.Margin => "the new tariff follows the claims better than the current premium",
            var gap when gap > lift.Margin => "the current premium follows the claims better than the new tariff",
            _ => "the claims do not clearly favour the new tariff or the current premium",
        };
        return $"On held-out policies {verdict}. Where the two disagree, the new tariff misses the cost by "
            + $"{Share(lift.NewError)}, and the current premium by {Share(lift.CurrentError)}.";
    }
}
