namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Cells that each take the effect of an anchor, plus a deviation of their own.</summary>
/// <remarks>
/// This is Bühlmann's credibility. A cell with information w and a deviation of variance v keeps the share
/// v·w / (1 + v·w) of its own experience, and passes the rest of its information on to its anchor.
/// </remarks>
internal sealed class AnchoredCells
{
    private readonly int[] _anchorOf;
    private readonly double[] _ownVariance;

    // By cell, 1 / (1 + v·w).
    private readonly double[] _passedOn;
    private readonly double _complexity;

    /// <param name="anchorOf">By cell, below <paramref name="anchors"/>.</param>
    /// <param name="ownVariance">By cell.</param>
    public AnchoredCells(double[] information, int[] anchorOf, int anchors, double[] ownVariance)
    {
        _anchorOf = anchorOf;
        _ownVariance = ownVariance;
        _passedOn = new double[information.Length];
        AnchorInformation = new double[anchors];
        double logInflation = 0;
        for (int cell = 0; cell < information.Length; cell++)
        {
            double inflation = 1 + ownVariance[cell] * information[cell];
            _passedOn[cell] = 1 / inflation;
            AnchorInformation[anchorOf[cell]] += information[cell] / inflation;
            logInflation += Math.Log(inflation);
        }

        _complexity = (logInflation + Math.Log(AnchorInformation.Sum() / information.Sum())) / 2;
    }

    /// <summary>What the cells pass on, by anchor.</summary>
    public double[] AnchorInformation { get; }

    /// <param name="anchors">Their posterior, given <see cref="AnchorInformation"/>.</param>
    public IPosterior Around(IPosterior anchors) => new Posterior(this, anchors);

    private double[] Effects(double[] pull, Func<double[], double[]> solveAnchors)
    {
        var anchorPull = new double[AnchorInformation.Length];
        for (int cell = 0; cell < pull.Length; cell++)
            anchorPull[_anchorOf[cell]] += pull[cell] * _passedOn[cell];

        double[] anchors = solveAnchors(anchorPull);
        var effects = new double[pull.Length];
        for (int cell = 0; cell < pull.Length; cell++)
            effects[cell] = (anchors[_anchorOf[cell]] + _ownVariance[cell] * pull[cell]) * _passedOn[cell];
        return effects;
    }

    private double[] Variances(double[] ofAnchors) =>
        [.. _passedOn.Select((share, cell) => share * (_ownVariance[cell] + share * ofAnchors[_anchorOf[cell]]))];

    private sealed class Posterior(AnchoredCells cells, IPosterior anchors) : IPosterior
    {
        public double Complexity => cells._complexity + anchors.Complexity;

        public double[] Solve(double[] pull) => cells.Effects(pull, anchors.Solve);

        public double[] Best(double[] pull) => cells.Effects(pull, anchors.Best);

        public double[] Variances() => cells.Variances(anchors.Variances());
    }
}
