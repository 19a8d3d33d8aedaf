namespace Ratewright.Numerics;

/// <summary>A loss before its policy's deductible and limit, as far as the amount paid shows it.</summary>
/// <param name="Amount">The loss or, if it is censored, the least that it can be.</param>
/// <param name="IsCensored">The payment stopped at the limit.</param>
/// <param name="SeenAbove">The truncation point: a loss no larger than this would not be in the data.</param>
/// <param name="Deductible">What the policy takes off a loss.</param>
/// <param name="Limit">The most that the policy then pays; infinite if it has no limit.</param>
public readonly record struct GroundUpLoss(
    double Amount,
    bool IsCensored,
    double SeenAbove,
    double Deductible,
    double Limit
)
{
    // Payments that add up to the limit may miss it by this share in floating point.
    private const double Rounding = 1e-12;

    // The share of a loss that is paid at least.
    private const double Trace = 1e-9;

    /// <summary>
    /// What the policy pays of it. A loss that a falling trend has taken under its deductible pays a trace, so that it
    /// stays one claim among the counts and the costs alike.
    /// </summary>
    public double Paid => Math.Min(Math.Max(Amount - Deductible, Trace * Amount), Limit);

    /// <summary>
    /// The loss behind a recorded payment. One that passed its limit is taken to have had a higher one.
    /// </summary>
    public static GroundUpLoss OfPayment(double paid, double deductible = 0, double limit = double.PositiveInfinity) =>
        new(
            paid + deductible,
            IsCensored: paid >= limit * (1 - Rounding),
            SeenAbove: deductible,
            deductible,
            Math.Max(limit, paid)
        );

    /// <summary>
    /// The loss developed or trended. Its truncation point moves with it, and the policy's terms do not.
    /// </summary>
    public GroundUpLoss Times(double factor) => this with { Amount = factor * Amount, SeenAbove = factor * SeenAbove };
}
