using MathNet.Numerics.RootFinding;

namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// The amount paid for a claim: as observed below a threshold, and above it a tail under policies' terms.
/// </summary>
/// <param name="below">The payments for the claims below the threshold; null if there is none.</param>
internal sealed class PaidSeverity(EmpiricalSeverity? below, TailTerms[] terms, GeneralisedParetoSeverity tail)
    : Severity
{
    private readonly GeneralisedParetoSeverity[] _laws = Array.ConvertAll(terms, some => some.BeforeLimit(tail));
    private readonly double _claimsBelow = below?.Amounts.Count ?? 0;
    private readonly double _claims = (below?.Amounts.Count ?? 0) + terms.Sum(some => some.Claims);

    /// <summary>The amounts at which the survival function jumps, and 0, in rising order.</summary>
    private double[] Jumps =>
        field ??= [
            .. terms.SelectMany(some => some.Limits).Where(double.IsFinite).Union([0, .. below?.Amounts ?? []]).Order(),
        ];

    public override double Survival(double amount)
    {
        double claims = _claimsBelow * (below?.Survival(amount) ?? 0);
        for (int group = 0; group < terms.Length; group++)
            claims += terms[group].ClaimsAbove(_laws[group], amount);
        return Math.Min(1, claims / _claims);
    }

    public override double Layer(double attachment, double top)
    {
        double sum = _claimsBelow * (below?.Layer(attachment, top) ?? 0);
        for (int group = 0; group < terms.Length; group++)
            sum += terms[group].Layer(_laws[group], attachment, top);
        return sum / _claims;
    }

    public override double SquaredExcess(double attachment)
    {
        double sum = _claimsBelow * (below?.SquaredExcess(attachment) ?? 0);
        for (int group = 0; group < terms.Length; group++)
            sum += terms[group].SquaredExcess(_laws[group], attachment);
        return sum / _claims;
    }

    public override double InverseSurvival(double probability)
    {
        // No claim passes this amount with more than that probability, so their mix does not either.
        var ofTail = terms.Zip(_laws, (some, law) => Math.Min(some.Limits[^1], law.InverseSurvival(probability)));
        double ceiling = ofTail.Append(below?.InverseSurvival(probability) ?? 0).Max();
        if (probability <= 0 || double.IsInfinity(ceiling))
            return ceiling;

        int next = FirstJumpAtOrUnder(probability);
        if (next == 0)
            return 0;
        double from = Jumps[next - 1];
        double to = next < Jumps.Length ? Math.Min(Jumps[next], ceiling) : ceiling;
        double beforeJump = Math.BitDecrement(to);
        if (beforeJump <= from || Survival(beforeJump) >= probability)
            return to;

        // The function is smooth between two jumps. Shares of the way keep the search free of the unit of money.
        double AmountAt(double way) => Math.Min(beforeJump, double.Lerp(from, beforeJump, way));
        double Miss(double way) => Math.Log(Math.Max(Survival(AmountAt(way)), double.Epsilon) / probability);
        Brent.TryFindRoot(Miss, 0, 1, accuracy: 1e-13, maxIterations: 100, out double root);
        return AmountAt(root);
    }

    /// <summary>The place of the first jump after which at most this probability is left.</summary>
    private int FirstJumpAtOrUnder(double probability)
    {
        int low = 0;
        int high = Jumps.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            if (Survival(Jumps[middle]) > probability)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }
}
