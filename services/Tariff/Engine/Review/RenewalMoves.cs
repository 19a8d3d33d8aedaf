using Ratewright.Tariff.Engine.Pricing;

namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>How a tariff moves the renewals' premiums: overall, by level and under its limits.</summary>
/// <param name="ChangeOnCharged">
/// What the rows would pay, under any limits, over what they were charged, less 1.
/// </param>
internal sealed record RenewalMoves(
    LevelReview[] Levels,
    Movement Movement,
    ChangeBand[] Changes,
    LimitedRenewals? Limited,
    double ChangeOnCharged,
    Movement MovementOnCharged
)
{
    /// <param name="data">The portfolio that <paramref name="levels"/> reviews.</param>
    public static RenewalMoves Of(
        LoadedTariff tariff,
        Renewals renewals,
        LevelReviewer levels,
        RatingData data,
        Calculation calculation
    )
    {
        double[]? underLimits = tariff.Limits is null ? null : renewals.Under(tariff.Limits);
        double[] paid = underLimits ?? renewals.New;
        Factor[] factors = [.. tariff.FactorsShown()];
        var read = data.ReadBy(tariff);

        // Each part is a few passes over the rows, and an actuary who edits a rate book waits for them all.
        var byFactor = new LevelReview[factors.Length][];
        LimitedRenewals? limited = null;
        Movement? movement = null;
        Movement? onCharged = null;
        ChangeBand[] changes = [];
        Action ReviewOfFactor(int place) =>
            () => byFactor[place] = levels.Of(factors[place], read, renewals, underLimits);

        Action[] parts =
        [
            () => limited = tariff.Limits is null ? null : LimitedRenewals.Of(renewals, tariff.Limits, paid),
            () => movement = Movement.Of(renewals.New, renewals.Current),
            () => changes = renewals.Distribution(underLimits),
            () => onCharged = MovementOnChargedIfOther(renewals, paid),
            .. Selection.All(factors.Length).Select(ReviewOfFactor),
        ];
        calculation.For(parts.Length, part => parts[part]());

        limited?.Warn(renewals.Rows.Length, calculation);
        return new RenewalMoves(
            [.. byFactor.SelectMany(own => own)],
            movement!,
            changes,
            limited,
            ChangeOnCharged: paid.Sum() / renewals.Charged.Sum() - 1,
            MovementOnCharged: onCharged ?? limited?.Movement ?? movement!
        );
    }

    /// <returns>Null if the premiums charged are the on-level ones, whose movement is known already.</returns>
    private static Movement? MovementOnChargedIfOther(Renewals renewals, double[] paid) =>
        renewals.Charged.SequenceEqual(renewals.Current) ? null : Movement.Of(paid, renewals.Charged);
}
