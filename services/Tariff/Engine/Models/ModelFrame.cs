namespace Ratewright.Tariff.Engine;

/// <summary>A model's factors and terms on a portfolio, which all its perils and components share.</summary>
internal sealed class ModelFrame
{
    private readonly Dictionary<Peril, double[]> _claims = [];

    // By a term's sides, which it keeps on whatever rows it is put.
    private readonly Dictionary<TermSide[], double[]> _years = [];

    /// <param name="data">With its costs already capped.</param>
    /// <param name="weights">Each row's years, times its coefficient if that is an offset.</param>
    public ModelFrame(
        RatingData data,
        IReadOnlyList<Factor> factors,
        Model model,
        double[] weights,
        Calculation calculation
    )
    {
        Data = data;
        Weights = weights;
        Model = InputException.Within("model", model.Checked);
        Factors = CodedFactor.Code(factors, data, calculation);
        Require.Distinct(model.Factors, "model.factors");
        if (model.Factors.Count > 0)
            Factors = InputException.Each("model.factors", model.Factors, Find);
        Shrunk = InputException.Each("model.ridge.factors", model.Ridge?.Factors ?? [], FindCategorical);

        var pairs = InputException.Each("model.interactions", model.Interactions, columns =>
            Pair(columns, calculation.Limits)
        );
        var pairNames = pairs.Select(pair =>
            ModelTerm.NameOf(pair.Sides.Select(side => side.Factor).OrderBy(factor => factor.Column))
        );
        Require.Distinct(pairNames, "model.interactions");
        Terms = [.. Factors.Select(factor => ModelTerm.Of(TermSide.Of(factor))), .. pairs];

        var years = new double[Terms.Length][];
        calculation.For(Terms.Length, term => years[term] = Sum(Terms[term], data.Exposure));
        foreach (var (term, byCell) in Terms.Zip(years))
            _years[term.Sides] = byCell;
    }

    public RatingData Data { get; }

    public double[] Weights { get; }

    public Model Model { get; }

    public CodedFactor[] Factors { get; }

    /// <summary>The factors under the model's ridge.</summary>
    public IReadOnlyCollection<CodedFactor> Shrunk { get; }

    /// <summary>The factors in order, then the interactions.</summary>
    public ModelTerm[] Terms { get; }

    public CodedFactor FindCategorical(string column)
    {
        var factor = Find(column);
        Require.That(factor.Categories is not null, "", $"'{column}' is numeric, and has no levels");
        return factor;
    }

    /// <summary>Each row's claims. The array is shared, and must not be changed.</summary>
    public double[] Claims(Peril peril)
    {
        if (!_claims.TryGetValue(peril, out double[]? claims))
            _claims[peril] = claims = Data.RowClaims([peril]);
        return claims;
    }

    /// <summary>The portfolio's years in each cell of a term.</summary>
    public double[] Years(ModelTerm term) => _years[term.Sides];

    /// <summary>A peril's claims in each cell of a term.</summary>
    public double[] Claims(ModelTerm term, Peril peril) =>
        Sum(Terms.First(own => own.Sides == term.Sides), Claims(peril));

    public string Title(Peril peril, Response response) =>
        Data.Perils.Count > 1 ? $"{peril.Name} {response.Label()} model" : $"{response.Label()} model";

    private static double[] Sum(ModelTerm term, double[] byRow) => term.Categories?.Sum(byRow) ?? [byRow.Sum()];

    private ModelTerm Pair(IReadOnlyList<string> columns, Limits limits)
    {
        Require.That(columns.Count == 2, "factors", "name exactly two");
        var first = Find(columns[0]);
        var second = Find(columns[1]);
        Require.That(first != second, "factors", "an interaction needs two different factors");
        bool hasFixed = first.Factor.Fixed.Count > 0 || second.Factor.Fixed.Count > 0;
        Require.That(!hasFixed, "factors", "an interaction would undo the fixed relativities of its factor");
        return ModelTerm.Of(TermSide.Of(first), TermSide.Of(second), limits);
    }

    private CodedFactor Find(string column)
    {
        var found = Array.Find(Factors, factor => Level.Equality.Equals(factor.Column.Trim(), column.Trim()));
        string known = string.Join(", ", Factors.Select(factor => factor.Column));
        return found ?? throw new InputException("", $"'{column}' is not among the model's factors ({known})");
    }
}
