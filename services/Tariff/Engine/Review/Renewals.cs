using MathNet.Numerics.RootFinding;

namespace Ratewright.Tariff.Engine;

/// <summary>How the rows' premiums change. Winners pay less, and losers more; both are shares of the rows.</summary>
/// <param name="LowChange">One row in twenty is below it.</param>
/// <param name="HighChange">One row in twenty is above it.</param>
internal sealed record Movement(double Winners, double Losers, double LowChange, double MedianChange, double HighChange)
{
    /// <summary>A change smaller than this is rounding.</summary>
    internal const double Noise = 1e-9;

    /// <param name="changes">Rising.</param>
    internal static Movement Of(double[] changes) =>
        new(
            Winners: (double)changes.Count(change => change < -Noise) / changes.Length,
            Losers: (double)changes.Count(change => change > Noise) / changes.Length,
            LowChange: BoxPlot.Quantile(changes, 0.05),
            MedianChange: BoxPlot.Quantile(changes, 0.5),
            HighChange: BoxPlot.Quantile(changes, 0.95)
        );
}

/// <summary>The rows whose premium changes by between two bounds.</summary>
internal sealed record ChangeBand(double? From, double? To, int Rows, double Share, double? LimitedShare);

internal sealed record RenewalProgress(int Renewal, double ShareAtNewPremium);

/// <summary>The renewals under the limits.</summary>
/// <param name="Shortfall">What their total lacks of the new premium; negative if it is more.</param>
internal sealed record LimitedRenewals(
    double? MaxIncrease,
    double? MaxDecrease,
    double Scale,
    double Premium,
    double Shortfall,
    int RowsAtUpperLimit,
    int RowsAtLowerLimit,
    Movement Movement,
    int? RenewalsForHalf,
    int? RenewalsForNineInTen,
    IReadOnlyList<RenewalProgress> Renewals
)
{
    /// <summary>What a renewal that no limit holds pays over new business with the same risk.</summary>
    public double NewBusinessGap => Scale - 1;
}

/// <summary>
/// The latest period's rows that have a premium in force, with the premium that a new tariff asks of each.
/// </summary>
/// <param name="Rows">Their places in the portfolio. The other arrays follow this one.</param>
/// <param name="Unreviewed">The period's rows that have no premium above 0.</param>
internal sealed record Renewals(string Period, int[] Rows, double[] Current, double[] New, int Unreviewed)
{
    private const int RenewalsShown = 10;
    private const double Accuracy = 1e-12;

    private static readonly double[] ChangeBounds =
    [
        -0.5,
        -0.3,
        -0.2,
        -0.15,
        -0.1,
        -0.05,
        0,
        0.05,
        0.1,
        0.15,
        0.2,
        0.3,
        0.5,
        1,
    ];

    public double CurrentTotal { get; } = Current.Sum();

    public double NewTotal { get; } = New.Sum();

    /// <exception cref="InputException">No row of the latest period has a premium.</exception>
    public static Renewals Of(ProjectedBook book, PortfolioPrices prices)
    {
        var current = book.Current
            ?? throw new InputException("portfolio_id", "has no premium in force: name policies.premium");
        var (period, latest) = book.Latest();
        int[] rows = Array.FindAll(latest, row => current[row] > 0);
        Require.That(rows.Length > 0, "portfolio_id", "no row of the latest period has a premium above 0");
        return new Renewals(
            period,
            rows,
            Selection.Of(current, rows),
            Array.ConvertAll(rows, prices.Premium),
            latest.Length - rows.Length
        );
    }

    /// <summary>The limits with the scale at which the limited premiums total the new ones, or come nearest.</summary>
    /// <remarks>
    /// The total rises with the scale, from every row at its lower limit to every row at its upper one.
    /// </remarks>
    public ChangeLimits Restore(ChangeLimits limits, Calculation calculation)
    {
        double Gap(double scale)
        {
            calculation.Iterate();
            return Under(limits with { Scale = scale }).Sum() / NewTotal - 1;
        }

        double gapAtOne = Gap(1);
        if (Math.Abs(gapAtOne) < Accuracy)
            return limits with { Scale = 1 };

        // A total that falls short has an upper limit holding it, and one that overshoots a lower limit.
        var currentOverNew = Current.Zip(New, (current, asked) => current / asked);
        double furthest =
            gapAtOne < 0
                ? Math.Max(1, limits.Ceiling * currentOverNew.Max())
                : Math.Min(1, limits.Floor * currentOverNew.Min());
        if (Gap(furthest) * gapAtOne >= 0)
            return limits with { Scale = furthest };

        // The bracket can span many powers of ten, so the search is in the logarithm.
        double logFurthest = Math.Log(furthest);
        double logScale = Brent.FindRoot(
            log => Gap(Math.Exp(log)),
            Math.Min(0, logFurthest),
            Math.Max(0, logFurthest),
            Accuracy,
            maxIterations: 500
        );
        return limits with { Scale = Math.Exp(logScale) };
    }

