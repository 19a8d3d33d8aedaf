namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>One linear model of the 1971 survey on a whole portfolio, and its refits on parts of it.</summary>
internal sealed class SurveyComponent
{
    private const int MostRefits = 200;

    private readonly ModelFrame _frame;
    private readonly Peril _peril;
    private readonly Response _response;
    private readonly Observations _observations;
    private readonly Calculation _calculation;

    /// <param name="transformed">Each observation's logarithm, as the paper takes it.</param>
    /// <param name="policyRows">
    /// Each observation's row of the portfolio; null if the observations are those rows.
    /// </param>
    /// <exception cref="InputException">There are too few observations.</exception>
    public SurveyComponent(
        ModelFrame frame,
        Peril peril,
        Response response,
        double[] transformed,
        int[]? policyRows,
        Calculation calculation
    )
    {
        _frame = frame;
        _peril = peril;
        _response = response;
        _calculation = calculation;
        _observations = new Observations(transformed, Array.ConvertAll(transformed, _ => 1.0), policyRows);
        Rows = GlmRows.Of(frame.PlainTerms, _observations, SlotStorage.Dense, frame.Model.Kernel, calculation);
        Model = new LinearModel(Rows, calculation);
        Require.That(
            Model.Freedom > 0,
            "factors",
            $"the {Title} has {Model.Rows} observations, too few for its effects"
        );
        foreach (string term in Model.AliasedTerms)
        {
            calculation.Warn(
                "aliased",
                $"In the {Title}, '{term}' is aliased: its effects cannot all be separated from those of earlier "
                    + "terms, so only their sums are meaningful. An empty cell of an interaction is priced by the "
                    + "main effects."
            );
        }
    }

    public GlmRows Rows { get; }

    public LinearModel Model { get; }

    private string Title => _frame.Title(_peril, _response);

    /// <param name="effects">By slot, on the link's scale.</param>
    public Component ToComponent(Link link, double[] effects) =>
        StoredComponent.Of(_response, link, Rows.Design, Rows.Design.Scaling.InOwnUnits(effects));

    /// <summary>The whole portfolio's fit, and then each subpopulation's.</summary>
    public List<SurveyFit> Describe(VarianceRegression? variance)
    {
        var parts = InputException.Each("model.subpopulations", _frame.Model.Subpopulations, LevelsOf);
        Require.That(
            parts.Sum(levels => levels.Length) <= MostRefits,
            "model.subpopulations",
            $"make at most {MostRefits} refits"
        );

        List<SurveyFit> fits = [Model.Describe(_peril.Name, _response, "", variance)];
        foreach (var (factor, level) in parts.SelectMany(levels => levels))
        {
            string name = $"{factor.Column} = {factor.Rated.Levels[level]}";
            var part = Rows.Where(observation => factor.Categories![_observations.PolicyRow(observation)] == level);
            var model = new LinearModel(part, _calculation);
            if (model.Freedom > 0)
                fits.Add(model.Describe(_peril.Name, _response, name, null));
            else
                _calculation.Warn(
                    "subpopulation_too_small",
                    $"The {Title} is not refitted on {name}, which has only {model.Rows} observations."
                );
        }

        return fits;
    }

    public void WarnOfLevelsWithoutRows()
    {
        foreach (var (index, term) in Rows.Design.Terms.Index().Where(entry => !entry.Item.IsPair))
        {
            double[] years = _frame.Years(term);
            string[] unseen = [.. term.Labels.Where((_, cell) => years[cell] > 0 && !Model.HasRows(index, cell))];
            if (unseen.Length == 0)
                continue;
            _calculation.Warn(
                "level_without_claims",
                $"In the {Title}, '{term.Name}' has no claim cost at {unseen.Length} levels, such as '{unseen[0]}': "
                    + "their effect is 0.",
                unseen.Length,
                unseen
            );
        }
    }

    private (CodedFactor Factor, int Level)[] LevelsOf(Subpopulation part)
    {
        var factor = _frame.FindCategorical(part.Factor);
        var levels = part.Levels.Count > 0 ? part.Levels : factor.Rated.Levels;
        return [.. levels.Select(level => (factor, factor.Find(level, "levels")))];
    }
}
