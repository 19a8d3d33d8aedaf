namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Levels in no order. Each is drawn toward their common mean, the more so the thinner it is.</summary>
internal sealed class LevelPenalty : IPenalty
{
    public Func<Strength, IPosterior> Given(double[] information) =>
        strength => Given(information, Array.ConvertAll(information, _ => strength.Variance));

    /// <param name="variances">By level, around the common mean.</param>
    public static IPosterior Given(double[] information, double[] variances)
    {
        var levels = new AnchoredCells(information, anchorOf: new int[information.Length], anchors: 1, variances);
        return levels.Around(new CommonMean(levels.AnchorInformation[0]));
    }

    /// <summary>One effect without a penalty.</summary>
    private sealed class CommonMean(double information) : IPosterior
    {
        public double Complexity => 0;

        public double[] Solve(double[] pull) => [pull[0] / information];

        public double[] Variances() => [1 / information];
    }
}
