using Ratewright.Tariff.V1;
using static Ratewright.Reporting.Words;

namespace Ratewright.Reporting;

/// <summary>What a rate change does to policyholders, before and after renewal caps, in plain sentences.</summary>
internal static class ImpactFindings
{
    private const int LevelsNamed = 2;
    private const double Noise = 1e-9;

    /// <summary>A level with less of the current premium than this is not named among those that move most.</summary>
    private const double SmallLevel = 0.01;

    public static IEnumerable<string> Of(RateReview review)
    {
        yield return Spread(review);
        if (LargestChanges(review) is { } largest)
            yield return largest;
        if (review.MovementOnCharged is { } charged && Math.Abs(review.ChangeOnCharged - CappedChange(review)) > Noise)
            yield return "Against the premiums actually charged, before on-levelling, the change is "
                + $"{Change(review.ChangeOnCharged)}, and {Share(charged.Losers)} of the policies pay more.";
        if (review.Limited is not { } capped)
            yield break;
        yield return $"{RenewalsCapped(review, capped)} {EffectOnTotal(review, capped)}";
        yield return $"{Reversals(capped)} {AboveNewBusiness(review, capped)}";
        yield return Transition(capped);
    }

    private static string Spread(RateReview review)
    {
        var movement = review.Movement;
        string subject = review.Limited is null
            ? $"Under the new rates, {Share(movement.Losers)}"
            : $"Before renewal caps, {Share(movement.Losers)}";
        return $"{subject} of the policies pay more and {Share(movement.Winners)} pay less. The middle 90% of the "
            + $"changes lie between {Change(movement.LowChange)} and {Change(movement.HighChange)}.";
    }

    private static string? LargestChanges(RateReview review)
    {
        static string Named(IEnumerable<LevelReview> levels) =>
            List(levels.Take(LevelsNamed).Select(level => $"{level.Factor} {level.Level} ({Change(level.Change)})"));

        var large = review.Levels.Where(level => level.CurrentPremium >= SmallLevel * review.CurrentPremium).ToArray();
        string increases = Named(large.Where(level => level.Change > 0).OrderByDescending(level => level.Change));
        string decreases = Named(large.Where(level => level.Change < 0).OrderBy(level => level.Change));
        string among = $"Among levels with at least {Share(SmallLevel)} of the premium, the largest";
        return (increases, decreases) switch
        {
            ("", "") => null,
            (_, "") => $"{among} increases are for {increases}.",
            ("", _) => $"{among} decreases are for {decreases}.",
            _ => $"{among} increases are for {increases}, and the largest decreases for {decreases}.",
        };
    }

    private static double CappedChange(RateReview review) =>
        (review.Limited?.Premium ?? review.NewPremium) / review.CurrentPremium - 1;

    private static string RenewalsCapped(RateReview review, LimitedRenewals capped)
    {
        string atCap = Capital(Share((double)capped.RowsAtUpperLimit / review.Rows));
        string atFloor = Share((double)capped.RowsAtLowerLimit / review.Rows);
        string cap = Change(capped.MaxIncrease);
        string floor = Change(-capped.MaxDecrease);
        return (capped.HasMaxIncrease, capped.HasMaxDecrease) switch
        {
            (true, true) => $"{atCap} of renewals are capped at {cap}, and {atFloor} are floored at {floor}.",
            (true, false) => $"{atCap} of renewals are capped at {cap}.",
            (false, true) => $"{Capital(atFloor)} of renewals are floored at {floor}.",
            _ => "Renewals have no cap or floor on their change.",
        };
    }

    private static string EffectOnTotal(RateReview review, LimitedRenewals capped)
    {
        string gap = About(Math.Abs(capped.Shortfall), "");
        string change = Change(CappedChange(review));
        string scale = $"{Percent(Math.Abs(capped.Scale - 1))} {(capped.Scale > 1 ? "more" : "less")}";
        return capped switch
        {
            { Shortfall: > 0 } => $"The total is then {gap} below the target premium, for a change of {change}.",
            { Shortfall: < 0 } => $"The total is then {gap} above the target premium, for a change of {change}.",
            { Scale: 1 } => "The total still meets the target premium.",
            { Restore: Restore.Everyone } =>
                $"To meet the target premium, the other renewals and new business pay {scale} than the new tariff.",
            _ => $"To meet the target premium, the other renewals pay {scale} than new business with the same risk.",
        };
    }

    private static string Reversals(LimitedRenewals capped) =>
        capped switch
        {
            { CutsTurnedToRises: > 0 } => $"Rebalancing gives an increase to {capped.CutsTurnedToRises:N0} of the "
                + $"{Count(capped.RowsDueACut, "renewal")} due a decrease.",
            { RisesTurnedToCuts: > 0 } =>
                $"Rebalancing gives a decrease to {Count(capped.RisesTurnedToCuts, "renewal")} due an increase.",
            _ => "No renewal moves in the opposite direction to its uncapped change.",
        };

    private static string AboveNewBusiness(RateReview review, LimitedRenewals capped)
    {
        if (capped.RowsAboveNewBusiness == 0)
            return "No renewal pays more than new business with the same risk.";
        string share = Capital(Share((double)capped.RowsAboveNewBusiness / review.Rows));
        return $"{share} of renewals pay more than new business with the same risk, "
            + $"by {About(capped.PremiumAboveNewBusiness, "")} in all.";
    }

    private static string Transition(LimitedRenewals capped)
    {
        if (!capped.HasRenewalsForHalf)
            return "With a cap or floor of 0%, most policies never reach their uncapped premium.";
        string most = capped.HasRenewalsForNineInTen
            ? $"and 90% within {capped.RenewalsForNineInTen:N0}"
            : "but with a cap or floor of 0%, over 10% never do";
        return "Half of the policies can reach their uncapped premium within "
            + $"{Count(capped.RenewalsForHalf, "renewal")}, {most}.";
    }
}
