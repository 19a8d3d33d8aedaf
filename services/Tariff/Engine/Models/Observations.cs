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
