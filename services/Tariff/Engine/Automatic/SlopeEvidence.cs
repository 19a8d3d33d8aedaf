namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>What the data say of a factor with a slope, in the terms in which tables are judged.</summary>
/// <remarks>
/// A prior that multiplies the variance of a z-score by 1 + r has the evidence (z²·r / (1 + r) − ln(1 + r)) / 2, and
/// keeps the share r / (1 + r) of the coefficient. The best r is z² − 1.
/// </remarks>
/// <param name="Squares">The squared z-score of its slope, and of its missing values if it has any.</param>
/// <param name="Information">That of all the observations, which turns a variance of the log rate into r.</param>
internal sealed record SlopeEvidence(CodedFactor Factor, double[] Squares, double Information) : IEvidenceByVariance
{
    private const double LeastSignal = 0.01;

    public double Evidence => Math.Max(0, EvidenceAt(Math.Log(BestVariance)));

    /// <summary>How far it lies from no effect, in standard errors.</summary>
    public double Size => Math.Sqrt(Squares.Sum());

    public double MeanSquare => Squares.DefaultIfEmpty().Average();

    private double BestVariance => Math.Max(LeastSignal, MeanSquare - 1) / Information;

    public static SlopeEvidence[] Of(Backfitter fit)
    {
        if (fit.Plain is not { } plain)
            return [];
        double information = fit.Information;
        double[] variances = plain.Solution.Information.Variances(plain.Design.Slots);
        double SquareAt(int slot) => Math.Pow(plain.Solution.Effects[slot], 2) / (fit.Dispersion * variances[slot]);
        return
        [
            .. from term in plain.Design.Terms.Index()
            where term.Item.Sides[0].Factor.Factor is { IsNumeric: true, Neutralise: false }
            from slot in plain.Design.SlotsOf(term.Index)
            group slot by term.Item.Sides[0].Factor into slots
            let squares = slots.Where(slot => variances[slot] > 0).Select(SquareAt)
            select new SlopeEvidence(slots.Key, [.. squares], information),
        ];
    }

    public double EvidenceAt(double logVariance)
    {
        double signal = Math.Exp(logVariance) * Information;
        return Squares.Sum(square => square * signal / (1 + signal) - Math.Log(1 + signal)) / 2;
    }

    public double ShareUnder(Belief belief)
    {
        double signal = belief.Variance(BestVariance) * Information;
        return belief.Share * signal / (1 + signal);
    }
}
