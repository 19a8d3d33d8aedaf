using System.Runtime.CompilerServices;

namespace Ratewright.Tariffs;

/// <summary>A table whose relativity multiplies a peril's cost.</summary>
/// <param name="Labels">By cell.</param>
internal sealed record RelativityStep(string Title, StoredTerm Term, string[] Labels)
{
    // Null for a slope, whose relativity depends on the policy's number.
    private readonly double[]? _relativityOfCell = Term.HasSlope ? null : Array.ConvertAll(Term.Coefficients, Math.Exp);

    private readonly string _newPlaceLabel = $"{Term.Columns[0]}, from its coordinates";

    /// <summary>A policy's relativity, and the label of its cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Relativity, string Label) At(FactorValue[] risk)
    {
        if (risk[Term.First].Level == RiskReader.NewPlace)
            return (Math.Exp(Term.Effect(risk)), _newPlaceLabel);
        var (cell, multiplier) = Term.Layout.Locate(risk[Term.First], risk[Term.Second]);
        return (_relativityOfCell?[cell] ?? Math.Exp(Term.Coefficients[cell] * multiplier), Labels[cell]);
    }
}
