namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>One Tweedie GLM of the cost per year.</summary>
internal sealed class TweedieMethod : IPricingMethod
{
    public const double DefaultPower = 1.5;

    public void Check(RatingData data, Coefficient? coefficient, Calculation calculation) =>
        Require.That(data.HasAmounts, "model.method", "tweedie needs claim amounts for every peril");

    public IEnumerable<FittedComponent> Fit(ModelFrame frame, Peril peril, Detail detail, Calculation calculation)
    {
        var family = new Family(frame.Model.Power ?? DefaultPower);
        double[] years = frame.Data.Exposure;
        var costs = new Observations(frame.Data.RowCosts([peril]), years);
        bool hasOffset = !frame.Weights.AsSpan().SequenceEqual(years);
        var problem = new ComponentProblem(frame, peril, Response.PurePremium, family, costs)
        {
            Coefficients = hasOffset ? [.. frame.Weights.Zip(years, (weight, own) => weight / own)] : null,
        };
        yield return ComponentFitter.Fit(problem, detail, calculation);
    }
}
