namespace Ratewright.Tariff.Engine.Fitting;

/// <summary>
/// What a component is fitted to: one observation per row of the portfolio, or per entry of a peril's costs.
/// </summary>
/// <param name="Observed">Each observation's total of claims or of cost.</param>
/// <param name="Exposure">Its years or, for severity, its claims.</param>
/// <param name="PolicyRows">Its row of the portfolio; null if the observations are those rows.</param>
internal sealed record Observations(double[] Observed, double[] Exposure, int[]? PolicyRows = null)
{
    public int Count => Observed.Length;

    public int PolicyRow(int observation) => PolicyRows?[observation] ?? observation;

    /// <summary>Each observation's code, given each policy row's.</summary>
    public RowCodes CodesOf(RowCodes byPolicyRow) => PolicyRows is null ? byPolicyRow : byPolicyRow.On(PolicyRows);

    /// <summary>
    /// The observations that give the same fit as these would with each rate multiplied by a known number k.
    /// </summary>
    /// <remarks>
    /// Under a variance power p the loss is e·(k·rate)^(2 − p) / (2 − p) + y·(k·rate)^(1 − p) / (p − 1). So the
    /// exposure takes k^(2 − p) and the total k^(1 − p). Only for counts is that the same as multiplying the exposure.
    /// </remarks>
    /// <param name="offset">By observation; null for 1.</param>
    public Observations WithOffset(double[]? offset, double power)
    {
        if (offset is null)
            return this;

        // Counts stay as they are, which spares a large portfolio a copy.
        double[] observed = power == 1 ? Observed : new double[Count];
        var exposure = new double[Count];
        for (int i = 0; i < Count; i++)
        {
            double weight = power == 1 ? 1 : Math.Pow(offset[i], 1 - power);
            if (power != 1)
                observed[i] = Observed[i] * weight;
            exposure[i] = Exposure[i] * offset[i] * weight;
        }

        return this with
        {
            Observed = observed,
            Exposure = exposure,
        };
    }
}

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

    /// <summary>In an automatic model: by factor with a slope, the share of that slope which a penalty leaves.</summary>
    public IReadOnlyDictionary<CodedFactor, double>? SlopeShares { get; init; }

    /// <summary>The factors that this component may use.</summary>
    public CodedFactor[] Factors => Frame.FactorsOf(Peril, Response);

    /// <summary>Names the component in messages.</summary>
    public string Title => Frame.Title(Peril, Response);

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
        double years = costs.Exposure.Sum();
        double meanRate = costs.Observed.Sum() / years;
        double claims = Peril.Costs!.Counts.Sum(count => (double)count);
        return years * Math.Pow(meanRate, 2 - Family.Power) / claims;
    }
}
