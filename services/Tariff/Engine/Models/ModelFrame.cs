namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A model's factors and terms on a portfolio, which all its perils and components share.</summary>
internal sealed class ModelFrame
{
    private readonly Dictionary<Peril, double[]> _claims = [];
    private readonly Dictionary<CodedFactor, FactorScale> _scales = [];
    private readonly CodedFactor[][] _pairs;
    private readonly IReadOnlyList<Factor> _given;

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
        _given = factors;
        Data = data;
        Weights = weights;
        Model = InputException.Within("model", model.Checked);
        Choice = InputException.Within("model", () => new FactorChoice(model, factors, data.Perils));
        CodedFactor[] coded = CodedFactor.Code(factors, data, calculation);
        Factors = [.. Choice.Used.Select(index => coded[index])];
        Shrunk = InputException.Each("model.ridge.factors", model.Ridge?.Factors ?? [], FindShrunk);

        _pairs = InputException.Each("model.interactions", model.Interactions, FindPair);
        Require.Distinct(
            _pairs.Select(pair => ModelTerm.NameOf(pair.OrderBy(factor => factor.Column))),
            "model.interactions"
        );
        var plainPairs = InputException.Each("model.interactions", _pairs, pair =>
            PlainTermOf(pair, calculation.Limits)
        );
        PlainTerms =
        [
            .. Factors.Where(factor => !IsTuned(factor)).SelectMany(PlainTermsOf),
            .. plainPairs.OfType<ModelTerm>(),
        ];

        var years = new double[PlainTerms.Length][];
        calculation.For(years.Length, term =>
            years[term] = PlainTerms[term].Categories?.Sum(data.Exposure) ?? [data.Exposure.Total()]
        );
        foreach (var (term, byCell) in PlainTerms.Zip(years))
            _years[term.Sides] = byCell;
    }

    public RatingData Data { get; }

    public double[] Weights { get; private set; }

    public Model Model { get; }

    /// <summary>Those that some component may use.</summary>
    public CodedFactor[] Factors { get; }

    /// <summary>The factors under the model's ridge.</summary>
    public IReadOnlyCollection<CodedFactor> Shrunk { get; }

    /// <summary>The terms that Newton's method fits together: main effects in order, then interactions.</summary>
    public ModelTerm[] PlainTerms { get; }

    private FactorChoice Choice { get; }

    /// <summary>What one peril is fitted on: its holders alone, with its count offsets in the weights.</summary>
    /// <param name="place">Among the perils.</param>
    public ModelFrame OfPeril(int place, Calculation calculation)
    {
        var peril = Data.Perils[place];
        double[] weights = peril.AsRecorded(Weights);
        if (peril.Holders is { } holders && holders.Contains(false))
        {
            int[] rows = Selection.Where(Data.Rows, row => holders[row]);
            Require.That(rows.Length > 0, "portfolio_id", $"none of the rows to be fitted holds '{peril.Name}'");
            return new ModelFrame(Data.On(rows), _given, Model, Selection.Of(weights, rows), calculation);
        }

        // On the same rows, the coded factors and their sums are shared.
        var reweighted = (ModelFrame)MemberwiseClone();
        reweighted.Weights = weights;
        return reweighted;
    }

    /// <summary>Its main effect is a table with a penalty or a constraint of its own, and so no plain term.</summary>
    public bool IsTuned(CodedFactor factor) =>
        factor.Factor.NeedsTuning
        || (Model.Automatic is not null && factor.Factor is { IsNumeric: false, Neutralise: false });

    public CodedFactor[] FactorsOf(Peril peril, Response response) =>
        [.. Choice.Of(peril.Name, response).Select(index => Factors[Array.IndexOf(Choice.Used, index)])];

    /// <summary>The plain terms that read no other factors than these.</summary>
    public ModelTerm[] PlainTermsAmong(CodedFactor[] factors) =>
        Array.FindAll(PlainTerms, term => term.Sides.All(side => factors.Contains(side.Factor)));

    /// <summary>The named interactions of these factors that are no plain terms.</summary>
    public CodedFactor[][] TunedPairsAmong(CodedFactor[] factors) =>
        Array.FindAll(_pairs, pair => IsTuned(pair) && pair.All(factors.Contains));

    /// <summary>A factor's finest bins, which every component shares.</summary>
    public FactorScale ScaleOf(CodedFactor factor)
    {
        if (!_scales.TryGetValue(factor, out var scale))
        {
            scale = new FactorScale(factor, Data.Exposure);
            _scales[factor] = scale;
        }
        return scale;
    }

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
        {
            claims = Data.RowClaims([peril]);
            _claims[peril] = claims;
        }
        return claims;
    }

    /// <summary>The portfolio's years in each cell of a plain term.</summary>
    public double[] Years(ModelTerm term) => _years[term.Sides];

    public string Title(Peril peril, Response response) =>
        Data.Perils.Count > 1 ? $"{peril.Name} {response.Label()} model" : $"{response.Label()} model";

    /// <summary>A slope with missing values comes with a table of two cells, which rates them apart.</summary>
    private static IEnumerable<ModelTerm> PlainTermsOf(CodedFactor factor)
    {
        yield return ModelTerm.Of(TermSide.Of(factor));
        if (factor.Rated.MissingStandIn is not null)
            yield return ModelTerm.Of(new TermSide(factor, TableAxis.OfBands([], hasMissingRow: true)));
    }

    private bool IsTuned(CodedFactor[] pair) => Model.Automatic is not null || pair.Any(IsTuned);

    private ModelTerm? PlainTermOf(CodedFactor[] pair, Limits limits) =>
        IsTuned(pair) ? null : ModelTerm.Of(TermSide.Of(pair[0]), TermSide.Of(pair[1]), limits);

    private CodedFactor[] FindPair(IReadOnlyList<string> columns)
    {
        Require.That(columns.Count == 2, "factors", "name exactly two");
        CodedFactor[] pair = [Find(columns[0]), Find(columns[1])];
        Require.That(pair[0] != pair[1], "factors", "an interaction needs two different factors");
        bool hasFixed = pair.Any(factor => factor.Factor.Fixed.Count > 0);
        Require.That(!hasFixed, "factors", "an interaction would undo the fixed relativities of its factor");
        bool hasProtected = pair.Any(factor => factor.Factor.Neutralise);
        Require.That(!hasProtected, "factors", "a protected column takes no interaction, which would rate on it");
        bool hasLocation = pair.Any(factor => factor.Factor.Location is not null);
        Require.That(
            !hasLocation,
            "factors",
            "a factor with a location takes no interaction, which could not price a new place"
        );

        var components = Data.Perils.SelectMany(_ => Model.Responses, FactorsOf);
        Require.That(
            components.Any(factors => pair.All(factors.Contains)),
            "factors",
            "no component uses both of these factors"
        );
        return pair;
    }

    private CodedFactor FindShrunk(string column)
    {
        var factor = FindCategorical(column);
        Require.That(
            !IsTuned(factor),
            "",
            $"'{column}' is monotone or has a location or a parent, so it takes no ridge"
        );
        return factor;
    }

    private CodedFactor Find(string column)
    {
        var found = Array.Find(Factors, factor => Level.SameName(factor.Column, column));
        string known = string.Join(", ", Factors.Select(factor => factor.Column));
        return found ?? throw new InputException("", $"'{column}' is not among the model's factors ({known})");
    }
}
