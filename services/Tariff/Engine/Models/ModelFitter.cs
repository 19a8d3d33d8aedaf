using Ratewright.Tariff.Engine.Fitting;

namespace Ratewright.Tariff.Engine;

/// <summary>Fits one model to a portfolio: whole, without a fold, or without its latest period.</summary>
public sealed class ModelFitter
{
    internal const int MostFolds = 20;
    private const double LargestQuietOffBalance = 0.05;

    private readonly IReadOnlyList<Factor> _factors;
    private readonly IPricingMethod _method;
    private readonly Calculation _calculation;

    // Without the nil claims; and, if there are any, with every claim.
    private readonly ModelFrame _frame;
    private readonly RatingData? _withEveryClaim;

    /// <summary>The portfolio as it was given, with any rows that hold no cover.</summary>
    private readonly RatingData _whole;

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
        _calculation = calculation;
        _whole = data;
        var capped = (capping?.Apply(data, calculation) ?? data).Insured();
        _method = IPricingMethod.Of(model);
        _method.Check(data, coefficient, calculation);
        if (!data.HasAmounts && data.Perils.Any(peril => peril.Costs is not null))
        {
            string message = "Some perils have no amounts, so frequency alone is fitted and no tariff can be built.";
            calculation.Warn("amounts_incomplete", message);
        }

