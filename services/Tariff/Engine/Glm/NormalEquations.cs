namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>What one pass over the rows yields: the loss, XᵀWX and the score, by slot.</summary>
internal sealed class NormalEquations(Design design)
{
    private readonly int _dense = design.DenseSlots;

    // Row i holds the entries (i, j) for the dense j ≤ i. The large factor's diagonal is its column 0, the intercept's.
    private readonly double[] _lower = new double[design.Slots * design.DenseSlots];

    public double Loss { get; set; }

    public double[] Score { get; } = new double[design.Slots];

    /// <summary>An entry of XᵀWX. At most one of the slots is the large factor's.</summary>
    public ref double this[int i, int j] => ref _lower[Math.Max(i, j) * _dense + Math.Min(i, j)];

    /// <summary>The curvature summed over a level's rows, or over all rows for slot 0.</summary>
    public double Weight(int slot) => _lower[slot * _dense];
}

/// <summary>One pass over a design's rows. The sums do not depend on the number of threads.</summary>
internal interface IRowPass
{
    /// <param name="exposure">A row is left out by setting this and its observed total to 0.</param>
    /// <param name="effects">By slot.</param>
    NormalEquations Accumulate(Family family, double[] observed, double[] exposure, double[] effects, Curvature kind);

    /// <summary>η for every row.</summary>
    double[] Predict(double[] effects);
}
