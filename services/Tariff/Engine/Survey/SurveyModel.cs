using System.Runtime.InteropServices;

namespace Ratewright.Tariff.Engine;

/// <summary>The tariff of the 1971 French survey: linear models of log frequency and log cost, and the way back to money.</summary>
/// <remarks>Source: "Exploitation du sondage automobile 1971 en France par une méthode d'analyse multidimensionnelle".</remarks>
internal sealed class SurveyModel
{
    // The paper's 1.151 is ln(10) / 2.
    private static readonly double Ln10 = Math.Log(10);

    private readonly ModelFrame _frame;
    private readonly Func<int, bool>? _include;
    private readonly Calculation _calculation;
    private readonly List<SurveyFit> _fits = [];

    /// <param name="include">The rows to fit on. With it, only <see cref="Perils"/> is worked out.</param>
    public SurveyModel(ModelFrame frame, Func<int, bool>? include, Calculation calculation)
    {
        (_frame, _include, _calculation) = (frame, include, calculation);
        if (frame.Factors.Any(factor => factor.Factor.Fixed.Count > 0))
            calculation.Warn(
                "fixed_not_applied",
                "The survey model is additive, so it has no relativities to fix: all its effects are estimated."
            );
        Perils =
        [
            .. frame.Data.Perils.Select(peril => new PerilRating(
                peril.Name,
                frame.Data.HasAmounts ? [Frequency(peril), Cost(peril, peril.Costs!)] : [Frequency(peril)]
            )),
        ];
    }

    public IReadOnlyList<PerilRating> Perils { get; }

    public IReadOnlyList<SurveyFit> Fits => _fits;

    // log10(f + 1) = E(Y) + 1.151·V(Y), and V(Y) is a line in E(Y), so the way back only rescales the effects.
    private Component Frequency(Peril peril)
    {
        double[] exposure = _frame.Data.Exposure,
            y = [.. peril.Counts.Select((claims, row) => claims == 0 ? 0 : Math.Log10(claims / exposure[row] + 1))];
        var rows = _frame.PolicyRows(y, [.. Enumerable.Repeat(1.0, y.Length)]).Where(_include);
        double claims = rows.Sum(_calculation, row => peril.Counts[row]);
        Require.That(
            claims > 0,
            "portfolio_id",
            $"no claim is there to fit the {_frame.Title(peril, Response.Frequency)} on"
        );
        var model = Fit(peril, Response.Frequency, rows);
        var variance = Regress(rows, model, peril);
        Report(peril, Response.Frequency, rows, model, variance);

        double[] effects = Array.ConvertAll(model.PricingEffects(), effect => Ln10 * variance.Multiplier * effect);
        effects[0] += Ln10 * Ln10 / 2 * variance.Intercept;
        double share = _frame.Model.FrequencyFloor ?? 0.1,
            floor = share * claims / rows.Sum(_calculation, row => exposure[row]),
            lowest = Math.Log(1 + floor);
        if (rows.Pass.Predict(effects).Count(eta => eta < lowest) is > 0 and var floored)
            _calculation.Warn(
                "frequency_floored",
                $"The additive {_frame.Title(peril, Response.Frequency)} gives {floored:N0} rows a negative or tiny frequency. They are floored at {100 * share:G3}% of the mean, {floor:G3}.",
                floored
            );
        return Component.Of(Response.Frequency, Link.LogOnePlus, rows.Design, effects) with { Floor = floor };
    }

    // log10(C) = E(W) + 1.151·V(W), the mean of a lognormal law.
    private Component Cost(Peril peril, ClaimCosts costs)
    {
        var rows = _frame
            .ClaimRows(
                costs,
                [.. costs.Amounts.Select((amount, i) => Math.Log10(amount / costs.Counts[i]))],
                [.. Enumerable.Repeat(1.0, costs.Rows.Length)]
            )
            .Where(_include);
        var model = Fit(peril, Response.Severity, rows);
        Report(peril, Response.Severity, rows, model, null);
        foreach (var (index, term) in _frame.Terms.Index().Where(entry => entry.Item.Factors.Length == 1))
        {
            if (
                term
                    .Labels.Where((_, cell) => _frame.Years(index, cell) > 0 && !model.HasRows(index, cell))
                    .ToArray() is
                { Length: > 0 } unseen
            )
                _calculation.Warn(
                    "level_without_claims",
                    $"In the {_frame.Title(peril, Response.Severity)}, '{term.Name}' has no claim cost at {unseen.Length} levels, such as '{unseen[0]}': their effect is 0.",
                    unseen.Length,
                    unseen
                );
        }

        double[] effects = Array.ConvertAll(model.PricingEffects(), effect => Ln10 * effect);
        effects[0] += Ln10 * Ln10 / 2 * model.ResidualVariance;
        return Component.Of(Response.Severity, Link.Log, rows.Design, effects);
    }

