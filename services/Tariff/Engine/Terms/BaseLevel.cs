namespace Ratewright.Tariff.Engine;

/// <summary>The level whose relativity is 1.</summary>
internal static class BaseLevel
{
    /// <summary>Every level with claims is fixed.</summary>
    public const int None = -1;

    /// <summary>The level that the factor names, or else the one with most exposure among those with claims.</summary>
    /// <param name="observed">By level.</param>
    /// <param name="years">By level.</param>
    public static int Choose(TermSide side, double[] observed, double[] years, Calculation calculation)
    {
        var factor = side.Factor;
        string named = factor.Factor.Base;
        if (named.Length > 0)
        {
            int level = factor.Find(named, "base");
            if (observed[level] > 0)
                return level;
            calculation.Warn(
                "base_without_claims",
                $"The base level '{named}' of '{factor.Column}' has no claims, so the level with most exposure is "
                    + "the base instead."
            );
        }

        var fixedLevels = factor.Factor.Fixed.Select(entry => factor.Find(entry.Level, "fixed"));
        var candidates = Enumerable.Range(0, observed.Length).Where(level => observed[level] > 0).Except(fixedLevels);
        return candidates.OrderByDescending(level => years[level]).FirstOrDefault(None);
    }
}
