using MathNet.Numerics.RootFinding;
using Ratewright.Tariff.Engine.Pricing;

namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>The rows whose premium changes by between two bounds.</summary>
internal sealed record ChangeBand(double? From, double? To, int Rows, double Share, double? LimitedShare);

/// <summary>
/// The rows under review that have a premium in force, with the premium that a new tariff asks of each. Every amount is
/// for the exposure reviewed.
/// </summary>
/// <param name="Reviewed">The arrays follow its rows.</param>
/// <param name="Unreviewed">The rows under review that have no premium above 0, or no cover.</param>
internal sealed record Renewals(ReviewedRows Reviewed, double[] Current, double[] New, int Unreviewed)
{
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

    /// <summary>What each row paid, before on-levelling.</summary>
    public double[] Charged { get; init; } = Current;

    /// <summary>Their places in the portfolio.</summary>
    public int[] Rows => Reviewed.Rows;

    public double CurrentTotal { get; } = Current.Sum();

    public double NewTotal { get; } = New.Sum();

    /// <exception cref="InputException">No row under review has a premium.</exception>
    public static Renewals Of(ProjectedBook book, PortfolioPrices prices)
    {
        var current = book.Current
            ?? throw new InputException("portfolio_id", "has no premium in force: name policies.premium");
        var reviewed = book.UnderReview.Where(row => current[row] > 0 && prices.IsInsured(row));
        Require.That(reviewed.Rows.Length > 0, "portfolio_id", "no row under review has a premium above 0");
        double[] ForExposureReviewed(Func<int, double> ofRow) => reviewed.Amounts(prices.Exposure, ofRow);
        return new Renewals(
            reviewed,
            ForExposureReviewed(row => current[row]),
            ForExposureReviewed(prices.Premium),
            book.UnderReview.Rows.Length - reviewed.Rows.Length
        )
        {
            Charged = ForExposureReviewed(row => book.Charged![row]),
        };
    }

    /// <summary>The limits with the scale at which the limited premiums total the new ones, or come nearest.</summary>
    /// <remarks>
    /// The total rises with the scale, from every row at its lower limit to every row at its upper one.
    /// </remarks>
    public ChangeLimits Restore(RenewalRule rule, Calculation calculation)
    {
        var limits = rule.Limits with { ScalesNewBusiness = rule.Restore == Reviews.Restore.Everyone };
        double[] from = LimitedFrom(limits);
        double Gap(double scale)
        {
            calculation.Iterate();
            var scaled = limits with { Scale = scale };
            double total = calculation.Sum(New.Length, (first, end) =>
            {
                double part = 0;
                for (int i = first; i < end; i++)
                    part += scaled.Apply(New[i], from[i]);
                return part;
            });
            return total / NewTotal - 1;
        }

        // Under the ceiling of an unscaled new business, no scale can raise a renewal, and none is needed to lower one.
        if (rule.Restore == Reviews.Restore.None || limits is { NewBusinessCeiling: true, ScalesNewBusiness: false })
            return limits;

        double gapAtOne = Gap(1);
        if (Math.Abs(gapAtOne) < Accuracy)
            return limits with { Scale = 1 };

        double furthest = gapAtOne < 0 ? ScaleWithAllAtCeiling(limits) : ScaleWithAllAtFloor(limits);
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

    /// <summary>Each row's premium that some limits are on.</summary>
    public double[] LimitedFrom(ChangeLimits limits) => limits.AgainstCharged ? Charged : Current;

    /// <summary>Each row's premium under some limits.</summary>
    public double[] Under(ChangeLimits limits)
    {
        double[] from = LimitedFrom(limits);
        var premiums = new double[New.Length];
        for (int i = 0; i < premiums.Length; i++)
            premiums[i] = limits.Apply(New[i], from[i]);
        return premiums;
    }

    /// <param name="underLimits">Each row's premium under the limits; null without any.</param>
    public ChangeBand[] Distribution(double[]? underLimits)
    {
        int[] uncapped = CountByBand(New);
        int[]? limited = underLimits is null ? null : CountByBand(underLimits);
        ChangeBand Band(int rows, int band) =>
            new(
                From: band > 0 ? ChangeBounds[band - 1] : null,
                To: band < ChangeBounds.Length ? ChangeBounds[band] : null,
                rows,
                Share: (double)rows / Rows.Length,
                LimitedShare: (double?)limited?[band] / Rows.Length
            );

        return [.. uncapped.Select(Band)];
    }

    /// <summary>No larger scale raises any premium further.</summary>
    private double ScaleWithAllAtCeiling(ChangeLimits limits) =>
        Math.Max(1, limits.Ceiling * FromOverNew(limits).Max());

    /// <summary>No smaller scale lowers any premium further.</summary>
    private double ScaleWithAllAtFloor(ChangeLimits limits) => Math.Min(1, limits.Floor * FromOverNew(limits).Min());

    private double[] FromOverNew(ChangeLimits limits)
    {
        double[] ratios = [.. LimitedFrom(limits)];
        for (int i = 0; i < ratios.Length; i++)
            ratios[i] /= New[i];

        return ratios;
    }

    private int[] CountByBand(double[] premiums)
    {
        var counts = new int[ChangeBounds.Length + 1];
        for (int i = 0; i < premiums.Length; i++)
        {
            // A row held at a limit belongs to the band within that limit, however it rounds.
            double change = premiums[i] / Current[i] - 1;
            change += change < -2 * Movement.Noise ? Movement.Noise : -Movement.Noise;
            int band = 0;
            foreach (double bound in ChangeBounds)
                band += change > bound ? 1 : 0;
            counts[band]++;
        }

        return counts;
    }
}
