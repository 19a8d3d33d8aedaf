namespace Ratewright.Tariff.Engine;

/// <summary>Fits one model to a portfolio, whole or without a fold.</summary>
public sealed class ModelFitter
{
    private readonly ModelFrame _frame;
    private readonly RatingData _data;
    private readonly Model _model;
    private readonly Calculation _calculation;

    /// <exception cref="InputException">A factor or setting does not suit the portfolio or the method.</exception>
    public ModelFitter(
        RatingData data,
        IReadOnlyList<Factor> factors,
        Model model,
        Calculation calculation,
        Capping? capping = null,
        Coefficient? coefficient = null
    )
    {
        (_data, _model, _calculation) = (capping?.Apply(data, calculation) ?? data, model, calculation);
        Require.That(
            model.Method != Method.Tweedie || data.HasAmounts,
            "model.method",
            "tweedie needs claim amounts for every peril"
        );
        Require.That(
            model.Method != Method.Survey1971 || !data.IsSummed,
            "model.method",
            "survey_1971 transforms each policy's own claims, so it cannot be fitted on summed cells"
        );
        Require.That(
            model.Method != Method.Survey1971 || coefficient is not { Offset: true },
            "coefficient.offset",
            "the survey_1971 method has no offset"
        );
        if (data.IsSummed && model.Frequency == CountLaw.NegativeBinomial)
            calculation.Warn(
                "summed_cells",
                "The rows are summed cells, so the negative binomial shape measures how cells differ, and not drivers."
            );
        if (!data.HasAmounts && data.Perils.Any(peril => peril.Costs is not null))
            calculation.Warn(
                "amounts_incomplete",
                "Some perils have no amounts, so frequency alone is fitted and no tariff can be built."
            );

        var used =
            model.Factors.Count == 0
                ? factors
                : factors.Where(factor => model.Factors.Contains(factor.Column, Level.Equality));
        double[]? weighted = coefficient?.Weigh(data, used, calculation).Exposure;
        _frame = new ModelFrame(
            _data,
            factors,
            model,
            coefficient is { Offset: true } ? weighted! : data.Exposure,
            calculation
        );
    }

    /// <summary>Fits every component, with all the evidence.</summary>
    public ModelFit Fit()
    {
        var survey = _model.Method == Method.Survey1971 ? new SurveyModel(_frame, null, _calculation) : null;
        GlmComponent[] glms = survey is null ? [.. _data.Perils.SelectMany(peril => Glms(peril, null))] : [];
        ComponentFit[] evidence =
        [
            .. glms.Select(glm => GlmEvidence.Describe(glm, _frame, dropTests: true, _calculation)),
        ];
        double years = _data.Exposure.Sum();
        if (!glms.All(glm => glm.Solution.Converged))
            return new ModelFit(_model.Name, false, years, evidence, [], [], [], null, null, null);

        var rating = RatingOf(survey, glms);
        var predicted = Predict(rating, null, rebalance: survey is not null);
        foreach (
            var balance in predicted.Balance.Where(entry =>
                Math.Abs((entry.CostRatio ?? entry.ClaimsRatio ?? 1) - 1) > 0.05
            )
        )
            _calculation.Warn(
                "off_balance",
                $"Model '{_model.Name}' predicts {100 * (balance.CostRatio ?? balance.ClaimsRatio):F1}% of the observed {(_data.Perils.Count > 1 ? balance.Peril + " " : "")}{(balance.CostRatio is null ? "claims" : "cost")}. A tariff is rebalanced unless its loadings say otherwise."
            );
        double[] rates = predicted.Cost ?? predicted.Frequency!;
        return new ModelFit(
            _model.Name,
            true,
            years,
            evidence,
            survey?.Fits ?? [],
            survey is null ? [] : Ranges(rates),
            predicted.Balance,
            Ranking.Of(rates, _data.Exposure, Losses()),
            rating,
            predicted.Frequency
        );
    }

    /// <summary>Fits the first peril's frequency GLM alone, with standard errors but without drop-one tests.</summary>
    public ComponentFit FitFrequency()
    {
        Require.That(_model.Method == Method.Glm, "model.method", "must be glm");
        return GlmEvidence.Describe(Glms(_data.Perils[0], null).First(), _frame, dropTests: false, _calculation);
    }

