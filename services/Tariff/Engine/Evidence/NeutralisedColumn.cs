namespace Ratewright.Tariff.Engine;

/// <summary>Mean capped costs a year at one level, or claims without amounts. Both models are balanced.</summary>
/// <param name="LeftOut">From a fit that only leaves the column out; null if that does not converge.</param>
public sealed record NeutralisedLevel(
    string Level,
    double Exposure,
    double Observed,
    double? LeftOut,
    double Neutralised
);

/// <summary>What neutralising changes, by the levels of one protected column.</summary>
public sealed record NeutralisedColumn(string Column, IReadOnlyList<NeutralisedLevel> Levels)
{
    /// <param name="leftOut">By row, the rates of the fit without any neutralised column.</param>
    /// <param name="neutralised">By row, those of the tariff.</param>
    internal static NeutralisedColumn Of(Factor factor, RatingData data, double[]? leftOut, double[] neutralised)
    {
        var levels = Breakdown.Of(factor, data).Split(data);
        double[] years = levels.Sum(data.Exposure);
        double[] observed = levels.Sum(data.RowLosses());
        double[] MeansOf(double[] rates)
        {
            double[] expected = levels.Sum([.. rates.Zip(data.Exposure, (rate, own) => rate * own)]);
            double balance = observed.Sum() / expected.Sum();
            return [.. expected.Zip(years, (total, own) => balance * total / own)];
        }

        double[]? before = leftOut is null ? null : MeansOf(leftOut);
        double[] after = MeansOf(neutralised);
        NeutralisedLevel At(int level) =>
            new(levels.Labels[level], years[level], observed[level] / years[level], before?[level], after[level]);
        return new NeutralisedColumn(
            factor.Column,
            [.. Selection.Where(years.Length, level => years[level] > 0).Select(At)]
        );
    }
}
