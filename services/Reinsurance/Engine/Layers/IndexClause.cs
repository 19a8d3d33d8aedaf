namespace Ratewright.Reinsurance.Engine;

/// <summary>
/// Moves a layer's terms with prices until its claims are paid, so that insurer and reinsurer share inflation.
/// </summary>
/// <param name="Inflation">The index of year t is (1 + inflation)^t.</param>
/// <param name="Franchise">The index counts as 1 until it exceeds 1 + franchise, and then in full.</param>
/// <param name="Margin">A severe inflation clause: the index is divided by 1 + margin, and is at least 1.</param>
public sealed record IndexClause(double Inflation, double? Franchise = null, double? Margin = null)
{
    // 1.1² is not above 1.21, although it is in binary.
    private const double Rounding = 1e-12;

    /// <summary>The index that applies to a payment at the end of a year, counted from 1.</summary>
    internal double IndexOf(int year)
    {
        double index = Math.Pow(1 + Inflation, year);
        if (Franchise is { } franchise)
            return index > 1 + franchise + Rounding ? index : 1;
        return Margin is { } margin ? Math.Max(1, index / (1 + margin)) : index;
    }

    internal IndexClause Checked()
    {
        Require.That(
            Inflation is > -0.5 and <= 1,
            "inflation",
            $"must be an annual rate, such as 0.04, not {Inflation}"
        );
        Require.That(Franchise is null || Margin is null, "margin", "give a franchise or a margin, not both");
        Require.That(
            Franchise is null or (>= 0 and <= 2),
            "franchise",
            $"must be a ratio, such as 0.1, not {Franchise}"
        );
        Require.That(Margin is null or (>= 0 and <= 2), "margin", $"must be a ratio, such as 0.1, not {Margin}");
        return this;
    }
}
