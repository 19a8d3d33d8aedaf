namespace Ratewright.Tariffs;

/// <summary>A table whose relativity multiplies a peril's cost.</summary>
/// <param name="Labels">By cell.</param>
internal sealed record RelativityStep(string Title, StoredTerm Term, string[] Labels)
{
    // Null for a slope, whose relativity depends on the policy's number.
    private readonly double[]? _relativityOfCell = Term.HasSlope ? null : Array.ConvertAll(Term.Coefficients, Math.Exp);

    public double Relativity(FactorValue[] risk) =>
        _relativityOfCell is null || IsNewPlace(risk) ? Math.Exp(Term.Effect(risk)) : _relativityOfCell[CellOf(risk)];

    public string Label(FactorValue[] risk) =>
        IsNewPlace(risk) ? $"{Term.Columns[0]}, from its coordinates" : Labels[CellOf(risk)];

    private bool IsNewPlace(FactorValue[] risk) => risk[Term.First].Level == RiskReader.NewPlace;

    private int CellOf(FactorValue[] risk) => Term.Layout.Locate(risk[Term.First], risk[Term.Second]).Cell;
}
