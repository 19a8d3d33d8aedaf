using System.Runtime.CompilerServices;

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

    /// <summary>XᵀWX × a move of the effects: to first order, what the move takes off each slot's score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Times(double[] move)
    {
        var product = new double[Score.Length];
        for (int i = 0; i < product.Length; i++)
        {
            product[i] += (i < _dense ? this[i, i] : Weight(i)) * move[i];
            for (int j = 0; j < Math.Min(i, _dense); j++)
            {
                product[i] += this[i, j] * move[j];
                product[j] += this[i, j] * move[i];
            }
        }

        return product;
    }

    /// <summary>
    /// From a table of totals, the sums of a Poisson pass in which every row has the same η. They need no pass.
    /// </summary>
    public NormalEquations AsPoissonAt(double eta)
    {
        double rate = Math.Exp(eta);
        var sums = new NormalEquations(design)
        {
            Loss = rate * Weight(Design.Intercept) - eta * Score[Design.Intercept],
        };
        for (int entry = 0; entry < _lower.Length; entry++)
            sums._lower[entry] = rate * _lower[entry];
        for (int slot = 0; slot < Score.Length; slot++)
            sums.Score[slot] = Score[slot] - sums.Weight(slot);
        return sums;
    }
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
