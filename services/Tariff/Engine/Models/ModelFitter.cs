namespace Ratewright.Tariff.Engine;

/// <summary>Fits one model to a portfolio, whole or without a fold.</summary>
public sealed class ModelFitter
{
    private const int MostFolds = 20;
    private const double LargestQuietOffBalance = 0.05;

    // Costs are compared by the Tweedie deviance at one power, whatever fitted them.
    private static readonly Family CostFamily = new(TweedieMethod.DefaultPower);

    private readonly IReadOnlyList<Factor> _factors;
    private readonly IPricingMethod _method;
    private readonly ModelFrame _frame;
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
        _factors = factors;
        _calculation = calculation;
        var capped = capping?.Apply(data, calculation) ?? data;
        _method = IPricingMethod.Of(model);
        _method.Check(data, coefficient, calculation);
        if (!data.HasAmounts && data.Perils.Any(peril => peril.Costs is not null))
        {
            string message = "Some perils have no amounts, so frequency alone is fitted and no tariff can be built.";
            calculation.Warn("amounts_incomplete", message);
        }

        double[]? weighted = coefficient?.Weigh(data, factors.Where(model.Uses), calculation).Exposure;
        double[] weights = coefficient is { Offset: true } ? weighted! : data.Exposure;
        _frame = new ModelFrame(capped, factors, model, weights, calculation);
    }

    private RatingData Data => _frame.Data;

    private Model Model => _frame.Model;

    /// <summary>Fits every component, with all the evidence.</summary>
    public ModelFit Fit()
    {
        var fitted = FitPerils(_frame, Detail.Full);
        FittedComponent[] components = [.. fitted.SelectMany(peril => peril)];
        ComponentFit[] evidence = [.. components.Select(component => component.Glm).OfType<ComponentFit>()];
        double years = Data.Exposure.Sum();
        if (RatingOf(_frame, fitted) is not { } rating)
            return ModelFit.NotConverged(Model.Name, years, evidence);

        var predicted = Prediction.Of(rating, Data, _frame.Weights, null, _calculation);
        WarnOfOffBalance(predicted.Balance);

        // The survey's way back from logarithms misses the totals, so its figures are shown as a tariff would balance them.
        bool isSurvey = Model.Method == Method.Survey1971;
        if (isSurvey)
            predicted = Prediction.Of(rating, Data, _frame.Weights, predicted.Balance, _calculation);

        return new ModelFit(
            Model.Name,
            Converged: true,
            years,
            evidence,
            [.. components.SelectMany(component => component.Surveys)],
            isSurvey ? PremiumRange.Of(_frame, predicted.Rates) : [],
            predicted.Balance,
            Ranking.Of(predicted.Rates, Data.Exposure, Data.RowLosses()),
            rating,
            predicted.Frequency
        );
    }

    /// <summary>Fits the first peril's frequency GLM alone, with standard errors but without drop-one tests.</summary>
    public ComponentFit FitFrequency()
    {
        Require.That(Model.Method == Method.Glm, "model.method", "must be glm");
        return _method.Fit(_frame, Data.Perils[0], Detail.Estimates, _calculation).First().Glm!;
    }

    /// <summary>Fits without one fold, balances on the rows fitted, and scores the fold. All of a policy's rows are in one fold.</summary>
    public FoldScore EvaluateFold(int folds, int fold)
    {
        Require.Between(folds, 2, MostFolds, "folds");
        Require.Between(fold, 0, folds - 1, "fold");
        int[] heldOutRows = Selection.Where(Data.Rows, row => Data.Fold(row, folds, 0) == fold);
        int[] trainingRows = Selection.Where(Data.Rows, row => Data.Fold(row, folds, 0) != fold);
        Require.That(
            heldOutRows.Length > 0,
            "folds",
            $"fold {fold} of {folds} holds no policy: the portfolio is too small for so many"
        );

        var training = new ModelFrame(
            Data.On(trainingRows),
            _factors,
            Model,
            Selection.Of(_frame.Weights, trainingRows),
            _calculation
        );
        var rating = RatingOf(training, FitPerils(training, Detail.None));
        Require.That(rating is not null, "model", $"'{Model.Name}' does not converge without fold {fold}");
        var offBalance = Prediction.Of(rating, training.Data, training.Weights, null, _calculation).Balance;

        var heldOut = Data.On(heldOutRows);
        double[] years = heldOut.Exposure;
        double[] losses = heldOut.RowLosses();
        var predicted = Prediction.Of(
            rating,
            heldOut,
            Selection.Of(_frame.Weights, heldOutRows),
            offBalance,
            _calculation
        );
        return new FoldScore(
            Model.Name,
            fold,
            years.Sum(),
            predicted.Frequency is { } frequency
                ? Family.Poisson.Deviance(heldOut.RowClaims(heldOut.Perils), years, frequency)
                : null,
            predicted.Cost is { } cost ? CostFamily.Deviance(losses, years, cost) : null,
            Ranking.Of(predicted.Rates, years, losses)
        )
        {
            Rating = rating,
        };
    }

    /// <returns>Null unless every component converged.</returns>
    private static Rating? RatingOf(ModelFrame frame, FittedComponent[][] fitted)
    {
        if (!fitted.All(components => components.All(component => component.Converged)))
            return null;
        var perils = frame.Data.Perils.Zip(fitted, (peril, components) =>
            new PerilRating(peril.Name, [.. components.Select(fit => fit.Component)])
        );
        return new Rating(frame.Model.Name, [.. frame.Factors.Select(factor => factor.Rated)], [.. perils]);
    }

    /// <summary>By peril, its components.</summary>
    private FittedComponent[][] FitPerils(ModelFrame frame, Detail detail) =>
        [.. frame.Data.Perils.Select(peril => _method.Fit(frame, peril, detail, _calculation).ToArray())];

    private void WarnOfOffBalance(OffBalance[] perils)
    {
        foreach (var balance in perils)
        {
            double ratio = balance.CostRatio ?? balance.ClaimsRatio ?? 1;
            if (!(Math.Abs(ratio - 1) > LargestQuietOffBalance))
                continue;
            string peril = perils.Length > 1 ? $"{balance.Peril} " : "";
            string total = balance.CostRatio is null ? "claims" : "cost";
            _calculation.Warn(
                "off_balance",
                $"Model '{Model.Name}' predicts {100 * ratio:F1}% of the observed {peril}{total}. "
                    + "A tariff is rebalanced unless its loadings say otherwise."
            );
        }
    }
}