    /// <summary>Each row's premium under some limits.</summary>
    public double[] Under(ChangeLimits limits) => [.. New.Zip(Current, limits.Apply)];

    /// <summary>The rows' relative changes to some premiums, rising.</summary>
    public double[] Changes(double[] premiums) =>
        [.. premiums.Zip(Current, (premium, current) => premium / current - 1).Order()];

    public ChangeBand[] Distribution(ChangeLimits? limits)
    {
        int[] free = CountByBand(New);
        int[]? limited = limits is null ? null : CountByBand(Under(limits));
        ChangeBand Band(int rows, int band) =>
            new(
                From: band > 0 ? ChangeBounds[band - 1] : null,
                To: band < ChangeBounds.Length ? ChangeBounds[band] : null,
                rows,
                Share: (double)rows / Rows.Length,
                LimitedShare: (double?)limited?[band] / Rows.Length
            );

        return [.. free.Select(Band)];
    }

    public LimitedRenewals Describe(ChangeLimits limits)
    {
        double[] premiums = Under(limits);
        double shortfall = NewTotal - premiums.Sum();
        double[] scaledOverCurrent = [.. New.Zip(Current, (asked, current) => limits.Scale * asked / current)];
        double[] waits = [.. New.Zip(Current, (asked, current) => RenewalsNeeded(asked / current, limits)).Order()];
        int? RenewalsFor(double share)
        {
            double wait = waits[(int)Math.Ceiling(share * waits.Length - Movement.Noise) - 1];
            return wait < int.MaxValue ? (int)wait : null;
        }

        double lastArrival = waits.LastOrDefault(double.IsFinite, 1);
        var progress = Enumerable
            .Range(1, (int)Math.Min(RenewalsShown, lastArrival))
            .Select(renewal => new RenewalProgress(
                renewal,
                (double)waits.Count(wait => wait <= renewal) / waits.Length
            ));
        return new LimitedRenewals(
            limits.MaxIncrease,
            limits.MaxDecrease,
            limits.Scale,
            premiums.Sum(),
            Math.Abs(shortfall) > Movement.Noise * NewTotal ? shortfall : 0,
            RowsAtUpperLimit: scaledOverCurrent.Count(ratio => ratio >= limits.Ceiling - Movement.Noise),
            RowsAtLowerLimit: scaledOverCurrent.Count(ratio => ratio <= limits.Floor + Movement.Noise),
            Movement.Of(Changes(premiums)),
            RenewalsFor(0.5),
            RenewalsFor(0.9),
            [.. progress]
        );
    }

    /// <summary>The renewals that it takes to move by a ratio, each time as far as the limit allows.</summary>
    /// <returns>Infinity if a limit of 0 bars the way.</returns>
    private static double RenewalsNeeded(double ratio, ChangeLimits limits)
    {
        if (ratio >= limits.Floor - Movement.Noise && ratio <= limits.Ceiling + Movement.Noise)
            return 1;
        double stride = ratio > 1 ? limits.Ceiling : limits.Floor;
        return Math.Ceiling(Math.Abs(Math.Log(ratio) / Math.Log(stride)) - Movement.Noise);
    }

    private int[] CountByBand(double[] premiums)
    {
        var counts = new int[ChangeBounds.Length + 1];
        foreach (var (premium, current) in premiums.Zip(Current))
        {
            // A row held at a limit belongs to the band within that limit, however it rounds.
            double change = premium / current - 1;
            int found = Array.BinarySearch(
                ChangeBounds,
                change + (change < -2 * Movement.Noise ? Movement.Noise : -Movement.Noise)
            );
            counts[found >= 0 ? found : ~found]++;
        }

        return counts;
    }
}
