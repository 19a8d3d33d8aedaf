namespace Ratewright.Tariff.Engine;

/// <summary>A policy's value for one factor: a level, or else a number before any transform.</summary>
public readonly record struct RiskValue(string Column, string? Level, double Number = double.NaN);

/// <summary>One step of a price: its amount is the one before, starting from 1, times the multiplier.</summary>
public readonly record struct QuoteStep(StepKind Kind, string Label, double Multiplier, double Amount);

public sealed record PerilQuote(string Peril, IReadOnlyList<QuoteStep> Steps);

/// <summary>A price, unrounded, for the years of cover and with the coefficient.</summary>
public sealed record Quotation(double Premium, double PurePremium, IReadOnlyList<PerilQuote> Perils);

/// <summary>Prices policies with one tariff. It is safe to share between threads.</summary>
public sealed class Quoter
{
    private readonly FactorReader[] _factors;
    private readonly Dictionary<string, int> _placeOf = new(Level.Equality);
    private readonly (string Name, ReadyComponent[] Components, (Loading Step, double Multiplier)[] Loadings, int Steps)[] _perils;
    private readonly bool _needsCoefficient;

    /// <exception cref="InputException">The tariff's parts do not fit together.</exception>
    public Quoter(LoadedTariff tariff)
    {
        var rating = tariff.Rating;
        Require.That(rating.Perils.Count > 0 && rating.Perils.Select(peril => peril.Peril).SequenceEqual(tariff.Loadings.Select(peril => peril.Peril)),
            "loadings", "a tariff needs at least one peril, and loadings for each in order");
        _factors = [.. rating.Factors.Select(rated => new FactorReader(rated))];
        foreach (var (place, factor) in _factors.Index())
            Require.That(_placeOf.TryAdd(factor.Column.Trim(), place), "rating", $"factor '{factor.Column}' is given twice");
        _perils = [.. rating.Perils.Zip(tariff.Loadings, (peril, loadings) =>
        {
            Require.That(peril.Components.Select(component => component.Response).ToArray() is [Response.PurePremium] or [Response.Frequency, Response.Severity],
                "rating", $"peril '{peril.Peril}' needs a frequency and a severity, or a pure premium");
            return (peril.Peril, peril.Components.Select(component => Prepare(component, rating)).ToArray(), loadings.Multipliers(),
                peril.Components.Sum(component => component.Terms.Count + 1) + loadings.Steps.Count + 2);
        })];
        _needsCoefficient = tariff.Coefficient is not null;
    }

    /// <param name="coefficient">The bonus-malus coefficient as a ratio, if and only if the tariff was balanced with one.</param>
    /// <param name="exposure">Years of cover.</param>
    /// <exception cref="InputException">A value is missing or unknown to the tariff.</exception>
    public Quotation Quote(IReadOnlyList<RiskValue> values, double? coefficient, double exposure, Calculation calculation)
    {
        Require.NotNegative(exposure, "exposure");
        Require.That(coefficient is not null || !_needsCoefficient, "coefficient", "is needed: this tariff was balanced with a bonus-malus coefficient");
        Require.That(coefficient is null || _needsCoefficient, "coefficient", "is refused: this tariff was not balanced with one, so multiplying by it would misprice the portfolio");
        if (coefficient is not (null or (> 0 and <= Coefficient.Highest)))
            throw new InputException("coefficient", $"is a ratio, such as 0.85, so {coefficient} cannot be meant");

        var risk = Read(values, calculation);
        var perils = new PerilQuote[_perils.Length];
        double premium = 0, pure = 0;
        foreach (var (i, (name, components, loadings, capacity)) in _perils.Index())
        {
            var steps = new List<QuoteStep>(capacity);
            double amount = 1;
            void Step(StepKind kind, string label, double multiplier) => steps.Add(new QuoteStep(kind, label, multiplier, amount *= multiplier));

            foreach (var ready in components)
            {
                if (ready.Component.Link != Link.Log)
                {
                    Step(StepKind.Base, ready.Label, ready.Component.Rate(ready.Component.Intercept + ready.Terms.Sum(term => term.Read(risk).Effect)));
                    continue;
                }

                Step(StepKind.Base, ready.Label, Math.Exp(ready.Component.Intercept));
                foreach (var term in ready.Terms)
                {
                    var (label, effect) = term.Read(risk);
                    Step(StepKind.Relativity, label, Math.Exp(effect));
                }
            }

            double perilPure = amount;
            foreach (var (loading, multiplier) in loadings)
            {
                Step(loading.Kind, "", multiplier);
                perilPure = loading.IsPure ? amount : perilPure;
            }

            if (!(amount > 0 && double.IsFinite(amount)))
                throw new InputException("values", "are too far outside the fitted range to give a price");
            if (coefficient is { } ratio)
                Step(StepKind.Coefficient, "", ratio);
            if (exposure != 1)
                Step(StepKind.Exposure, "", exposure);
            (perils[i], premium, pure) = (new PerilQuote(name, steps), premium + amount, pure + perilPure * (coefficient ?? 1) * exposure);
        }

        return new Quotation(premium, pure, perils);
    }

    private (int Level, double Number)[] Read(IReadOnlyList<RiskValue> values, Calculation calculation)
    {
        var risk = new (int Level, double Number)[_factors.Length];
        Array.Fill(risk, (-1, 0));
        for (int i = 0; i < values.Count; i++)
        {
            var value = values[i];
            if (!_placeOf.TryGetValue(value.Column.Trim(), out int place))
                continue;
            if (risk[place].Level >= 0)
                throw new InputException("values", $"'{value.Column}' is given twice");
            risk[place] = value.Level is null ? _factors[place].Read(value.Number, calculation) : _factors[place].Read(value.Level, calculation);
        }

        int missing = Array.FindIndex(risk, value => value.Level < 0);
        return missing < 0 ? risk : throw new InputException("values", $"factor '{_factors[missing].Column}' has no value");
    }

    private ReadyComponent Prepare(Component component, Rating rating)
    {
        Require.That(double.IsFinite(component.Intercept) && (component.Link == Link.Log || (component.Link == Link.LogOnePlus && component.Floor > 0)),
            "rating", "a component needs a finite intercept, a known link and, unless that is the logarithm, a floor above 0");
        string label = component.Response switch { Response.Frequency => "frequency", Response.Severity => "severity", _ => "pure premium" };
        return new ReadyComponent(component, label, [.. component.Terms.Select(term =>
        {
            int[] places = rating.Locate(term);
            var names = places.Select(place => _factors[place]).Select(factor =>
                factor.Rated.Factor.IsNumeric ? [factor.Column] : factor.Rated.Levels.Select(level => $"{factor.Column} = {level}"));
            var labels = names.Aggregate((first, second) => first.SelectMany(_ => second, (left, right) => $"{left} × {right}"));
            return new ReadyTerm(places, _factors[places[^1]].Cells, [.. term.Table.Coefficients], [.. labels.Select(name => $"{label}: {name}")]);
        })]);
    }

    private sealed record ReadyComponent(Component Component, string Label, ReadyTerm[] Terms);

    private sealed record ReadyTerm(int[] Places, int LastCells, double[] Coefficients, string[] Labels)
    {
        public (string Label, double Effect) Read((int Level, double Number)[] risk)
        {
            var (cell, number) = risk[Places[0]];
            if (Places.Length == 2)
                (cell, number) = (cell * LastCells + risk[Places[1]].Level, number * risk[Places[1]].Number);
            return (Labels[cell], Coefficients[cell] * number);
        }
    }
}
