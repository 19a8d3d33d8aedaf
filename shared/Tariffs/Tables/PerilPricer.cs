using System.Runtime.CompilerServices;

namespace Ratewright.Tariffs;

/// <summary>
/// One peril's fitted cost of a risk, as the first steps of a quote. It is safe to share between threads.
/// </summary>
internal sealed class PerilPricer
{
    // On the log scale. No real rate or relativity comes near it.
    private const double LargestStep = 40;

    private readonly BaseStep[] _bases;
    private readonly RelativityStep[] _relativities;
    private readonly BaseStep? _frequency;

    /// <exception cref="InputException">
    /// The components do not make a pure premium, or do not match the factors.
    /// </exception>
    public PerilPricer(PerilRating peril, RiskReader reader)
    {
        Check(peril);
        Name = peril.Peril;
        List<BaseStep> bases = [];
        List<(Component Component, Term Term)> multiplying = [];
        foreach (var component in peril.Components)
        {
            Term[] inBase = TermsInBase(component, reader);
            bases.Add(BaseStep.Of(component, inBase, reader));
            multiplying.AddRange(component.Terms.Except(inBase).Select(term => (component, term)));
        }

        Components = [.. peril.Components.Select(component => BaseStep.Of(component, component.Terms, reader))];
        _bases = [.. bases];
        _relativities = RelativitySteps(multiplying, reader);
        if (peril.Components[0] is { Response: Response.Frequency })
            _frequency = Components[0];
    }

    public string Name { get; }

    /// <summary>Each fitted rate with all its tables. The cost is their product.</summary>
    public IReadOnlyList<BaseStep> Components { get; }

    /// <summary>The same cost as a quote explains it: these base rates, times the relativities.</summary>
    public IReadOnlyList<BaseStep> Bases => _bases;

    public IReadOnlyList<RelativityStep> Relativities => _relativities;

    public bool HasFrequency => _frequency is not null;

    /// <summary>The steps that <see cref="Explain"/> adds.</summary>
    public int StepCount => _bases.Length + _relativities.Length;

    /// <summary>
    /// Some number's origin is so far from its values that the effects at 0 are no rates or relativities.
    /// </summary>
    public static bool IsFarFromZero(Component component)
    {
        var levels = component.Terms.Where(term => term.Factors.Count == 1 && term.Table.Coefficients.Count > 1);
        var effects = levels.SelectMany(term => term.Table.Coefficients).Append(component.Intercept);
        return effects.Any(effect => Math.Abs(effect) > LargestStep);
    }

    /// <summary>Claims per year; null if the peril has no frequency.</summary>
    public double? Frequency(FactorValue[] risk) => _frequency?.Rate(risk);

    /// <summary>The fitted cost per year, before balance and loadings.</summary>
    /// <param name="steps">If given, receives the base rates and then the relativities.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Explain(FactorValue[] risk, List<QuoteStep>? steps)
    {
        double amount = 1;
        foreach (var step in _bases)
        {
            double rate = step.Rate(risk);
            amount *= rate;
            steps?.Add(new QuoteStep(StepKind.Base, step.Label, rate, amount));
        }

        foreach (var step in _relativities)
        {
            var (relativity, label) = step.At(risk);
            amount *= relativity;
            steps?.Add(new QuoteStep(StepKind.Relativity, label, relativity, amount));
        }

        return amount;
    }

    private static void Check(PerilRating peril)
    {
        Response[] responses = [.. peril.Components.Select(component => component.Response)];
        Require.That(
            responses is [Response.PurePremium] or [Response.Frequency, Response.Severity],
            "rating",
            $"peril '{peril.Peril}' needs a frequency and a severity, or a pure premium"
        );
        foreach (var component in peril.Components)
        {
            bool hasLink = component.Link == Link.Log || (component.Link == Link.LogOnePlus && component.Floor > 0);
            Require.That(
                double.IsFinite(component.Intercept) && hasLink,
                "rating",
                "a component needs a finite intercept, a known link and, unless that is the logarithm, a floor above 0"
            );
        }
    }

    /// <summary>The terms that cannot stand as steps of their own.</summary>
    private static Term[] TermsInBase(Component component, RiskReader reader)
    {
        // Only under the log link does a term multiply the rate.
        if (component.Link != Link.Log)
            return [.. component.Terms];
        if (!IsFarFromZero(component))
            return [];

        // Slopes, and the levels that they vary by, cancel the intercept. Apart, each would overflow.
        bool IsNumeric(string column) =>
            reader.IndexOf(column) is >= 0 and var index && reader.Factors[index].Factor.IsNumeric;
        Term[] slopes = [.. component.Terms.Where(term => term.Sides.Count == 0 && term.Factors.Any(IsNumeric))];
        bool IsPartner(Term term) => term.Factors is [var only] && slopes.Any(slope => slope.Factors.Contains(only));
        return [.. component.Terms.Where(term => slopes.Contains(term) || IsPartner(term))];
    }

    /// <summary>Frequency's and severity's relativities make one step where their tables have the same cells.</summary>
    private static RelativityStep[] RelativitySteps(List<(Component Component, Term Term)> terms, RiskReader reader)
    {
        List<RelativityStep> steps = [];
        // A term with sides of its own shares its cells with no other. The rest have their factors' levels.
        static (Term? OwnCells, string Factors) CellsOf(Term term) =>
            (term.Sides.Count > 0 ? term : null, string.Join('\n', term.Factors));

        foreach (var group in terms.GroupBy(entry => CellsOf(entry.Term)))
        {
            var (component, term) = group.First();
            var combined = group.Select(entry => StoredTerm.Of(entry.Term, reader)).Aggregate(Add);
            bool namesComponent = term.Sides.Count > 0 && component.Response != Response.PurePremium;
            string suffix = namesComponent ? $" ({component.Response.Label()})" : "";
            var labels = Enumerable
                .Range(0, combined.Coefficients.Length)
                .Select(cell => Label(term, combined.Layout, cell) + suffix);
            steps.Add(new RelativityStep(string.Join(" × ", term.Factors) + suffix, combined, [.. labels]));
        }

        return [.. steps];
    }

    private static StoredTerm Add(StoredTerm sum, StoredTerm term)
    {
        if (sum.NewPlaces is { } map && !HaveSameBands(map.Layout, term.NewPlaces!.Layout))
            throw new InputException("rating", "the maps of one factor must have the same bands");
        return sum with
        {
            Coefficients = [.. sum.Coefficients.Zip(term.Coefficients, (left, right) => left + right)],
            NewPlaces = sum.NewPlaces is null ? null : Add(sum.NewPlaces, term.NewPlaces!),
        };
    }

    private static bool HaveSameBands(TableLayout first, TableLayout second) =>
        first.Axes.Zip(second.Axes).All(pair => pair.First.Breaks.SequenceEqual(pair.Second.Breaks));

    /// <summary>Such as "Area = C × Density".</summary>
    private static string Label(Term term, TableLayout layout, int cell)
    {
        var sides = term.Factors.Zip(layout.LabelsOf(cell), (column, row) =>
            row.Length == 0 ? column : $"{column} = {row}"
        );
        return string.Join(" × ", sides);
    }
}
