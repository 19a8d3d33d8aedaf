namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>A frequency GLM times a gamma severity GLM.</summary>
internal sealed class FrequencySeverityMethod(CountLaw? law) : IPricingMethod
{
    public void Check(RatingData data, Coefficient? coefficient, Calculation calculation)
    {
        if (data.IsSummed && law == CountLaw.NegativeBinomial)
        {
            calculation.Warn(
                "summed_cells",
                "The rows are summed cells, so the negative binomial shape measures the heterogeneity between cells, "
                    + "and not between drivers. Do not use it for experience rating."
            );
        }
    }

    public IEnumerable<FittedComponent> Fit(ModelFrame frame, Peril peril, Detail detail, Calculation calculation)
    {
        var counts = new Observations(frame.Claims(peril), frame.Weights);
        var frequency = new ComponentProblem(frame, peril, Response.Frequency, Family.Poisson, counts);
        var fittedFrequency = ComponentFitter.Fit(frequency, detail, calculation);
        yield return fittedFrequency;

        if (!frame.Data.HasAmounts)
            yield break;
        var costs = peril.Costs!;
        var amounts = new Observations(
            costs.Amounts,
            Array.ConvertAll(costs.Counts, count => (double)count),
            costs.Rows
        );
        var severity = new ComponentProblem(frame, peril, Response.Severity, Family.Gamma, amounts)
        {
            SignificanceOfFrequency = fittedFrequency.Significance,
        };
        yield return ComponentFitter.Fit(severity, detail, calculation);
    }
}