    /// <summary>Fits without one fold, balances on the rows fitted, and scores the fold. All of a policy's rows are in one fold.</summary>
    public FoldScore EvaluateFold(int folds, int fold)
    {
        Require.Between(fold, 0, Require.Between(folds, 2, 20, "folds") - 1, "fold");
        bool Trains(int row) => _data.Fold(row, folds, 0) != fold;
        double[] held = [.. _data.Exposure.Select((years, row) => Trains(row) ? 0 : years)];
        Require.That(
            held.Any(years => years > 0),
            "folds",
            $"fold {fold} of {folds} holds no policy: the portfolio is too small for so many"
        );

        var survey = _model.Method == Method.Survey1971 ? new SurveyModel(_frame, Trains, _calculation) : null;
        GlmComponent[] glms = survey is null ? [.. _data.Perils.SelectMany(peril => Glms(peril, Trains))] : [];
        Require.That(
            glms.All(glm => glm.Solution.Converged),
            "model",
            $"'{_model.Name}' does not converge without fold {fold}"
        );
        var predicted = Predict(RatingOf(survey, glms), Trains, rebalance: true);
        double? Deviance(Family family, double[]? rates, Func<double[]> observed)
        {
            if (rates is null)
                return null;
            double[] y = observed();
            return 2
                * held.Select(
                        (years, row) =>
                            years > 0
                                ? family.Row(y[row], years, Math.Log(rates[row]), false).Loss
                                    - family.SaturatedLoss(y[row], years)
                                : 0
                    )
                    .Sum();
        }

        return new FoldScore(
            _model.Name,
            fold,
            held.Sum(),
            Deviance(Family.Poisson, predicted.Frequency, () => _data.RowClaims(_data.Perils)),
            Deviance(new Family(1.5), predicted.Cost, Losses),
            Ranking.Of(predicted.Cost ?? predicted.Frequency!, held, Losses())
        );
    }

    private double[] Losses() => _data.HasAmounts ? _data.RowCosts(_data.Perils) : _data.RowClaims(_data.Perils);

    private IEnumerable<GlmComponent> Glms(Peril peril, Func<int, bool>? include)
    {
        GlmComponent Fit(Response response, GlmRows rows, Family family) =>
            new(
                _frame,
                peril,
                response,
                rows.Where(include),
                family,
                response == Response.Frequency && _model.Frequency == CountLaw.NegativeBinomial,
                _calculation
            );

        if (_model.Method == Method.Tweedie)
        {
            yield return Fit(
                Response.PurePremium,
                _frame.PolicyRows(_data.RowCosts([peril]), _frame.Weights),
                new Family(_model.Power ?? 1.5)
            );
            yield break;
        }

        yield return Fit(Response.Frequency, _frame.PolicyRows(_frame.Claims(peril), _frame.Weights), Family.Poisson);
        if (_data.HasAmounts && peril.Costs is { } costs)
            yield return Fit(
                Response.Severity,
                _frame.ClaimRows(costs, costs.Amounts, Array.ConvertAll(costs.Counts, count => (double)count)),
                Family.Gamma
            );
    }

    private Rating RatingOf(SurveyModel? survey, GlmComponent[] glms) =>
        new(
            _model.Name,
            [.. _frame.Factors.Select(factor => factor.Rated)],
            survey?.Perils
                ??
                [
                    .. glms.GroupBy(glm => glm.Peril.Name)
                        .Select(peril => new PerilRating(peril.Key, [.. peril.Select(glm => glm.ToComponent())])),
                ]
        );

    /// <summary>Each row's claims and cost per year on risk, over all perils.</summary>
    /// <param name="include">The rows on which balance is measured.</param>
    private (double[]? Frequency, double[]? Cost, OffBalance[] Balance) Predict(
        Rating rating,
        Func<int, bool>? include,
        bool rebalance
    )
    {
        var scorer = new RatingScorer(rating, _data, _calculation);
        double[]? frequency = null,
            cost = null;
        double Add(ref double[]? total, double[] rates, double[] observed)
        {
            double[] sum = total ??= new double[_data.Rows];
            double predicted = 0,
                actual = 0;
            for (int row = 0; row < rates.Length; row++)
            {
                if (include?.Invoke(row) != false)
                    (predicted, actual) = (predicted + rates[row] * _frame.Weights[row], actual + observed[row]);
            }

            double scale = rebalance ? actual / predicted : 1;
            for (int row = 0; row < rates.Length; row++)
                sum[row] += scale * rates[row] * (_frame.Weights[row] / _data.Exposure[row]);
            return predicted / actual;
        }

        List<OffBalance> balance = [];
        foreach (var (peril, rated) in _data.Perils.Zip(rating.Perils))
        {
            double[] rates = scorer.Rates(rated.Components[0]);
            double? claimsRatio =
                rated.Components[0].Response == Response.Frequency
                    ? Add(ref frequency, rates, _frame.Claims(peril))
                    : null;
            double? costRatio = _data.HasAmounts
                ? Add(ref cost, scorer.Rates(rated.Components.Skip(1), rates), _data.RowCosts([peril]))
                : null;
            balance.Add(new OffBalance(peril.Name, claimsRatio, costRatio));
        }

        return (frequency, cost, [.. balance]);
    }

    private PremiumRange[] Ranges(double[] rates) =>
        [
            .. _frame
                .Factors.Where(factor => factor.Categories is not null)
                .SelectMany(factor =>
                    Enumerable
                        .Range(0, _data.Rows)
                        .GroupBy(row => factor.Categories![row])
                        .OrderBy(rows => rows.Key)
                        .Select(rows => new PremiumRange(
                            factor.Factor.Column,
                            factor.Rated.Levels[rows.Key],
                            rows.Min(row => rates[row]),
                            rows.Sum(row => rates[row] * _data.Exposure[row]) / rows.Sum(row => _data.Exposure[row]),
                            rows.Max(row => rates[row])
                        ))
                ),
        ];
}
