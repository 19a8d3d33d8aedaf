namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// A curve, and after its bins a cell for missing values, which is only loosely tied to the curve's middle.
/// </summary>
/// <param name="middleBin">The bin that holds the median.</param>
internal sealed class MissingCellPenalty(IPenalty curve, int middleBin) : IPenalty
{
    // On the log scale, so that four claims give the cell half weight.
    private const double OwnVariance = 0.25;

    public int Shapes => curve.Shapes;

    public Func<Strength, IPosterior> Given(double[] information)
    {
        int bins = information.Length - 1;
        var ownVariance = new double[bins + 1];
        ownVariance[bins] = OwnVariance;
        var cells = new AnchoredCells(information, [.. Selection.All(bins), middleBin], bins, ownVariance);
        var curveAt = curve.Given(cells.AnchorInformation);
        return strength => cells.Around(curveAt(strength));
    }
}
