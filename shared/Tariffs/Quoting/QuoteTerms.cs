using Stated = Ratewright.Tariff.Engine.Coefficient;

namespace Ratewright.Tariffs;

/// <summary>What a quote gives beside the risk and its covers.</summary>
/// <param name="CurrentPremium">A renewal's, for those years.</param>
internal readonly record struct QuoteTerms(double? Coefficient, double Years, double? CurrentPremium)
{
    /// <summary>Far more than a summed cell can hold, and few enough that a price stays a finite number.</summary>
    private const double MostYears = 1e12;

    /// <summary>Null for new business, and for no time at all.</summary>
    public double? AnnualCurrentPremium => Years > 0 ? CurrentPremium / Years : null;

    /// <summary>A yearly figure on these terms.</summary>
    public double Times(double yearly) => yearly * (Coefficient ?? 1) * Years;

    /// <exception cref="InputException">A figure is out of range, or not one that the tariff takes.</exception>
    public void Check(LoadedTariff tariff)
    {
        bool needsCoefficient = tariff.Coefficient is not null;
        Require.NotNegative(Years, "exposure");
        if (Years > MostYears)
            throw new InputException("exposure", $"must be in years, and {Years} is too many");
        Require.That(
            Coefficient is not null || !needsCoefficient,
            "coefficient",
            "is needed: this tariff was balanced with a bonus-malus coefficient"
        );
        Require.That(
            Coefficient is null || needsCoefficient,
            "coefficient",
            "is refused: this tariff was not balanced with one, so multiplying by it would misprice the portfolio"
        );
        if (Coefficient is { } ratio and not (>= Stated.Lowest and <= Stated.Highest))
            throw new InputException("coefficient", $"must be a ratio, such as 0.85, not {ratio}");
        if (CurrentPremium is { } current && !(current > 0 && double.IsFinite(current)))
            throw new InputException(
                "current_premium",
                $"must be above 0, not {current}; leave it out for new business"
            );
    }
}
