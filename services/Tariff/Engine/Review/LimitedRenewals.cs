namespace Ratewright.Tariff.Engine.Reviews;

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

    /// <summary>What an uncapped renewal pays over new business with the same risk.</summary>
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
            Restore = RestoreOf(limits),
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
        int rowsAtLimit = Shortfall > 0 ? RowsAtUpperLimit : RowsAtLowerLimit;
        if (Shortfall != 0 && rowsAtLimit == rows)
            WarnOfMissedTotal(calculation);
        else if (Math.Abs(NewBusinessGap) > WideGap)
            WarnOfGapToNewBusiness(calculation);

        if (CutsTurnedToRises + RisesTurnedToCuts > 0)
            WarnOfWrongDirection(calculation);
    }

    private static Restore RestoreOf(ChangeLimits limits)
    {
        if (limits.ScalesNewBusiness)
            return Restore.Everyone;

        return limits.Scale == 1 ? Restore.None : Restore.Renewals;
    }

    private void WarnOfMissedTotal(Calculation calculation)
    {
        string setting = Shortfall > 0 ? "max_increase" : "max_decrease";
        string side = Shortfall > 0 ? "short of" : "above";
        double share = Math.Abs(Shortfall) / (Premium + Shortfall);
        calculation.Warn(
            "limits_miss_total",
            "The caps prevent reaching the target premium: with every renewal at its cap, whatever its risk, the "
                + $"premium is {Math.Abs(Shortfall):N0} ({100 * share:F1}%) {side} the target. Raise "
                + $"tariff.review.{setting}, or phase the change in over several renewals."
        );
    }

    private void WarnOfGapToNewBusiness(Calculation calculation)
    {
        string side = NewBusinessGap > 0 ? "more" : "less";
        calculation.Warn(
            "renewal_gap",
            $"To make up for the caps, an uncapped renewal pays {100 * Math.Abs(NewBusinessGap):F0}% {side} than new "
                + "business with the same risk. Widen the caps, or set tariff.review.restore to everyone or none."
        );
    }

    private void WarnOfWrongDirection(Calculation calculation)
    {
        string how =
            CutsTurnedToRises > 0
                ? $"{CutsTurnedToRises:N0} of the {RowsDueACut:N0} renewals that are due a cut get a rise"
                : $"{RisesTurnedToCuts:N0} renewals that are due a rise get a cut";
        calculation.Warn(
            "renewals_move_the_wrong_way",
            $"To make up for the caps, {how}. To avoid that, set tariff.review.restore: none, and accept that the "
                + "total misses the target premium.",
            CutsTurnedToRises + RisesTurnedToCuts
        );
    }

    /// <param name="from">The premium that the limits are on.</param>
    private void Count(double premium, double newPremium, double from, ChangeLimits limits)
    {
        double noise = Movement.Noise * from;
        RowsAtUpperLimit += premium >= limits.Ceiling * from - noise ? 1 : 0;

        // Under the ceiling of new business, a renewal may fall through its lower limit.
        RowsAtLowerLimit += Math.Abs(premium - limits.Floor * from) <= noise ? 1 : 0;
        bool isDueACut = newPremium < from - noise;
        bool isDueARise = newPremium > from + noise;
        RowsDueACut += isDueACut ? 1 : 0;
        CutsTurnedToRises += isDueACut && premium > from + noise ? 1 : 0;
        RisesTurnedToCuts += isDueARise && premium < from - noise ? 1 : 0;

        double aboveNewBusiness = premium - limits.NewBusiness(newPremium);
        RowsAboveNewBusiness += aboveNewBusiness > noise ? 1 : 0;
        PremiumAboveNewBusiness += aboveNewBusiness > noise ? aboveNewBusiness : 0;
    }

    /// <summary>
    /// The renewals that each row takes to reach its new premium, each time as far as the limit allows.
    /// </summary>
    private void MeasureWaits(double[] newPremium, double[] from, ChangeLimits limits)
    {
        double floor = limits.NewBusinessCeiling ? 0 : limits.Floor;
        double strideUp = Math.Log(limits.Ceiling);
        double strideDown = Math.Log(floor);
        var waits = new double[newPremium.Length];
        var arrivals = new int[RenewalsShown + 1];
        double lastArrival = 1;
        for (int i = 0; i < waits.Length; i++)
        {
            // A limit of 0 makes the wait infinite.
            double ratio = newPremium[i] / from[i];
            bool isWithin = ratio >= floor - Movement.Noise && ratio <= limits.Ceiling + Movement.Noise;
            double stride = ratio > 1 ? strideUp : strideDown;
            double wait = isWithin ? 1 : Math.Ceiling(Math.Abs(Math.Log(ratio) / stride) - Movement.Noise);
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
        double ShareArrivedBy(int renewal) => (double)arrivals.Take(renewal + 1).Sum() / waits.Length;

        var shown = Enumerable.Range(1, (int)Math.Min(RenewalsShown, lastArrival));
        Renewals = [.. shown.Select(renewal => new RenewalProgress(renewal, ShareArrivedBy(renewal)))];
    }
}
