using Ratewright.Tariff.V1;

namespace Ratewright.WebConsole;

/// <summary>A price, read for someone who must explain it to a customer.</summary>
/// <param name="NewBusiness">The same policy without a current premium.</param>
public sealed record ExplainedPrice(QuoteRequest Request, Quotation Quotation, Quotation NewBusiness)
{
    /// <summary>A current premium this many times the price of new business, or that share of it, is doubted.</summary>
    private const double PlausibleRatio = 3;

    private const double LongestUsualYears = 2;
    private const double OneDayInYears = 1.0 / 366;

    /// <summary>A multiplier nearer to 1 moves no price.</summary>
    private const double Noise = 1e-9;

    public double Tax => TaxOf(Quotation);

    public double BeforeTax => Quotation.Premium - Tax;

    public double NewBusinessBeforeTax => NewBusiness.Premium - TaxOf(NewBusiness);

    /// <summary>What the renewal caps did to this policy; null for new business.</summary>
    public string? Cap()
    {
        if (!Request.HasCurrentPremium)
            return null;
        string change = Words.Change(BeforeTax / Request.CurrentPremium - 1);
        if (Times(StepKind.NewBusinessCeiling) < 1 - Noise)
            return $"The renewal is capped at the price of new business, so it changes by {change}.";
        return Times(StepKind.ChangeLimit) switch
        {
            < 1 - Noise => $"The cap on increases applies: the renewal is capped at {change}.",
            > 1 + Noise => $"The floor on decreases applies: the renewal is floored at {change}.",
            _ when Math.Abs(BeforeTax / NewBusinessBeforeTax - 1) > Noise =>
                $"No cap applies, and the renewal changes by {change}. It differs from new business because "
                    + "renewals are rebalanced to make up for those that are capped.",
            _ => $"No cap applies, and the renewal changes by {change}.",
        };
    }

    /// <summary>What was entered that is far from plausible.</summary>
    public IEnumerable<string> Doubts()
    {
        if (Request.Exposure is > LongestUsualYears or < OneDayInYears)
            yield return $"This price is for {Words.Number(Request.Exposure)} years of cover, which is unusual. "
                + "The field takes years, so six months are 0.5.";

        double ratio = Request.CurrentPremium / NewBusinessBeforeTax;
        if (Request.HasCurrentPremium && ratio is > PlausibleRatio or < 1 / PlausibleRatio)
            yield return $"The current premium of {Request.CurrentPremium:N2} is {Words.Number(ratio, 2)} times the "
                + "price of new business, and the caps follow it. Check its decimal mark, and that it is before "
                + "tax and for the same years of cover.";
    }

    /// <summary>
    /// Every step multiplies, so a peril's tax is its last amount less that amount without the tax step.
    /// </summary>
    private static double TaxOf(Quotation quotation) =>
        quotation.Perils.Sum(peril => peril.Steps[^1].Amount * (1 - 1 / Times(peril, StepKind.Tax)));

    private static double Times(PerilQuote peril, StepKind kind) =>
        peril.Steps.Where(step => step.Kind == kind).Aggregate(1.0, (product, step) => product * step.Multiplier);

    /// <summary>A step of the whole policy multiplies every peril alike.</summary>
    private double Times(StepKind kind) => Times(Quotation.Perils[0], kind);
}
