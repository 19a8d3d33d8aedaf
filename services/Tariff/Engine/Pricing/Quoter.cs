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
    private readonly ReadyPeril[] _perils;
    private readonly bool _needsCoefficient;

    /// <exception cref="InputException">The tariff's parts do not fit together.</exception>
    public Quoter(LoadedTariff tariff)
    {
        var rating = tariff.Rating;
        Require.That(
            rating.Perils.Count > 0
                && rating
                    .Perils.Select(peril => peril.Peril)
                    .SequenceEqual(tariff.Loadings.Select(peril => peril.Peril)),
            "loadings",
            "a tariff needs at least one peril, and loadings for each in order"
        );
        _factors = [.. rating.Factors.Select(rated => new FactorReader(rated))];
        foreach (var (place, factor) in _factors.Index())
            Require.That(
                _placeOf.TryAdd(factor.Column.Trim(), place),
                "rating",
                $"factor '{factor.Column}' is given twice"
            );
        _perils = [.. rating.Perils.Zip(tariff.Loadings, (peril, loadings) => Prepare(peril, loadings, rating))];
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

        var risk = Read(values, calculation);
        var perils = new PerilQuote[_perils.Length];
        double premium = 0,
            pure = 0;
        for (int i = 0; i < perils.Length; i++)
        {
            var (name, bases, terms, loadings) = _perils[i];
            var steps = new List<QuoteStep>(bases.Length + terms.Length + loadings.Length + 2);
            double amount = 1;
            void Step(StepKind kind, string label, double multiplier) =>
                steps.Add(new QuoteStep(kind, label, multiplier, amount *= multiplier));

            foreach (var (component, label, own) in bases)
            {
                double eta = component.Intercept;
                foreach (var term in own)
                    eta += term.Read(risk).Effect;
                Step(StepKind.Base, label, component.Rate(eta));
            }

            foreach (var term in terms)
            {
                var (label, effect) = term.Read(risk);
                Step(StepKind.Relativity, label, Math.Exp(effect));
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
            (perils[i], premium, pure) = (
                new PerilQuote(name, steps),
                premium + amount,
                pure + perilPure * (coefficient ?? 1) * exposure
            );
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
            risk[place] = value.Level is null
                ? _factors[place].Read(value.Number, calculation)
                : _factors[place].Read(value.Level, calculation);
        }

        int missing = Array.FindIndex(risk, value => value.Level < 0);
        return missing < 0
            ? risk
            : throw new InputException("values", $"factor '{_factors[missing].Column}' has no value");
    }

    // Under the log link a factor's relativities multiply, so those of frequency and severity make one step.
    private ReadyPeril Prepare(PerilRating peril, PerilLoadings loadings, Rating rating)
    {
        Require.That(
            peril.Components.Select(component => component.Response).ToArray()
                is [Response.PurePremium]
                    or [Response.Frequency, Response.Severity],
            "rating",
            $"peril '{peril.Peril}' needs a frequency and a severity, or a pure premium"
        );
        Require.That(
            peril.Components.All(component =>
                double.IsFinite(component.Intercept)
                && (component.Link == Link.Log || (component.Link == Link.LogOnePlus && component.Floor > 0))
            ),
            "rating",
            "a component needs a finite intercept, a known link and, unless that is the logarithm, a floor above 0"
        );
        ReadyTerm[] Terms(IEnumerable<Component> components) =>
            [
                .. components
                    .SelectMany(component => component.Terms)
                    .GroupBy(term => string.Join(',', rating.Locate(term)))
                    .Select(same =>
                    {
                        int[] places = rating.Locate(same.First());
                        var labels = places
                            .Select(place => _factors[place])
                            .Select(factor =>
                                factor.Rated.Factor.IsNumeric
                                    ? [factor.Column]
                                    : factor.Rated.Levels.Select(level => $"{factor.Column} = {level}")
                            )
                            .Aggregate(
                                (first, second) => first.SelectMany(_ => second, (left, right) => $"{left} × {right}")
                            );
                        return new ReadyTerm(
                            places,
                            _factors[places[^1]].Cells,
                            [
                                .. same.First()
                                    .Table.Coefficients.Select(
                                        (_, cell) => same.Sum(term => term.Table.Coefficients[cell])
                                    ),
                            ],
                            [.. labels]
                        );
                    }),
            ];

        return new ReadyPeril(
            peril.Peril,
            [
                .. peril.Components.Select(component =>
                    (component, component.Response.Label(), component.Link == Link.Log ? [] : Terms([component]))
                ),
            ],
            Terms(peril.Components.Where(component => component.Link == Link.Log)),
            loadings.Multipliers()
        );
    }

    /// <param name="Bases">Each component, with the terms that cannot stand as relativities.</param>
    private sealed record ReadyPeril(
        string Name,
        (Component Component, string Label, ReadyTerm[] Terms)[] Bases,
        ReadyTerm[] Relativities,
        (Loading Step, double Multiplier)[] Loadings
    );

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
