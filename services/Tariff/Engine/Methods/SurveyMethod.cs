namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// The tariff of the 1971 French survey: linear models of log frequency and log cost, transformed back to money.
/// </summary>
/// <remarks>
/// Source: "Exploitation du sondage automobile 1971 en France par une méthode d'analyse multidimensionnelle".
/// </remarks>
internal sealed class SurveyMethod : IPricingMethod
{
    /// <summary>The lowest frequency, as a share of the mean.</summary>
    public const double DefaultFloor = 0.1;

    // The paper's 1.151 is ln(10) / 2.
    private static readonly double Ln10 = Math.Log(10);

    public void Check(RatingData data, Coefficient? coefficient, Calculation calculation)
    {
        Require.That(
            !data.IsSummed,
            "model.method",
            "survey_1971 transforms each policy's own claims, so it cannot be fitted on summed cells"
        );
        Require.That(coefficient is not { Offset: true }, "coefficient.offset", "the survey_1971 method has no offset");
    }

    public IEnumerable<FittedComponent> Fit(ModelFrame frame, Peril peril, Detail detail, Calculation calculation)
    {
        string? tuned = frame.Factors.FirstOrDefault(frame.IsTuned)?.Column;
        Require.That(
            tuned is null,
            "model.factors",
            $"survey_1971 cannot fit '{tuned}', which is smooth, monotone or has a location or a parent; "
                + "name the model's other factors"
        );
        if (frame.Factors.Any(factor => factor.Factor.Fixed.Count > 0))
        {
            calculation.Warn(
                "fixed_not_applied",
                "The survey model is additive, so the fixed relativities are ignored, and all its effects are "
                    + "estimated. Use a GLM to apply them."
            );
        }

        yield return FitFrequency(frame, peril, frame.Claims(peril), detail, calculation);
        if (frame.Data.HasAmounts)
            yield return FitCost(frame, peril, detail, calculation);
    }

    // log10(f + 1) = E(Y) + 1.151·V(Y), and V(Y) is a line in E(Y), so the way back only rescales the effects.
    private static FittedComponent FitFrequency(
        ModelFrame frame,
        Peril peril,
        double[] claims,
        Detail detail,
        Calculation calculation
    )
    {
        string title = frame.Title(peril, Response.Frequency);
        double[] years = frame.Weights;
        Require.That(claims.Sum() > 0, "portfolio_id", $"there is no claim to fit the {title} on");
        double[] transformed = [.. claims.Select((count, row) => Math.Log10(count / years[row] + 1))];
        var survey = new SurveyComponent(frame, peril, Response.Frequency, transformed, null, calculation);
        var variance = VarianceLine.Fit(frame, transformed, survey.Model.ResidualVariance, title, calculation);
        var evidence = detail == Detail.None ? [] : survey.Describe(variance);

        double[] effects = Array.ConvertAll(survey.Model.PricingEffects(), effect =>
            Ln10 * variance.Multiplier * effect
        );
        effects[Design.Intercept] += Ln10 * Ln10 / 2 * variance.Intercept;

        double floorShare = frame.Model.FrequencyFloor ?? DefaultFloor;
        double floor = floorShare * claims.Sum() / years.Sum();
        double lowestEta = Math.Log(1 + floor);
        int floored = survey.Rows.Pass.Predict(effects).Count(eta => eta < lowestEta);
        if (floored > 0)
        {
            calculation.Warn(
                "frequency_floored",
                $"The additive {title} gives {floored:N0} rows a negative or tiny frequency. "
                    + $"They are floored at {100 * floorShare:G3}% of the mean, {floor:G3}.",
                floored
            );
        }

        var component = survey.ToComponent(Link.LogOnePlus, effects) with { Floor = floor };
        return new FittedComponent(component, Converged: true) { Surveys = evidence };
    }

    // log10(C) = E(W) + 1.151·V(W), the mean of a lognormal distribution.
    private static FittedComponent FitCost(ModelFrame frame, Peril peril, Detail detail, Calculation calculation)
    {
        var costs = peril.Costs!;
        double[] transformed = [.. costs.Amounts.Zip(costs.Counts, (amount, claims) => Math.Log10(amount / claims))];
        var survey = new SurveyComponent(frame, peril, Response.Severity, transformed, costs.Rows, calculation);
        var evidence = detail == Detail.None ? [] : survey.Describe(null);
        survey.WarnOfLevelsWithoutRows();

        double[] effects = Array.ConvertAll(survey.Model.PricingEffects(), effect => Ln10 * effect);
        effects[Design.Intercept] += Ln10 * Ln10 / 2 * survey.Model.ResidualVariance;
        return new FittedComponent(survey.ToComponent(Link.Log, effects), Converged: true) { Surveys = evidence };
    }
}
