namespace Ratewright.Tariff.Engine;

/// <summary>A model's terms on a portfolio, which all its perils and components share.</summary>
internal sealed class ModelFrame
{
    private readonly Calculation _calculation;
    private readonly Design _design;
    private readonly IRowPass _pass;
    private readonly Dictionary<Peril, double[]> _claims = [];
    private readonly Dictionary<Peril, NormalEquations> _totals = [];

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
        (Data, Weights, _calculation) = (data, weights, calculation);
        Model = InputException.Within("model", model.Checked);
        Factors = CodedFactor.Code(factors, data, calculation);
        Require.Distinct(model.Factors, "model.factors");
        if (model.Factors.Count > 0)
            Factors = InputException.Each("model.factors", model.Factors, Find);
        Shrunk = InputException.Each("model.ridge.factors", model.Ridge?.Factors ?? [], FindCategorical);
        Terms =
        [
            .. Factors.Select(ModelTerm.Of),
            .. InputException.Each("model.interactions", model.Interactions, pair =>
                pair.Count == 2
                    ? ModelTerm.Of(Find(pair[0]), Find(pair[1]), data.Rows, calculation)
                    : throw new InputException("factors", "name exactly two")
            ),
        ];
        Require.Distinct(
            Terms.Select(term => string.Join(" × ", term.Factors.Select(factor => factor.Factor.Column).Order())),
            "model.interactions"
        );
        _design = new Design(Terms, data.Rows, calculation, plain: model.Method == Method.Survey1971);
        _pass = GlmRows.PassOver(_design, model.Kernel, calculation);
    }

    public RatingData Data { get; }

    public double[] Weights { get; }

    public Model Model { get; }

    public CodedFactor[] Factors { get; }

    public IReadOnlyCollection<CodedFactor> Shrunk { get; }

    /// <summary>The factors in order, then the interactions.</summary>
    public ModelTerm[] Terms { get; }

    public CodedFactor FindCategorical(string column) =>
        Find(column) is { Categories: not null } factor
            ? factor
            : throw new InputException("", $"'{column}' is numeric, and has no levels");

    /// <summary>Each row's claims. The array is shared, and must not be changed.</summary>
    public double[] Claims(Peril peril) =>
        _claims.TryGetValue(peril, out double[]? claims) ? claims : _claims[peril] = Data.RowClaims([peril]);

    /// <summary>One observation per row of the portfolio.</summary>
    public GlmRows PolicyRows(double[] y, double[] e) => new(_design, _pass, y, e, row => row);

    /// <summary>One observation per entry of the costs.</summary>
    public GlmRows ClaimRows(ClaimCosts costs, double[] y, double[] e)
    {
        var design = new Design(
            [.. Terms.Select(term => term.On(costs.Rows))],
            costs.Rows.Length,
            _calculation,
            plain: Model.Method == Method.Survey1971
        );
        return new GlmRows(design, GlmRows.PassOver(design, Model.Kernel, _calculation), y, e, entry =>
            costs.Rows[entry]
        );
    }

    /// <summary>The slot whose sums describe a cell: a slope's are those of its level, and a plain number's those of all rows.</summary>
    public int TotalsSlot(Design design, int term, int cell) =>
        Terms[term].Covariate is null ? design.FirstSlot[term] + cell
        : Terms[term].Factors.FirstOrDefault(factor => factor.Categories is not null) is { } factor
            ? design.FirstSlot[Array.IndexOf(Factors, factor)] + cell
        : 0;

    /// <summary>The years in a cell of a term.</summary>
    public double Years(int term, int cell) => Totals(Data.Perils[0]).Weight(TotalsSlot(_design, term, cell));

    public double Exposure(CodedFactor factor, int level) => Years(Array.IndexOf(Factors, factor), level);

    /// <summary>Whether a component prices anything in a cell: it has exposure or, for severity, claims.</summary>
    public bool Matters(int term, int cell, Peril peril, Response response) =>
        (response == Response.Severity ? Totals(peril).Score[TotalsSlot(_design, term, cell)] : Years(term, cell)) > 0;

    public string Title(Peril peril, Response response) =>
        $"{(Data.Perils.Count > 1 ? peril.Name + " " : "")}{response.Label()} model";

    private NormalEquations Totals(Peril peril) =>
        _totals.TryGetValue(peril, out var totals)
            ? totals
            : _totals[peril] = PolicyRows(Claims(peril), Data.Exposure).Totals();

    private CodedFactor Find(string column) =>
        Array.Find(Factors, factor => Level.Equality.Equals(factor.Factor.Column.Trim(), column.Trim()))
        ?? throw new InputException(
            "",
            $"'{column}' is not among the model's factors ({string.Join(", ", Factors.Select(factor => factor.Factor.Column))})"
        );
}
