namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// Levels in no order, of which a few may lie far from all the others. One variance for all would take such a level for
/// noise, so where the data show any, a second shape leaves them free.
/// </summary>
internal sealed class OutlyingLevelPenalty : IPenalty
{
    private const int AllAlike = 0;

    /// <summary>Of an outlying level's log relativity, unless the others' is larger.</summary>
    private const double OwnVariance = 4;

    /// <summary>What a level must gain in log-likelihood by a rate of its own, beyond the best of noise.</summary>
    private const double LeastGain = 3;

    /// <summary>More outliers than one in so many levels are no exceptions.</summary>
    private const int LevelsPerOutlier = 4;

    private int[] _outliers = [];

    public int Shapes => _outliers.Length > 0 ? 2 : 1;

    /// <summary>Finds the levels that a flat table misses by far.</summary>
    /// <param name="effects">Those under which the sums were taken.</param>
    public void FindOutliers(CellSums sums, double[] effects, double power, double dispersion)
    {
        var flat = sums.Moved(Array.ConvertAll(effects, effect => -effect), power);
        double level = Math.Log(flat.Actual.Sum() / flat.Fitted.Sum());
        var balanced = flat.Moved(Array.ConvertAll(effects, _ => level), power);

        // A high cost may be one large claim, so only a high count makes an outlier.
        bool MayBeOutlier(int cell) => power == 1 || balanced.Ratio(cell) < 1;
        double needed = Math.Log(effects.Length) + LeastGain;
        int[] far = Selection.Where(effects.Length, cell =>
            MayBeOutlier(cell) && balanced.Gain(cell, power) / dispersion > needed
        );
        _outliers = far.Length * LevelsPerOutlier <= effects.Length ? far : [];
    }

    public Func<Strength, IPosterior> Given(double[] information) =>
        strength =>
        {
            double[] variances = Array.ConvertAll(information, _ => strength.Variance);
            if (strength.Shape == AllAlike)
                return LevelPenalty.Given(information, variances);
            foreach (int cell in _outliers)
                variances[cell] = Math.Max(OwnVariance, strength.Variance);

            // Any level could have been an outlier, and each was picked after the fact.
            return new Charged(
                LevelPenalty.Given(information, variances),
                _outliers.Length * Math.Log(information.Length)
            );
        };

    private sealed class Charged(IPosterior posterior, double charge) : IPosterior
    {
        public double Complexity => posterior.Complexity + charge;

        public double[] Solve(double[] pull) => posterior.Solve(pull);

        public double[] Variances() => posterior.Variances();
    }
}
