namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Levels in no order. Each is drawn toward their common mean, the more so the thinner it is.</summary>
internal sealed class LevelPenalty : IPenalty
{
    public Func<Strength, IPosterior> Given(double[] information)
    {
        var onlyAnchor = new int[information.Length];
        return strength =>
        {
            double[] variances = Array.ConvertAll(information, _ => strength.Variance);
            var levels = new AnchoredCells(information, onlyAnchor, 1, variances);
            return levels.Around(new CommonMean(levels.AnchorInformation[0]));
        };
    }

    /// <summary>One effect without a penalty.</summary>
    private sealed class CommonMean(double information) : IPosterior
    {
        public double Complexity => 0;

        public double[] Solve(double[] pull) => [pull[0] / information];

        public double[] Variances() => [1 / information];
    }
}
