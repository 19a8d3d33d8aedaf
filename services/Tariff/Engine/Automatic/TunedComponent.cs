namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A component's finished tables, with its intercept and plain terms fitted around them.</summary>
internal sealed class TunedComponent
{
    private readonly ComponentProblem _problem;
    private readonly Calculation _calculation;
    private readonly FittedTable[] _fitted;
    private readonly TariffTable[] _tables;

    public TunedComponent(
        ComponentProblem problem,
        FittedTable[] fitted,
        ModelTerm[] plainTerms,
        Calculation calculation
    )
    {
        _problem = problem;
        _calculation = calculation;
        _fitted = fitted;
        _tables = Array.ConvertAll(fitted, table => new TariffTable(problem, table, calculation));
        double[] rates = Array.ConvertAll(problem.Observations.Exposure, _ => 1.0);
        foreach (var table in _tables)
            table.Apply(rates);
        Glm = GlmFitter.Fit(problem with { Known = new KnownTerms(rates, Parameters: 0) }, plainTerms, calculation);
    }

    /// <summary>The intercept and the plain terms.</summary>
    public FittedGlm Glm { get; }

    public Component ToComponent()
    {
        var plain = Glm.ToComponent();
        return plain with { Terms = InOrder([.. plain.Terms, .. _tables.Select(table => table.ToTerm())]) };
    }

    public ComponentFit Describe()
    {
        var variances = new double[_fitted.Length][];
        _calculation.For(variances.Length, table => variances[table] = _fitted[table].Posterior.Variances());

        // The trace of the hat matrix, less the level that the intercept holds.
        double[] parameters =
        [
            .. _fitted.Zip(variances, (table, own) => Math.Max(0, Vectors.Dot(own, table.SourceInformation) - 1)),
        ];
        var problem = Glm.Problem with { Known = Glm.Problem.Known! with { Parameters = parameters.Sum() } };
        var evidence = new GlmEvidence(Glm with { Problem = problem }, _calculation).Describe(Detail.Curves);

        double[] expected = Glm.Expected();
        var tables = _tables.Select((table, i) => table.Describe(expected, variances[i], parameters[i]));
        return evidence with { Terms = TermFit.Weighed(InOrder([.. evidence.Terms, .. tables])) };
    }

    /// <summary>Main effects in the order of their factors, and then the pairs.</summary>
    /// <param name="terms">Something of each plain term, and then of each table.</param>
    private T[] InOrder<T>(T[] terms)
    {
        var plain = Glm.Design.Terms.Select(term => term.Sides.Select(side => side.Factor).ToArray());
        var tuned = _fitted.Select(table => table.Sides.Select(side => side.Factor).ToArray());
        var factors = _problem.Factors;
        int Place(CodedFactor[] own) => own is [var only] ? Array.IndexOf(factors, only) : factors.Length;
        return [.. plain.Concat(tuned).Zip(terms).OrderBy(entry => Place(entry.First)).Select(entry => entry.Second)];
    }
}
