using Ratewright.Tariff.Engine;

namespace Ratewright.Reporting;

/// <summary>A made-up policy, for a year of cover.</summary>
/// <param name="Values">One for each column that the premium reads.</param>
internal sealed record TestPolicy(RiskValue[] Values, IReadOnlyList<string> Covers, double? Coefficient)
{
    /// <summary>Before tax; null for new business.</summary>
    public double? CurrentPremium { get; init; }

    public TestPolicy With(params IEnumerable<RiskValue> changes) =>
        this with
        {
            Values = Array.ConvertAll(Values, value =>
                changes.LastOrDefault(change => Level.SameName(change.Column, value.Column), value)
            ),
        };

    public TestOutcome PricedBy(Quoter quoter)
    {
        var calculation = new Calculation();
        try
        {
            var quote = quoter.Quote(Values, Covers, Coefficient, exposure: 1, CurrentPremium, calculation);
            return new TestOutcome(this, quote, calculation.Warnings.Any(warning => warning.Code == "referred"));
        }
        catch (InputException)
        {
            return new TestOutcome(this, Quote: null, IsReferred: false);
        }
    }
}

/// <summary>What a tariff makes of a made-up policy.</summary>
/// <param name="Quote">Null if it is refused.</param>
internal sealed record TestOutcome(TestPolicy Policy, Quotation? Quote, bool IsReferred)
{
    /// <summary>It pays the minimum premium, which would hide a wrong relativity.</summary>
    public bool IsAtMinimum =>
        Quote is not null
        && Quote.Perils[0].Steps.Any(step => step is { Kind: StepKind.MinimumPremium, Multiplier: > 1 });

    /// <summary>What the tables alone give, summed over the perils; 0 if it is refused.</summary>
    public double Rated => Quote?.Perils.Sum(RatedAmount) ?? 0;

    private static double RatedAmount(PerilQuote peril) =>
        peril.Steps.Last(step => step.Kind is StepKind.Base or StepKind.Relativity).Amount;
}
