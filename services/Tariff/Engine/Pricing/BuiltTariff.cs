namespace Ratewright.Tariff.Engine;

/// <param name="Amount">Per year on risk. <see cref="StepKind.Base"/> is the capped cost.</param>
public sealed record PremiumPart(StepKind Kind, double Amount);

/// <summary>A tariff, and its premium per year on risk on the portfolio.</summary>
public sealed record BuiltTariff(
    LoadedTariff Tariff,
    double MeanPurePremium,
    double MeanPremium,
    IReadOnlyList<PremiumPart> BuildUp
)
{
    /// <summary>
    /// The share of a premium that commission, variable expense and profit leave for all other costs.
    /// </summary>
    public double VariablePermissibleLossRatio => Tariff.Commercial?.ShareLeft ?? 1;

    /// <summary>
    /// The loss ratio that the loadings allow: the pure premium over the premium before tax and the minimum.
    /// </summary>
    public double PermissibleLossRatio
    {
        get
        {
            var loadedParts = BuildUp.Where(part => part.Kind is not (StepKind.Tax or StepKind.MinimumPremium));
            return MeanPurePremium / loadedParts.Sum(part => part.Amount);
        }
    }
}
