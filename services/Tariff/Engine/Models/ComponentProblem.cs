namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>Terms that were fitted apart, and that a GLM takes as known.</summary>
/// <param name="Rates">By observation, the product of their relativities.</param>
/// <param name="Parameters">Their effective number of coefficients.</param>
internal sealed record KnownTerms(double[] Rates, double Parameters);

/// <summary>One rate of one peril, to be fitted.</summary>
internal sealed record ComponentProblem(
    ModelFrame Frame,
    Peril Peril,
    Response Response,
    Family Family,
    Observations Observations
)
{
    /// <summary>
    /// By observation, a coefficient that multiplies the rate in every model, even that without factors.
    /// </summary>
    public double[]? Coefficients { get; init; }

    public KnownTerms? Known { get; init; }

    /// <summary>
    /// In an automatic model: by factor with a slope, the share of that slope which a penalty leaves.
    /// </summary>
    public IReadOnlyDictionary<CodedFactor, double>? SlopeShares { get; init; }

    /// <summary>For a severity: how far any factor is believed to matter to its peril's frequency.</summary>
    public double? SignificanceOfFrequency { get; init; }

    /// <summary>The factors that this component may use.</summary>
    public CodedFactor[] Factors => Frame.FactorsOf(Peril, Response);

    /// <summary>Names the component in messages.</summary>
    public string Title => Frame.Title(Peril, Response);

    public bool IsAutomatic => Frame.Model.Automatic is not null;

    public bool EstimatesShape => Response == Response.Frequency && Frame.Model.Frequency == CountLaw.NegativeBinomial;

    /// <summary>
    /// By observation, all that multiplies the rate before the GLM's own terms; null if nothing does.
    /// </summary>
    public double[]? Offset()
    {
        if (Coefficients is null || Known is null)
            return Coefficients ?? Known?.Rates;
        return [.. Coefficients.Zip(Known.Rates, (coefficient, rate) => coefficient * rate)];
    }

    /// <summary>The observations as a solver without offsets needs them.</summary>
    public Observations ForSolver() => Observations.WithOffset(Offset(), Family.Power);

    /// <summary>
    /// A factor's fixed levels with their effects. The relativities go on frequency, so those of severity are 1.
    /// </summary>
    public IEnumerable<(int Level, double Effect)> FixedEffects(CodedFactor factor) =>
        factor.Factor.Fixed.Select(entry =>
            (factor.Find(entry.Level, "fixed"), Response == Response.Severity ? 0 : Math.Log(entry.Relativity))
        );

    /// <summary>The information that one claim brings, so that a penalty can be stated in claims.</summary>
    public double InformationPerClaim()
    {
        if (Response != Response.PurePremium)
            return 1;
        var costs = ForSolver();
        double years = costs.Exposure.Total();
        double meanRate = costs.Observed.Sum() / years;
        double claims = Peril.Costs!.Counts.Sum(count => (double)count);
        return years * Math.Pow(meanRate, 2 - Family.Power) / claims;
    }
}
