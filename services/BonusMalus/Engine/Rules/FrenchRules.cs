namespace Ratewright.BonusMalus.Engine;

/// <summary>
/// The French statutory coefficient (Code des assurances, annex to article A121-1), from 0.50 to 3.50.
/// </summary>
/// <remarks>
/// Classes are whole hundredths and products are decimal: in binary, 0.60 × 0.95 would round down to 0.56.
/// </remarks>
/// <param name="touring">Use the steps for touring use.</param>
/// <param name="roundEachClaim">Round down after each claim, those at fault first, instead of once a year.</param>
public sealed class FrenchRules(bool touring = false, bool roundEachClaim = false)
    : ScaleRules(
        Coefficients(),
        entries: [NeutralClass],
        returns: [new ReturnClause(CleanYears: 2, NeutralClass)],
        forgiveAfter: 3
    )
{
    // In hundredths.
    private const int Lowest = 50;
    private const int Neutral = 100;
    private const int Highest = 350;

    private const int NeutralClass = Neutral - Lowest + 1;

    private readonly decimal _cleanYear = touring ? 0.93m : 0.95m;
    private readonly decimal _atFault = touring ? 1.20m : 1.25m;
    private readonly decimal _sharedFault = touring ? 1.10m : 1.125m;

    internal override char MemoryMark => '+';

    private protected override int Descend(int from) => ClassOf((from + Lowest) * _cleanYear);

    private protected override int Climb(int from, ClaimYear year)
    {
        decimal hundredths = from + Lowest;
        for (int claim = 0; claim < year.Claims + year.SharedClaims && hundredths < Highest; claim++)
        {
            hundredths *= claim < year.Claims ? _atFault : _sharedFault;
            if (roundEachClaim)
                hundredths = decimal.Floor(hundredths);
        }

        return ClassOf(hundredths);
    }

    /// <summary>Rounds down, within the scale.</summary>
    private static int ClassOf(decimal hundredths) => Math.Clamp((int)hundredths, Lowest, Highest) - Lowest;

    private static ScaleClass[] Coefficients()
    {
        var all = Enumerable.Range(Lowest, Highest - Lowest + 1);
        return [.. all.Select(hundredths => new ScaleClass($"{hundredths / 100m:F2}", hundredths / 100.0))];
    }
}