    private LinearModel Fit(Peril peril, Response response, GlmRows rows)
    {
        var model = new LinearModel(rows, _frame, _calculation);
        Require.That(
            model.Freedom > 0,
            "factors",
            $"the {_frame.Title(peril, response)} has {model.Rows} observations, too few for its effects"
        );
        foreach (string term in model.AliasedTerms)
            _calculation.Warn(
                "aliased",
                $"In the {_frame.Title(peril, response)}, '{term}' is aliased: the data cannot tell all its effects from earlier terms, so only their sums are meaningful. An empty cell of an interaction is priced by the main effects."
            );
        return model;
    }

    private void Report(Peril peril, Response response, GlmRows rows, LinearModel whole, VarianceRegression? variance)
    {
        if (_include is not null)
            return;
        _fits.Add(whole.Describe(peril.Name, response, "", variance));
        var parts = InputException
            .Each("model.subpopulations", _frame.Model.Subpopulations, part =>
            {
                var factor = _frame.FindCategorical(part.Factor);
                return (part.Levels.Count > 0 ? part.Levels : factor.Rated.Levels)
                    .Select(level => (Factor: factor, Level: factor.Find(level, "levels")))
                    .ToArray();
            })
            .SelectMany(levels => levels)
            .ToArray();
        Require.That(parts.Length <= 200, "model.subpopulations", "make at most 200 refits");
        foreach (var (factor, level) in parts)
        {
            string name = $"{factor.Factor.Column} = {factor.Rated.Levels[level]}";
            var model = new LinearModel(rows.Where(row => factor.Categories![row] == level), _frame, _calculation);
            if (model.Freedom > 0)
                _fits.Add(model.Describe(peril.Name, response, name, null));
            else
                _calculation.Warn(
                    "subpopulation_too_small",
                    $"The {_frame.Title(peril, response)} is not refitted on {name}, which has only {model.Rows} observations."
                );
        }
    }

    private VarianceRegression Regress(GlmRows rows, LinearModel model, Peril peril)
    {
        Categories[] factors = [.. _frame.Factors.Select(factor => factor.Categories).OfType<Categories>()];
        var sums = new Dictionary<ulong, (double Rows, double First, double Second)>();
        for (int row = 0; row < rows.Y.Length; row++)
        {
            ulong key = 0;
            foreach (var factor in factors)
                key = (key + (ulong)factor[row]) * 0x9E3779B97F4A7C15;
            ref var cell = ref CollectionsMarshal.GetValueRefOrAddDefault(sums, key, out _);
            cell = (cell.Rows + rows.E[row], cell.First + rows.Y[row], cell.Second + rows.Y[row] * rows.Y[row]);
        }

        // A cell's variance has rows − 1 degrees of freedom, which is its weight.
        var cells = sums
            .Values.Where(cell => cell.Rows > 1)
            .Select(cell =>
                (
                    Weight: cell.Rows - 1,
                    Mean: cell.First / cell.Rows,
                    Variance: (cell.Second - cell.First * cell.First / cell.Rows) / (cell.Rows - 1)
                )
            )
            .ToArray();
        double Average(Func<(double Weight, double Mean, double Variance), double> figure) =>
            cells.Sum(cell => cell.Weight * figure(cell)) / cells.Sum(cell => cell.Weight);
        double x = Average(cell => cell.Mean),
            y = Average(cell => cell.Variance);
        double xx = Average(cell => Math.Pow(cell.Mean - x, 2)),
            yy = Average(cell => Math.Pow(cell.Variance - y, 2)),
            xy = Average(cell => (cell.Mean - x) * (cell.Variance - y));
        if (cells.Length >= 3 && xx > 1e-18 && xy > 0)
            return new VarianceRegression(
                cells.Length,
                y - xy / xx * x,
                xy / xx,
                xy / Math.Sqrt(xx * yy),
                1 + Ln10 / 2 * xy / xx
            );

        _calculation.Warn(
            "variance_constant",
            $"The {cells.Length} cells of the {_frame.Title(peril, Response.Frequency)} show no rise of the variance with the mean, so the residual variance serves for all."
        );
        return new VarianceRegression(cells.Length, model.ResidualVariance, 0, 0, 1);
    }
}