        Factor[] all = FactorSetup.WithParents(factors);
        var used = InputException.Within("model", () => new FactorChoice(model, all, data.Perils)).Used;
        _factors = InputException.Each("factors", Selection.All(all.Length), index =>
            used.Contains(index) ? FactorSetup.On(capped, all[index], calculation) : all[index]
        );
        double[]? weighted = coefficient?.Weigh(capped, used.Select(index => all[index]), calculation).Exposure;
        double[] weights = coefficient is { Offset: true } ? weighted! : capped.Exposure;
        _frame = new ModelFrame(capped.PaidOnly(), _factors, model, weights, calculation);
        _withEveryClaim = ReferenceEquals(_frame.Data, capped) || model.Method == Method.Tweedie ? null : capped;
    }

    /// <summary>The rows and claims that the model is fitted on.</summary>
    internal RatingData Data => _frame.Data;

    private Model Model => _frame.Model;

    private bool IsSurvey => Model.Method == Method.Survey1971;

    /// <summary>Fits every component, with all the evidence.</summary>
    public ModelFit Fit()
    {
        var checks = InputException.Each("model.actual_against_expected", Model.ActualAgainstExpected, CheckedColumn);
        bool holdsOut = HoldsOutLatestPeriod();
        var fitted = FitPerils(_frame, Detail.Full, _calculation);
        ComponentFit[] evidence =
        [
            .. fitted.SelectMany(peril => peril).Select(component => component.Glm).OfType<ComponentFit>(),
        ];
        double years = Data.Exposure.Total();
        if (Finish(_frame, fitted) is not { Rating: var rating } finished)
            return ModelFit.NotConverged(Model.Name, years, evidence);

        evidence = Array.ConvertAll(evidence, component => Neutralisation.Described(component, rating, _frame));
        var judged = Judge(finished, checks);
        WarnOfOffBalance(judged.Balance);
        var everyClaim = _withEveryClaim is null
            ? new EveryClaim(fitted, judged.Frequency)
            : FitEveryClaim(_withEveryClaim, fitted);

        return new ModelFit(
            Model.Name,
            Converged: true,
            years,
            evidence,
            [.. everyClaim.Fitted.SelectMany(peril => peril).SelectMany(component => component.Surveys)],
            judged.Ranges,
            judged.Balance,
            judged.Ranking,
            rating,
            everyClaim.Frequency is { } frequency ? OnEveryRow(frequency) : null
        )
        {
            Checks = judged.Checks,
            Maps = judged.Maps,
            Neutralised = CompareWithLeavingOut(rating),
            HoldOut = holdsOut ? HoldOutLatestPeriod(rating, evidence) : null,
        };
    }

    /// <summary>Fits the first peril's frequency GLM alone, with standard errors but without drop-one tests.</summary>
    public ComponentFit FitFrequency()
    {
        Require.That(Model.Method == Method.Glm, "model.method", "must be glm");
        return FitPeril(_frame, 0, Detail.Estimates, _calculation).First().Glm!;
    }

    /// <summary>
    /// Fits without one fold, balances on the rows fitted, and scores the fold. All of a policy's rows are in one fold.
    /// </summary>
    public FoldScore EvaluateFold(int folds, int fold)
    {
        Require.Between(folds, 2, MostFolds, "folds");
        Require.Between(fold, 0, folds - 1, "fold");
        return EvaluateFold(folds, fold, _ => true, _calculation);
    }

    /// <param name="isSampled">The other rows are neither fitted nor scored.</param>
    internal FoldScore EvaluateFold(int folds, int fold, Func<int, bool> isSampled, Calculation calculation)
    {
        bool IsHeldOut(int row) => Data.Fold(row, folds) == fold && isSampled(row);
        bool IsFitted(int row) => Data.Fold(row, folds) != fold && isSampled(row);
        bool hasPolicies = Enumerable.Range(0, Data.Rows).Any(IsHeldOut);
        Require.That(
            hasPolicies,
            "folds",
            $"fold {fold} of {folds} holds no policy: the portfolio is too small for so many"
        );

        var heldOut = FitOn(IsFitted, IsHeldOut, calculation);
        Require.That(heldOut is not null, "model", $"'{Model.Name}' does not converge without fold {fold}");
        return heldOut.Score(Model.Name, fold);
    }

    /// <returns>Null unless every component converged.</returns>
    private FinishedRating? Finish(ModelFrame frame, FittedComponent[][] fitted)
    {
        if (!fitted.All(components => components.All(component => component.Converged)))
            return null;
        PerilRating[] perils =
        [
            .. frame.Data.Perils.Zip(fitted, (peril, components) =>
                new PerilRating(peril.Name, [.. components.Select(fit => fit.Component)])
            ),
        ];

        // A quote need not give a factor that no term reads.
        var terms = perils.SelectMany(peril => peril.Components).SelectMany(component => component.Terms);
        var read = terms.SelectMany(term => term.Factors).ToHashSet();
        var factors = frame.Factors.Where(factor => read.Contains(factor.Column));
        var rating = new Rating(frame.Model.Name, [.. factors.Select(factor => factor.AsFittedOn(frame.Data))], perils);
        return FinishedRating.Of(rating, frame, _calculation);
    }

    /// <summary>By peril, its components.</summary>
    private FittedComponent[][] FitPerils(ModelFrame frame, Detail detail, Calculation calculation) =>
        [.. frame.Data.Perils.Select((_, place) => FitPeril(frame, place, detail, calculation).ToArray())];

    private IEnumerable<FittedComponent> FitPeril(ModelFrame frame, int place, Detail detail, Calculation calculation)
    {
        var own = frame.OfPeril(place, calculation);
        return _method.Fit(own, own.Data.Perils[place], detail, calculation);
    }

    /// <summary>
    /// The drivers' claims include those under covers that are not held, so the frequencies meet them all.
    /// </summary>
    private double[] OnEveryRow(double[] ofInsured)
    {
        if (_whole.Perils.All(peril => peril.Holders is null))
            return ofInsured;
        int[] insured = _whole.InsuredRows() ?? Selection.All(_whole.Rows);
        int[] uninsured = [.. Selection.All(_whole.Rows).Except(insured)];
        double[] claims = _whole.RowClaims(_whole.Perils);

        // Half a claim keeps the frequency of the rows without cover above 0.
        var frequencies = new double[_whole.Rows];
        double ofUninsured = (uninsured.Sum(row => claims[row]) + 0.5) / uninsured.Sum(row => _whole.Exposure[row]);
        foreach (int row in uninsured)
            frequencies[row] = ofUninsured;

        double scale = insured.Sum(row => claims[row]) / Vectors.Dot(ofInsured, Data.Exposure);
        foreach (var (row, frequency) in insured.Zip(ofInsured))
            frequencies[row] = scale * frequency;
        return frequencies;
    }

    /// <summary>
    /// All that is learnt from the rows' predictions, which can then be freed before another fit starts.
    /// </summary>
    private Judgement Judge(FinishedRating finished, CodedFactor[] checks)
    {
        var rating = finished.Rating;
        var predicted = Predict(rating, _frame);
        return new Judgement(
            IsSurvey ? [.. PremiumRange.Of(_frame, predicted.Rates)] : [],
            predicted.Balance,
            Ranking.Of(predicted.Rates, Data.Exposure, Data.Losses()),
            [.. checks.Select(column => ColumnCheck.Of(column, rating, Data, predicted))],
            [.. finished.Maps.Select(map => MapFit.Of(map, predicted, _frame, _calculation))],
            _withEveryClaim is null ? predicted.Frequency : null
        );
    }

    /// <summary>
    /// Fits again without the neutralised columns, to show what the other factors would charge for them.
    /// </summary>
    private NeutralisedColumn[] CompareWithLeavingOut(Rating rating)
    {
        Factor[] neutralised = [.. _frame.Factors.Select(coded => coded.Factor).Where(factor => factor.Neutralise)];
        if (neutralised.Length == 0)
            return [];
        var aside = _calculation.Aside();
        var frame = new ModelFrame(
            Data,
            [.. _factors.Where(factor => !factor.Neutralise)],
            Model,
            _frame.Weights,
            aside
        );
        var leftOut = Finish(frame, FitPerils(frame, Detail.None, aside))?.Rating;
        double[]? before = leftOut is null ? null : Predict(leftOut, frame).Rates;
        double[] after = Predict(rating, _frame).Rates;
        return Array.ConvertAll(neutralised, factor => NeutralisedColumn.Of(factor, Data, before, after));
    }

    private Prediction Predict(Rating rating, ModelFrame frame)
    {
        var predicted = Prediction.Of(rating, frame.Data, frame.Weights, null, _calculation);

        // The survey's back-transformation misses the totals, so its figures are shown as a tariff would balance them.
        return IsSurvey ? Prediction.Of(rating, frame.Data, frame.Weights, predicted.Balance, _calculation) : predicted;
    }

    /// <summary>Count distributions, experience rating and the survey's own tables include the nil claims.</summary>
    /// <param name="fitted">The tariff's components, on the claims with a cost.</param>
    private EveryClaim FitEveryClaim(RatingData data, FittedComponent[][] fitted)
    {
        static long ClaimsOf(RatingData rows) => rows.Perils.Sum(peril => peril.Counts.Total());

        long nilClaims = ClaimsOf(data) - ClaimsOf(Data);
        if (nilClaims > 0)
            _calculation.Warn(
                "frequency_of_paid_claims",
                $"The tariff's frequency leaves out {nilClaims:N0} nil and negative claims, as its severity does.",
                (int)Math.Min(nilClaims, int.MaxValue)
            );

        var aside = _calculation.Aside();
        var counts = data with { Perils = [.. data.Perils.Select(peril => peril with { Costs = null })] };
        var frame = new ModelFrame(counts, _factors, Model, _frame.Weights, aside);
        var frequencies = FitPerils(frame, IsSurvey ? Detail.Full : Detail.None, aside);
        FittedComponent[] WithSurveys(FittedComponent[] components, FittedComponent[] own) =>
            [components[0] with { Surveys = own[0].Surveys }, .. components[1..]];

        double[]? frequency = Finish(frame, frequencies)?.Rating is { } rating
            ? Predict(rating, frame).Frequency
            : null;
        return new EveryClaim([.. fitted.Zip(frequencies, WithSurveys)], frequency);
    }

    /// <summary>Makes every choice again on some rows, and predicts others.</summary>
    /// <returns>Null if that fit does not converge.</returns>
    private HeldOutRows? FitOn(Func<int, bool> isFitted, Func<int, bool> isHeldOut, Calculation calculation)
    {
        int[] trainingRows = Selection.Where(Data.Rows, isFitted);
        var training = new ModelFrame(
            Data.On(trainingRows),
            _factors,
            Model,
            Selection.Of(_frame.Weights, trainingRows),
            calculation
        );
        if (Finish(training, FitPerils(training, Detail.None, calculation))?.Rating is not { } rating)
            return null;
        var offBalance = Prediction.Of(rating, training.Data, training.Weights, null, calculation).Balance;

        int[] rows = Selection.Where(Data.Rows, isHeldOut);
        var heldOut = Data.On(rows);
        var predicted = Prediction.Of(
            rating,
            heldOut,
            Selection.Of(_frame.Weights, rows),
            offBalance,
            calculation.Aside()
        );
        return new HeldOutRows(heldOut, predicted, Prediction.Balanced(rating, offBalance));
    }

    private bool HoldsOutLatestPeriod()
    {
        bool hasSeveral = Data.Periods is { } periods && periods.Min() < periods.Max();
        Require.That(
            hasSeveral || Model.HoldOutLatestPeriod != true,
            "model.hold_out_latest_period",
            "needs a portfolio with several periods"
        );
        return Model.HoldOutLatestPeriod ?? (hasSeveral && Model.Automatic is not null);
    }

    /// <summary>A hold-out only validates the fit, so one that fails gives a warning and no error.</summary>
    private PeriodHoldOut? HoldOutLatestPeriod(Rating rating, ComponentFit[] evidence)
    {
        int latest = Data.Periods!.Max();
        string cause = "it does not converge";
        try
        {
            bool IsLatest(int row) => Data.Periods![row] == latest;
            if (FitOn(row => !IsLatest(row), IsLatest, _calculation.Aside()) is { } heldOut)
            {
                var relativities = PeriodRelativity.Of(rating, evidence, _frame, _calculation);
                return heldOut.OfPeriod(Data.LabelOf(latest), relativities);
            }
        }
        catch (InputException refusal)
        {
            cause = refusal.Message;
        }

        _calculation.Warn(
            "hold_out_failed",
            $"Model '{Model.Name}' cannot be fitted without its latest period: {cause}."
        );
        return null;
    }

    private CodedFactor CheckedColumn(string column) => ColumnCheck.Banded(column, _factors, Data, _calculation);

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
                    + "A tariff corrects this off-balance, unless loadings.balance is false."
            );
        }
    }

    /// <param name="Fitted">The tariff's components, with the survey's tables of the frequency of every claim.</param>
    /// <param name="Frequency">Each row's frequency of every claim; null if that fit does not converge.</param>
    private sealed record EveryClaim(FittedComponent[][] Fitted, double[]? Frequency);

    /// <param name="Frequency">By row; null unless it is that of every claim.</param>
    private sealed record Judgement(
        PremiumRange[] Ranges,
        OffBalance[] Balance,
        Ranking Ranking,
        ColumnCheck[] Checks,
        MapFit[] Maps,
        double[]? Frequency
    );
}
