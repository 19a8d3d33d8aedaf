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

/// <summary>Prices policies with one tariff. It is safe to share between threads.</summary>
public sealed class Quoter
{
    private readonly RiskReader _reader;
    private readonly PerilPricer[] _perils;
    private readonly (Loading Step, double Multiplier)[][] _loadings;
    private readonly bool _needsCoefficient;

    /// <exception cref="InputException">The tariff's parts do not fit together.</exception>
    public Quoter(LoadedTariff tariff)
    {
        var perils = tariff.Rating.Perils;
        var loadedPerils = tariff.Loadings.Select(peril => peril.Peril);
        Require.That(
            perils.Count > 0 && perils.Select(peril => peril.Peril).SequenceEqual(loadedPerils),
            "loadings",
            "a tariff needs at least one peril, and loadings for each in order"
        );
        _reader = new RiskReader(tariff.Rating.Factors);
        _perils = [.. perils.Select(peril => new PerilPricer(peril, _reader))];
        _loadings = [.. tariff.Loadings.Select(loadings => loadings.Multipliers())];
        _needsCoefficient = tariff.Coefficient is not null;
    }

    /// <param name="coefficient">The bonus-malus coefficient as a ratio, if and only if the tariff was balanced with one.</param>
    /// <param name="exposure">Years of cover.</param>
    /// <exception cref="InputException">A value is missing or unknown to the tariff.</exception>
    public Quotation Quote(
        IReadOnlyList<RiskValue> values,
        double? coefficient,
        double exposure,
        Calculation calculation
    )
    {
        Require.NotNegative(exposure, "exposure");
        CheckCoefficient(coefficient);
        var risk = _reader.Read(values, calculation);

        var perils = new PerilQuote[_perils.Length];
        double premium = 0;
        double purePremium = 0;
        double? frequency = 0;
        for (int peril = 0; peril < perils.Length; peril++)
        {
            var steps = new List<QuoteStep>(_perils[peril].StepCount + _loadings[peril].Length + 2);
            _perils[peril].Explain(risk, steps);
            double yearlyPure = Load(_loadings[peril], steps);
            if (coefficient is { } ratio)
                AddStep(steps, StepKind.Coefficient, ratio);
            if (exposure != 1)
                AddStep(steps, StepKind.Exposure, exposure);

            perils[peril] = new PerilQuote(_perils[peril].Name, steps);
            premium += steps[^1].Amount;
            purePremium += yearlyPure * (coefficient ?? 1) * exposure;
            frequency += _perils[peril].Frequency(risk);
        }

        return new Quotation(premium, purePremium, perils)
        {
            ExpectedClaims = frequency * (coefficient ?? 1) * exposure,
        };
    }

    /// <summary>Adds the loadings' steps.</summary>
    /// <returns>The pure premium for a year.</returns>
    private static double Load((Loading Step, double Multiplier)[] loadings, List<QuoteStep> steps)
    {
        double pure = steps[^1].Amount;
        foreach (var (loading, multiplier) in loadings)
        {
            AddStep(steps, loading.Kind, multiplier);
            if (loading.IsPure)
                pure = steps[^1].Amount;
        }

        double loaded = steps[^1].Amount;
        if (!(loaded > 0 && double.IsFinite(loaded)))
            throw new InputException("values", "are too far outside the fitted range to give a price");
        return pure;
    }

    private static void AddStep(List<QuoteStep> steps, StepKind kind, double multiplier) =>
        steps.Add(new QuoteStep(kind, "", multiplier, steps[^1].Amount * multiplier));

    private void CheckCoefficient(double? coefficient)
    {
        Require.That(
            coefficient is not null || !_needsCoefficient,
            "coefficient",
            "is needed: this tariff was balanced with a bonus-malus coefficient"
        );
        Require.That(
            coefficient is null || _needsCoefficient,
            "coefficient",
            "is refused: this tariff was not balanced with one, so multiplying by it would misprice the portfolio"
        );
        if (coefficient is not (null or (>= Coefficient.Lowest and <= Coefficient.Highest)))
            throw new InputException("coefficient", $"is a ratio, such as 0.85, so {coefficient} cannot be meant");
    }
}
