namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>Whose premiums are scaled, so that the limits leave the total as it is.</summary>
internal enum Restore
{
    Renewals = 1,
    None,
    Everyone,
}

/// <summary>A study's limits on renewals, before their scale is known.</summary>
internal sealed record RenewalRule(ChangeLimits Limits, Restore Restore);

internal sealed record RenewalProgress(int Renewal, double ShareAtNewPremium);

/// <summary>The renewals under the limits.</summary>
/// <param name="Shortfall">What their total lacks of the new premium; negative if it is more.</param>
internal sealed record LimitedRenewals(
    double? MaxIncrease,
    double? MaxDecrease,
    double Scale,
    double Premium,
    double Shortfall,
    Movement Movement
)
{
    private const int RenewalsShown = 10;

    /// <summary>A wider gap between renewals and new business invites customers to cancel and come back.</summary>
    private const double WideGap = 0.1;

    public Restore Restore { get; private init; }

    /// <summary>What a renewal that no limit holds pays over new business with the same risk.</summary>
    public double NewBusinessGap => Restore == Restore.Everyone ? 0 : Scale - 1;

    public int RowsAtUpperLimit { get; private set; }

    public int RowsAtLowerLimit { get; private set; }

    public int RowsDueACut { get; private set; }

    public int CutsTurnedToRises { get; private set; }

    public int RisesTurnedToCuts { get; private set; }

    public int RowsAboveNewBusiness { get; private set; }

    public double PremiumAboveNewBusiness { get; private set; }

    public int? RenewalsForHalf { get; private set; }

    public int? RenewalsForNineInTen { get; private set; }

    public IReadOnlyList<RenewalProgress> Renewals { get; private set; } = [];

    /// <param name="premiums">What each row pays under the limits.</param>
    internal static LimitedRenewals Of(Renewals renewals, ChangeLimits limits, double[] premiums)
    {
        double total = premiums.Sum();
        double shortfall = renewals.NewTotal - total;
        bool isShort = Math.Abs(shortfall) > Movement.Noise * renewals.NewTotal;
        var movement = Movement.Of(premiums, renewals.Current);
        var limited = new LimitedRenewals(
            limits.MaxIncrease,
            limits.MaxDecrease,
            limits.Scale,
            total,
            isShort ? shortfall : 0,
            movement
        )
        {
            Restore =
                limits.ScalesNewBusiness ? Restore.Everyone
                : limits.Scale == 1 ? Restore.None
                : Restore.Renewals,
        };

        double[] limitedFrom = renewals.LimitedFrom(limits);
        for (int i = 0; i < premiums.Length; i++)
            limited.Count(premiums[i], renewals.New[i], limitedFrom[i], limits);
        limited.MeasureWaits(renewals.New, limitedFrom, limits);
        return limited;
    }

    /// <param name="rows">Those reviewed.</param>
    internal void Warn(int rows, Calculation calculation)
    {
        bool areAllHeld = (Shortfall > 0 ? RowsAtUpperLimit : RowsAtLowerLimit) == rows;
        if (Shortfall != 0 && areAllHeld)
        {
            var (limit, gap) = Shortfall > 0 ? ("upper", "short of") : ("lower", "above");
            double share = Math.Abs(Shortfall) / (Premium + Shortfall);
            calculation.Warn(
                "limits_miss_total",
                $"The limits prevent reaching the target premium: with every renewal at its {limit} limit, "
                    + "whatever its "
                    + $"risk, the premium is {Math.Abs(Shortfall):N0} ({100 * share:F1}%) {gap} the new one. "
                    + "Widen the limit."
            );
        }
        else if (Math.Abs(NewBusinessGap) > WideGap)
        {
            string side = NewBusinessGap > 0 ? "more" : "less";
            calculation.Warn(
                "renewal_gap",
                "To restore the total, a renewal that no limit holds pays "
                    + $"{100 * Math.Abs(NewBusinessGap):F0}% {side} than new business with the same risk."
            );
        }

        int wrong = CutsTurnedToRises + RisesTurnedToCuts;
        string how =
            CutsTurnedToRises > 0
                ? $"{CutsTurnedToRises:N0} of the {RowsDueACut:N0} renewals that are due a cut get a rise"
                : $"{RisesTurnedToCuts:N0} renewals that are due a rise get a cut";
        if (wrong > 0)
            calculation.Warn(
                "renewals_move_the_wrong_way",
                $"To restore the total, {how}. With tariff.review.restore: none, nobody moves the wrong way.",
                wrong
            );
    }

    /// <param name="from">The premium that the limits are on.</param>
    private void Count(double premium, double asked, double from, ChangeLimits limits)
    {
        double noise = Movement.Noise * from;
        RowsAtUpperLimit += premium >= limits.Ceiling * from - noise ? 1 : 0;

        // Under the ceiling of new business, a renewal may fall through its lower limit.
        RowsAtLowerLimit += Math.Abs(premium - limits.Floor * from) <= noise ? 1 : 0;
        RowsDueACut += asked < from - noise ? 1 : 0;
        CutsTurnedToRises += asked < from - noise && premium > from + noise ? 1 : 0;
        RisesTurnedToCuts += asked > from + noise && premium < from - noise ? 1 : 0;

        double aboveNewBusiness = premium - limits.NewBusiness(asked);
        RowsAboveNewBusiness += aboveNewBusiness > noise ? 1 : 0;
        PremiumAboveNewBusiness += aboveNewBusiness > noise ? aboveNewBusiness : 0;
    }

    /// <summary>
    /// The renewals that each row takes to reach its new premium, each time as far as the limit allows.
    /// </summary>
    private void MeasureWaits(double[] asked, double[] from, ChangeLimits limits)
    {
        double floor = limits.NewBusinessCeiling ? 0 : limits.Floor;
        double strideUp = Math.Log(limits.Ceiling);
        double strideDown = Math.Log(floor);
        var waits = new double[asked.Length];
        var arrivals = new int[RenewalsShown + 1];
        double lastArrival = 1;
        for (int i = 0; i < waits.Length; i++)
        {
            // A limit of 0 makes the wait infinite.
            double ratio = asked[i] / from[i];
            bool isWithin = ratio >= floor - Movement.Noise && ratio <= limits.Ceiling + Movement.Noise;
            double wait = isWithin
                ? 1
                : Math.Ceiling(Math.Abs(Math.Log(ratio) / (ratio > 1 ? strideUp : strideDown)) - Movement.Noise);
            waits[i] = wait;
            if (wait <= RenewalsShown)
                arrivals[(int)wait]++;
            if (wait > lastArrival && double.IsFinite(wait))
                lastArrival = wait;
        }

        int RankOf(double share) => (int)Math.Ceiling(share * waits.Length - Movement.Noise) - 1;
        static int? Whole(double wait) => wait < int.MaxValue ? (int)wait : null;

        double[] needed = Quantiles.AtRanks(waits, [RankOf(0.5), RankOf(0.9)]);
        RenewalsForHalf = Whole(needed[0]);
        RenewalsForNineInTen = Whole(needed[1]);
        Renewals =
        [
            .. Enumerable
                .Range(1, (int)Math.Min(RenewalsShown, lastArrival))
                .Select(renewal => new RenewalProgress(
                    renewal,
                    (double)arrivals.Take(renewal + 1).Sum() / waits.Length
                )),
        ];
    }
}
