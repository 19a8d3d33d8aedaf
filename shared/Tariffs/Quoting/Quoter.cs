namespace Ratewright.Tariff.Engine;

/// <summary>Prices policies with one tariff. It is safe to share between threads.</summary>
public sealed class Quoter
{
    /// <exception cref="InputException">The tariff's parts do not fit together.</exception>
    public Quoter(LoadedTariff tariff)
    {
        Tariff = new ResolvedTariff(tariff);
        Pricer = new PolicyPricer(Tariff);
    }

    internal ResolvedTariff Tariff { get; }

    internal PolicyPricer Pricer { get; }

    /// <summary>Prices new business.</summary>
    /// <param name="coefficient">
    /// The bonus-malus coefficient as a ratio, if and only if the tariff was balanced with one.
    /// </param>
    /// <param name="exposure">Years of cover.</param>
    /// <exception cref="InputException">A value is missing or unknown to the tariff.</exception>
    public Quotation Quote(
        IReadOnlyList<RiskValue> values,
        double? coefficient,
        double exposure,
        Calculation calculation
    ) => Quote(values, coefficient, exposure, currentPremium: null, calculation);

    /// <summary>Prices a renewal under the tariff's limits, if it has any.</summary>
    /// <param name="coefficient">
    /// The bonus-malus coefficient as a ratio, if and only if the tariff was balanced with one.
    /// </param>
    /// <param name="exposure">Years of cover.</param>
    /// <param name="currentPremium">Before tax, and for those years. Null for new business.</param>
    /// <exception cref="InputException">A value is missing or unknown to the tariff.</exception>
    public Quotation Quote(
        IReadOnlyList<RiskValue> values,
        double? coefficient,
        double exposure,
        double? currentPremium,
        Calculation calculation
    ) => Quote(values, covers: [], coefficient, exposure, currentPremium, calculation);

    /// <summary>Prices some covers, as new business or as a renewal.</summary>
    /// <param name="covers">The perils wanted: at least one if the tariff has covers, and else none.</param>
    /// <param name="coefficient">
    /// The bonus-malus coefficient as a ratio, if and only if the tariff was balanced with one.
    /// </param>
    /// <param name="exposure">Years of cover.</param>
    /// <param name="currentPremium">Before tax, for those covers and years. Null for new business.</param>
    /// <exception cref="InputException">A value is missing or unknown, or a rate book declines the policy.</exception>
    public Quotation Quote(
        IReadOnlyList<RiskValue> values,
        IReadOnlyList<string> covers,
        double? coefficient,
        double exposure,
        double? currentPremium,
        Calculation calculation
    )
    {
        var terms = new QuoteTerms(coefficient, exposure, currentPremium);
        terms.Check(Tariff.Stated);
        var holding = Tariff.Hold(covers);
        var risk = Tariff.Charged.Reader.Read(values, calculation, holding.Factors);
        if (Pricer.Underwrite(risk, holding, calculation) is { } declined)
            throw new InputException("values", declined.Message);
        var policy = new ReadPolicy(risk, ReadForModel(values, holding, calculation), holding.Covers);

        var charged = Tariff.Charged.Perils;
        var steps = new List<QuoteStep>[charged.Length];
        var perils = new List<PerilQuote>(charged.Length);
        for (int place = 0; place < charged.Length; place++)
        {
            var peril = charged[place];
            if (!peril.IsAmong(holding.Covers))
                continue;
            // The last is the step for the years of cover.
            int mostSteps = peril.Tables.StepCount + peril.Steps.Count + Tariff.Steps.Taken.Count + 1;
            steps[place] = new List<QuoteStep>(mostSteps);
            perils.Add(new PerilQuote(peril.Name, steps[place]));
        }

        CoverPrice[] byPeril = Tariff.Covers.IsEmpty ? [] : new CoverPrice[charged.Length];
        var price = Pricer.Price(policy, terms, steps, byPeril);
        return new Quotation(price.Premium, price.PurePremium, perils)
        {
            ExpectedClaims = price.ExpectedClaims,
            Covers = byPeril.Length == 0 ? [] : HeldOf(byPeril, holding),
        };
    }

    private CoverPrice[] HeldOf(CoverPrice[] byPeril, Holding holding) =>
        [.. byPeril.Where((_, place) => Tariff.Charged.Perils[place].IsAmong(holding.Covers))];

    /// <returns>Null unless the tariff is a rate book with a model that can read the policy.</returns>
    private FactorValue[]? ReadForModel(IReadOnlyList<RiskValue> values, Holding holding, Calculation calculation)
    {
        if (Tariff.SeparateModel is not { } model)
            return null;
        try
        {
            var modelValues = new RiskValue[values.Count];
            for (int i = 0; i < modelValues.Length; i++)
                modelValues[i] = ModelValues.For(model.Reader, values[i]);
            // The model's warnings matter only if it can read the whole policy.
            var aside = calculation.Aside();
            var risk = model.Reader.Read(modelValues, aside, holding.ModelFactors);
            calculation.WarnOfAll(aside.Warnings);
            return risk;
        }
        catch (InputException refusal)
        {
            ModelValues.WarnOfRefusal(refusal.Reason, calculation);
            return null;
        }
    }
}
