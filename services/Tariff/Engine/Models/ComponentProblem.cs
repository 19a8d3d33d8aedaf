namespace Ratewright.Tariff.Engine;

/// <summary>What a component is fitted to: one observation per row of the portfolio, or per entry of a peril's costs.</summary>
/// <param name="Observed">Each observation's total of claims or of cost.</param>
/// <param name="Exposure">Its years or, for severity, its claims.</param>
/// <param name="PolicyRows">Its row of the portfolio; null if the observations are those rows.</param>
internal sealed record Observations(double[] Observed, double[] Exposure, int[]? PolicyRows = null)
{
    public int Count => Observed.Length;

    public int PolicyRow(int observation) => PolicyRows?[observation] ?? observation;
}

/// <summary>One rate of one peril, to be fitted.</summary>
internal sealed record ComponentProblem(
    ModelFrame Frame,
    Peril Peril,
    Response Response,
    Family Family,
    Observations Observations
)
{
    /// <summary>Names the component in messages.</summary>
    public string Title => Frame.Title(Peril, Response);

    public bool EstimatesShape => Response == Response.Frequency && Frame.Model.Frequency == CountLaw.NegativeBinomial;

    /// <summary>A factor's fixed levels with their effects. The relativities go on frequency, so those of severity are 1.</summary>
    public IEnumerable<(int Level, double Effect)> FixedEffects(CodedFactor factor) =>
        factor.Factor.Fixed.Select(entry =>
            (factor.Find(entry.Level, "fixed"), Response == Response.Severity ? 0 : Math.Log(entry.Relativity))
        );

    /// <summary>The information that one claim brings, so that a penalty can be stated in claims.</summary>
    public double InformationPerClaim()
    {
        if (Response != Response.PurePremium)
            return 1;
        double years = Observations.Exposure.Sum();
        double meanRate = Observations.Observed.Sum() / years;
        double claims = Peril.Costs!.Counts.Sum(count => (double)count);
        return years * Math.Pow(meanRate, 2 - Family.Power) / claims;
    }
}
