namespace Ratewright.Tariff.Engine.Reviews;

/// <summary>The actual and expected claims of some groups of rows. Each array has one entry a group.</summary>
/// <param name="ExpectedClaims">Null for a tariff without a frequency.</param>
internal sealed record ActualAndExpected(
    IReadOnlyList<string> Labels,
    double[] Years,
    Tally[] Claims,
    Tally[] Costs,
    double[]? ExpectedClaims,
    double[] ExpectedCosts
);
