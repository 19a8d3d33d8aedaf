namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>The exposure at each level of one factor.</summary>
/// <param name="Breaks">For a number, the bounds of its bands.</param>
internal sealed record FactorMix(
    string Factor,
    IReadOnlyList<double> Breaks,
    IReadOnlyList<string> Levels,
    IReadOnlyList<double> Shares
);

/// <summary>The make-up of the portfolio that a tariff was built on, for a later one to be compared with.</summary>
/// <param name="MeanPurePremium">Per year on risk, coefficients included.</param>
internal sealed record Mix(double MeanPurePremium, IReadOnlyList<FactorMix> Factors)
{
    internal static Mix Of(BuiltTariff built, RatingData data)
    {
        FactorMix MixOf(RatingFactor rated)
        {
            var breakdown = Breakdown.Of(rated.Factor, data);
            double[] shares = SharesOf(breakdown.Split(data), data)[..breakdown.Levels.Count];
            return new FactorMix(rated.Factor.Column, breakdown.Breaks, breakdown.Levels, shares);
        }

        return new Mix(built.MeanPurePremium, [.. built.Tariff.Rating.Factors.Select(MixOf)]);
    }

    internal static double[] SharesOf(Categories levels, RatingData data)
    {
        double[] years = levels.Sum(data.Exposure);
        double total = years.Sum();
        return Array.ConvertAll(years, own => own / total);
    }
}

/// <summary>How far one factor's mix has moved.</summary>
/// <param name="MovedShare">
/// The share of the exposure that would have to change level to restore the earlier mix.
/// </param>
/// <param name="StabilityIndex">The population stability index, Σ (share − earlier) × ln(share / earlier).</param>
internal sealed record MixShift(string Factor, double MovedShare, double StabilityIndex)
{
    /// <summary>Keeps the index finite for a level that is new, or gone.</summary>
    private const double SmallestShare = 1e-4;

    internal static MixShift Of(string factor, double[] shares, double[] earlier)
    {
        static double Term(double now, double then) => (now - then) * Math.Log(now / then);

        double moved = shares.Zip(earlier, (now, then) => Math.Abs(now - then)).Sum() / 2;
        double index = shares
            .Zip(earlier, (now, then) => Term(Math.Max(now, SmallestShare), Math.Max(then, SmallestShare)))
            .Sum();
        return new MixShift(factor, moved, index);
    }
}
