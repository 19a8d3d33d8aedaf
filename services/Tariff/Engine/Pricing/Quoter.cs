namespace Ratewright.Tariff.Engine;

/// <summary>A policy's value for one factor: a level, or else a number before any transform.</summary>
public readonly record struct RiskValue(string Column, string? Level, double Number = double.NaN);

/// <summary>One step of a price: its amount is the one before, starting from 1, times the multiplier.</summary>
public readonly record struct QuoteStep(StepKind Kind, string Label, double Multiplier, double Amount);

public sealed record PerilQuote(string Peril, IReadOnlyList<QuoteStep> Steps);

/// <summary>A price, unrounded, for the years of cover and with the coefficient.</summary>
public sealed record Quotation(double Premium, double PurePremium, IReadOnlyList<PerilQuote> Perils)
{
    /// <summary>The claims that the tariff's frequency expects in that cover. Null if it has no frequency.</summary>
    public double? ExpectedClaims { get; init; }
}

/// <summary>A <see cref="Quotation"/> without its explanation.</summary>
internal readonly record struct Price(double Premium, double PurePremium, double? ExpectedClaims);

/// <summary>Prices policies with one tariff. It is safe to share between threads.</summary>
public sealed class Quoter
{
    private const int MostPerilsOnStack = 32;

    private readonly PerilPricer[] _perils;
    private readonly PerilSteps[] _loadings;
    private readonly PolicySteps _policySteps;
    private readonly bool _needsCoefficient;

    /// <exception cref="InputException">The tariff's parts do not fit together.</exception>
    public Quoter(LoadedTariff tariff)
    {
        _loadings = tariff.StepsByPeril();
        _policySteps = new PolicySteps(tariff.Commercial, tariff.Limits);
        _needsCoefficient = tariff.Coefficient is not null;
        Reader = new RiskReader(tariff.Rating.Factors);
        _perils = [.. tariff.Rating.Perils.Select(peril => new PerilPricer(peril, Reader))];
    }

    internal RiskReader Reader { get; }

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
    )
    {
        var cover = Checked(new Cover(coefficient, exposure, currentPremium));
        var risk = Reader.Read(values, calculation);
        var steps = new List<QuoteStep>[_perils.Length];
        var perils = new PerilQuote[_perils.Length];
        for (int peril = 0; peril < perils.Length; peril++)
        {
            steps[peril] = new List<QuoteStep>(
                _perils[peril].StepCount + _loadings[peril].Count + _policySteps.Count + 1
            );
            perils[peril] = new PerilQuote(_perils[peril].Name, steps[peril]);
        }

        var price = PriceOf(risk, cover, steps);
        return new Quotation(price.Premium, price.PurePremium, perils) { ExpectedClaims = price.ExpectedClaims };
    }

    /// <summary>The same price, to the last bit, without its explanation.</summary>
    internal Price PriceOf(FactorValue[] risk, double? coefficient, double exposure, double? currentPremium) =>
        PriceOf(risk, Checked(new Cover(coefficient, exposure, currentPremium)), steps: null);

    /// <returns>The amount after the multipliers.</returns>
    private static double Apply(ReadOnlySpan<Multiplier> multipliers, double amount, List<QuoteStep>? steps)
    {
        foreach (var (kind, value) in multipliers)
        {
            amount *= value;
            steps?.Add(new QuoteStep(kind, "", value, amount));
        }

        return amount;
    }

    /// <param name="steps">By peril, what receives the explanation.</param>
    private Price PriceOf(FactorValue[] risk, Cover cover, List<QuoteStep>[]? steps)
    {
        // Each peril's own steps, for a year.
        int perils = _perils.Length;
        Span<double> loaded = perils <= MostPerilsOnStack ? stackalloc double[perils] : new double[perils];
        double totalLoaded = 0;
        double purePremium = 0;
        double? claims = 0;
        for (int peril = 0; peril < perils; peril++)
        {
            double fitted = _perils[peril].Explain(risk, steps?[peril]);
            double pure = Apply(_loadings[peril].ToPure, fitted, steps?[peril]);
            loaded[peril] = Apply(_loadings[peril].ToLoaded, pure, steps?[peril]);
            if (!(loaded[peril] > 0 && double.IsFinite(loaded[peril])))
                throw new InputException("values", "are too far outside the fitted range to give a price");
            totalLoaded += loaded[peril];
            purePremium += cover.Times(pure);
            claims += _perils[peril].Frequency(risk) * _loadings[peril].OnClaims;
        }

        // The whole policy's steps multiply every peril alike, which shares them in proportion to the loaded amounts.
        Span<Multiplier> shared = stackalloc Multiplier[PolicySteps.Most];
        shared = shared[.._policySteps.Write(totalLoaded, cover, shared)];
        double premium = 0;
        for (int peril = 0; peril < perils; peril++)
        {
            double amount = Apply(shared, loaded[peril], steps?[peril]);
            amount = Apply(_loadings[peril].AfterPolicySteps, amount, steps?[peril]);
            if (cover.Years != 1)
                amount = Apply([new Multiplier(StepKind.Exposure, cover.Years)], amount, steps?[peril]);
            premium += amount;
        }

        return new Price(premium, purePremium, claims is { } yearly ? cover.Times(yearly) : null);
    }

    private Cover Checked(Cover cover)
    {
        Require.NotNegative(cover.Years, "exposure");
        Require.That(
            cover.Coefficient is not null || !_needsCoefficient,
            "coefficient",
            "is needed: this tariff was balanced with a bonus-malus coefficient"
        );
        Require.That(
            cover.Coefficient is null || _needsCoefficient,
            "coefficient",
            "is refused: this tariff was not balanced with one, so multiplying by it would misprice the portfolio"
        );
        if (cover.Coefficient is { } ratio and not (>= Coefficient.Lowest and <= Coefficient.Highest))
            throw new InputException("coefficient", $"is a ratio, such as 0.85, so {ratio} cannot be meant");
        if (cover.CurrentPremium is { } current && !(current > 0 && double.IsFinite(current)))
            throw new InputException(
                "current_premium",
                $"must be above 0, not {current}; leave it out for new business"
            );
        return cover;
    }
}
